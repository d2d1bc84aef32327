hullfit_library(model PUBLIC hullfit_interval)
