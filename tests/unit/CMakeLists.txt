find_package(GTest REQUIRED)
include(GoogleTest)

# hullfit_unit_tests(NAME libraries...) builds the sources of the current folder into the program NAME_test.
function(hullfit_unit_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_test ${sources})
  target_link_libraries(${name}_test PRIVATE ${ARGN} GTest::gmock GTest::gtest_main fmt::fmt)
  target_compile_definitions(${name}_test PRIVATE HULLFIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Tests spend their time in the libraries, and compile several times faster unoptimised.
  target_compile_options(${name}_test PRIVATE -O0)
  gtest_discover_tests(${name}_test TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name})
endfunction()

hullfit_add_subfolders()
