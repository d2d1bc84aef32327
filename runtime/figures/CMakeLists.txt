find_package(TBB REQUIRED)

hullfit_library(figures PUBLIC hullfit_report PRIVATE TBB::tbb)
