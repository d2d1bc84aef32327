find_package(Boost REQUIRED)

# The baseline gets every advantage that a compiler can give it.
set(full_optimisation -O3 -march=native -frounding-math)

add_executable(baseline_boost baseline_boost.cpp)
target_include_directories(baseline_boost PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(baseline_boost PRIVATE Boost::headers)
target_compile_options(baseline_boost PRIVATE ${full_optimisation})

add_executable(row_cost row_cost.cpp)
target_link_libraries(row_cost PRIVATE hullfit_driver hullfit_analysis fmt::fmt)
target_compile_options(row_cost PRIVATE -march=native -Wno-psabi)

find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(IBEX QUIET IMPORTED_TARGET ibex)
endif()
if(IBEX_FOUND)
  add_executable(baseline_ibex baseline_ibex.cpp)
  target_include_directories(baseline_ibex PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(baseline_ibex PRIVATE PkgConfig::IBEX)
  target_compile_options(baseline_ibex PRIVATE ${full_optimisation})
endif()

# On a coarse paving, checks that the baseline and hullfit agree. It asserts nothing about time.
add_test(NAME speed.agreement COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compare.py --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
                                      --coarser 16 --repeats 1)
