find_package(cereal REQUIRED)

hullfit_library(solver PUBLIC hullfit_command PRIVATE cereal::cereal ${CMAKE_DL_LIBS})
