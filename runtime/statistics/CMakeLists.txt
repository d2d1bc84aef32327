find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

hullfit_library(statistics PUBLIC hullfit_model PRIVATE Boost::headers Eigen3::Eigen)
# Eigen would otherwise block its products by the CPU's cache sizes, and so round differently from machine to machine.
target_compile_definitions(hullfit_statistics PRIVATE EIGEN_NO_CPUID)
