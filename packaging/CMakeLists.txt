# What `cmake --install` installs, and the Debian package that `cpack` makes of it.

include(CMakePackageConfigHelpers)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Programs look for their modules in ../lib/hullfit, so the layout below the prefix is fixed.
install(TARGETS hullfit hullfit_api EXPORT hullfit RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(DIRECTORY ${HULLFIT_RUNTIME_DIR} DESTINATION lib USE_SOURCE_PERMISSIONS)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/api/hullfit DESTINATION include)
set_target_properties(hullfit PROPERTIES EXPORT_NAME program)
set_target_properties(hullfit hullfit_api PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(EXPORT hullfit NAMESPACE hullfit:: FILE hullfitConfig.cmake DESTINATION lib/cmake/hullfit)
# The interface only grows, so a project that asks for an older version gets this one.
write_basic_package_version_file(hullfitConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hullfitConfigVersion.cmake DESTINATION lib/cmake/hullfit)

add_custom_command(
  OUTPUT hullfit.1.gz hullfit.bash
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/shell_help.py $<TARGET_FILE:hullfit> hullfit.1.gz
          hullfit.bash
  DEPENDS hullfit shell_help.py completion.bash
  COMMENT "Writing the man page and the bash completion")
add_custom_target(hullfit_shell_help ALL DEPENDS hullfit.1.gz hullfit.bash)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hullfit.1.gz DESTINATION share/man/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hullfit.bash DESTINATION share/bash-completion/completions RENAME hullfit)

# The standard library is built into the program; this copy is for reading.
foreach(folder IN ITEMS editors examples schema stdlib)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/${folder} DESTINATION share/hullfit OPTIONAL)
endforeach()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION share/doc/hullfit)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION share/doc/hullfit RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The hullfit developers" CACHE STRING "The maintainer that the Debian package names")
set(CPACK_PACKAGE_DESCRIPTION
    "hullfit fits models to measurements, and by interval arithmetic proves limits on
all the parameter values that agree with most of them. Models are
written in a small language, and can be compiled to stand-alone solvers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/triggers)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_SOURCE_DIR}/Dependencies.cmake)
set(CPACK_HULLFIT_BUILD_DIR ${PROJECT_BINARY_DIR})
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
