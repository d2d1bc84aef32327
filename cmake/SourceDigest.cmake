# hullfit_source_digest(RESULT FUNCTION PATH...) generates a source file, and puts its name in RESULT. The file defines
# `const char* hullfit::FUNCTION()` as one SHA-256 of the sources at these paths, which are folders or files of the
# project. It includes nothing, so a change to any source costs next to no time in compiling it again.

if(CMAKE_SCRIPT_MODE_FILE)
  set(digests "")
  foreach(source IN LISTS SOURCES)
    file(SHA256 ${source} digest)
    string(APPEND digests ${digest})
  endforeach()
  string(SHA256 digest "${digests}")
  file(WRITE ${OUTPUT} "namespace hullfit {\nconst char* ${FUNCTION}() { return \"${digest}\"; }\n}\n")
  return()
endif()

function(hullfit_source_digest result function)
  set(sources "")
  foreach(path IN LISTS ARGN)
    set(found ${PROJECT_SOURCE_DIR}/${path})
    if(IS_DIRECTORY ${found})
      set(patterns *.h *.cpp *.inc *.g4 *.fit *.cmake CMakeLists.txt)
      list(TRANSFORM patterns PREPEND ${found}/)
      file(GLOB_RECURSE found CONFIGURE_DEPENDS ${patterns})
    endif()
    list(APPEND sources ${found})
  endforeach()
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  add_custom_command(OUTPUT ${output} DEPENDS ${sources} ${CMAKE_CURRENT_FUNCTION_LIST_FILE} VERBATIM
                     COMMENT "Hashing the sources for ${function}"
                     COMMAND ${CMAKE_COMMAND} "-DSOURCES=${sources}" -DFUNCTION=${function} -DOUTPUT=${output}
                             -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
  set(${result} ${output} PARENT_SCOPE)
endfunction()
