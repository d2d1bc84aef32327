find_library(GMP_LIBRARY gmp REQUIRED)

# The standard library is part of the program, so it is found wherever the program is.
file(GLOB modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stdlib/*.fit)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${modules})
set(entries "")
foreach(module IN LISTS modules)
  get_filename_component(name ${module} NAME_WE)
  file(READ ${module} text)
  string(APPEND entries "{\"${name}\", R\"module(${text})module\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/standard_modules.inc CONTENT "@entries@" @ONLY)

hullfit_library(check PUBLIC hullfit_model PRIVATE hullfit_statistics hullfit_syntax hullfit_support ${GMP_LIBRARY})
target_include_directories(hullfit_check PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
