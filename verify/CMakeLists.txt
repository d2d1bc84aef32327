find_package(Boost REQUIRED)
find_package(nlohmann_json REQUIRED)

hullfit_library(verify PUBLIC hullfit_bundle PRIVATE hullfit_driver nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

file(GLOB module_sources CONFIGURE_DEPENDS module/*.cpp)
add_library(hullfit_audit MODULE ${module_sources})
target_link_libraries(hullfit_audit PRIVATE hullfit_reference Boost::headers)
target_link_options(hullfit_audit PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
set_target_properties(hullfit_audit PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${HULLFIT_RUNTIME_DIR})
add_dependencies(hullfit_verify hullfit_audit)
install(TARGETS hullfit_audit LIBRARY DESTINATION lib/hullfit)
