find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hullfit ${sources})
target_link_libraries(hullfit PRIVATE hullfit_command hullfit_draft hullfit_driver hullfit_link hullfit_rewrite hullfit_simulation hullfit_verify
                                      fmt::fmt nlohmann_json::nlohmann_json)
add_dependencies(hullfit hullfit_runtime)
