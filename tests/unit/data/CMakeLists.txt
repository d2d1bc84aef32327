find_package(PkgConfig REQUIRED)
pkg_check_modules(data_test_libraries REQUIRED IMPORTED_TARGET libzip mpfr)
hullfit_unit_tests(data hullfit_data PkgConfig::data_test_libraries)
