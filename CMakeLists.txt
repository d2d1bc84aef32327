cmake_minimum_required(VERSION 3.25)
project(hullfit VERSION 0.1.0 DESCRIPTION "Guaranteed fitting of models to measurements" LANGUAGES C CXX)

option(HULLFIT_TESTS "Build the tests and benchmarks" ON)

include(cmake/Toolchain.cmake)
include(cmake/Fuzz.cmake)

add_subdirectory(runtime)
add_subdirectory(compiler)
add_subdirectory(tools)

if(HULLFIT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
