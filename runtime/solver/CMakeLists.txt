hullfit_library(solver PUBLIC hullfit_command PRIVATE ${CMAKE_DL_LIBS})
