add_executable(coverage_simulation main.cpp simulation.cpp)
target_link_libraries(coverage_simulation PRIVATE hullfit_analysis hullfit_driver fmt::fmt)

add_test(NAME coverage.quick COMMAND coverage_simulation --quick)
