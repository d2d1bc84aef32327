find_package(nlohmann_json REQUIRED)

hullfit_library(report PUBLIC hullfit_analysis PRIVATE nlohmann_json::nlohmann_json)
