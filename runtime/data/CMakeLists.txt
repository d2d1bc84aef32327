hullfit_library(data PUBLIC hullfit_model hullfit_support PRIVATE ${CMAKE_DL_LIBS})

# Workbooks are read by a module, so that only a run that meets one loads the XML library.
find_package(PkgConfig REQUIRED)
pkg_check_modules(workbook_libraries REQUIRED IMPORTED_TARGET expat)
file(GLOB workbook_sources CONFIGURE_DEPENDS workbook/*.cpp)
add_library(hullfit_workbook MODULE ${workbook_sources})
target_link_libraries(hullfit_workbook PRIVATE hullfit_interval hullfit_zip PkgConfig::workbook_libraries fmt::fmt)
target_link_options(hullfit_workbook PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(hullfit_workbook PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/hullfit)
add_dependencies(hullfit_data hullfit_workbook)
install(TARGETS hullfit_workbook LIBRARY DESTINATION lib/hullfit)
