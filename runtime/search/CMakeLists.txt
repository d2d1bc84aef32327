find_package(TBB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

hullfit_library(search PUBLIC hullfit_model PRIVATE TBB::tbb Eigen3::Eigen)
# The loops over lanes are written to be vectorised, which GCC only does at this level.
target_compile_options(hullfit_search PRIVATE $<$<CONFIG:Release>:-O3> -fno-trapping-math)
