file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hullfit ${sources})
target_link_libraries(hullfit PRIVATE hullfit_command hullfit_driver hullfit_rewrite fmt::fmt)

foreach(library check codegen data ir rewrite search)
  if(NOT TARGET hullfit_${library})
    set_target_properties(hullfit PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endforeach()
