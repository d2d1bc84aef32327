find_library(GMP_LIBRARY gmp REQUIRED)
hullfit_library(rewrite PUBLIC hullfit_model PRIVATE hullfit_ir ${GMP_LIBRARY})
