find_package(TBB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
hullfit_library(search SOURCES ${sources} PUBLIC hullfit_model PRIVATE hullfit_support TBB::tbb Eigen3::Eigen)
# The loops over lanes are written to be vectorised, which at -O3 GCC spoils by merging them with outer loops.
target_compile_options(hullfit_search PRIVATE -ftree-vectorize -fno-trapping-math)
