find_package(nlohmann_json REQUIRED)

hullfit_unit_tests(analysis hullfit_report hullfit_driver nlohmann_json::nlohmann_json)
