hullfit_library(ir PUBLIC hullfit_model)
