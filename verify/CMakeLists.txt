find_package(nlohmann_json REQUIRED)

hullfit_library(verify PUBLIC hullfit_bundle PRIVATE hullfit_driver nlohmann_json::nlohmann_json)
