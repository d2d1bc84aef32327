find_package(Boost REQUIRED)
find_package(nlohmann_json REQUIRED)

hullfit_library(simulation PUBLIC hullfit_runs hullfit_report Boost::headers PRIVATE nlohmann_json::nlohmann_json)
