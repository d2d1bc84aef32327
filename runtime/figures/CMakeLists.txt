hullfit_library(figures PUBLIC hullfit_report)
