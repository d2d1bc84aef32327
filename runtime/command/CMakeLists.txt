find_package(CLI11 REQUIRED)

hullfit_library(command PUBLIC hullfit_report hullfit_runs CLI11::CLI11 PRIVATE hullfit_bundle hullfit_figures)
