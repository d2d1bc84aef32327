hullfit_library(random PUBLIC hullfit_model)
