# hullfit_fuzzer(NAME libraries...) builds the sources of the current folder into the program NAME_fuzzer.
# Without HULLFIT_FUZZ they are only compiled, so that they keep up with the code they call.
function(hullfit_fuzzer name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  if(HULLFIT_FUZZ)
    add_executable(${name}_fuzzer ${sources})
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzzer OBJECT ${sources})
  endif()
  target_link_libraries(${name}_fuzzer PRIVATE ${ARGN} fmt::fmt)
endfunction()

hullfit_add_subfolders()
