cmake_minimum_required(VERSION 3.25)
project(hullfit VERSION 0.2.0 DESCRIPTION "Guaranteed fitting of models to measurements" LANGUAGES C CXX)

option(HULLFIT_TESTS "Build the tests and benchmarks" ON)

include(cmake/Toolchain.cmake)
include(cmake/Fuzz.cmake)
include(cmake/SourceDigest.cmake)

if(HULLFIT_TESTS)
  enable_testing()
endif()

add_subdirectory(runtime)
include(cmake/SolverRuntime.cmake)
add_subdirectory(compiler)
add_subdirectory(verify)
add_subdirectory(tools)
add_subdirectory(api)
add_subdirectory(packaging)
add_subdirectory(python)

if(HULLFIT_TESTS)
  add_subdirectory(tests)
endif()
