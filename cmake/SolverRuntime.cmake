# Puts what `hullfit compile` links a model with into lib/hullfit, where an installation has it too:
#   libhullfit_runtime.a   hullfit_solver and every library of ours that it uses
#   link-arguments.txt     the system's libraries, an argument on each line; paths may be relative to it
#   solver.h               the pattern of a library's C header

set(HULLFIT_RUNTIME_DIR ${PROJECT_BINARY_DIR}/lib/hullfit)

# Linking a solver must need no development package: a shared library is named as the loader names it, and a static
# one is copied.
function(hullfit_system_link_arguments result library)
  set(arguments ${library})
  if(NOT library MATCHES "^[-/]")
    set(arguments -l${library})
  elseif(library MATCHES "^/.*\\.a$")
    cmake_path(GET library FILENAME arguments)
    configure_file(${library} ${HULLFIT_RUNTIME_DIR}/${arguments} COPYONLY)
  elseif(library MATCHES "^/.*\\.so")
    execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
    cmake_path(GET library PARENT_PATH folder)
    if(headers MATCHES "SONAME +([^\n]+)")
      set(arguments ${folder}/${CMAKE_MATCH_1})
    endif()
    if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
      list(APPEND arguments -Wl,-rpath,${folder})
    endif()
  endif()
  set(${result} ${arguments} PARENT_SCOPE)
endfunction()

function(hullfit_add_solver_runtime)
  # Instrumented objects need their instrument's library.
  get_directory_property(options LINK_OPTIONS)
  string(REGEX MATCHALL "-fsanitize=[^ ;]+|--coverage" arguments "${CMAKE_CXX_FLAGS} ${options}")

  set(pending hullfit_solver)
  while(pending)
    list(POP_FRONT pending link)
    if(link IN_LIST seen)
      continue()
    endif()
    list(APPEND seen ${link})
    if(TARGET ${link})
      list(APPEND objects $<TARGET_OBJECTS:${link}>)
      get_property(links TARGET ${link} PROPERTY HULLFIT_LINKS)
      get_property(own_links TARGET ${link} PROPERTY LINK_LIBRARIES)
      list(FILTER own_links INCLUDE REGEX "^hullfit_")
      list(APPEND pending ${links} ${own_links})
      get_property(modules TARGET ${link} PROPERTY MANUALLY_ADDED_DEPENDENCIES)
      list(APPEND prerequisites ${link} ${modules})
    else()
      hullfit_system_link_arguments(more ${link})
      list(APPEND arguments ${more})
    endif()
  endwhile()

  add_library(hullfit_runtime STATIC ${objects})
  add_dependencies(hullfit_runtime ${prerequisites})
  set_target_properties(hullfit_runtime PROPERTIES LINKER_LANGUAGE CXX ARCHIVE_OUTPUT_DIRECTORY ${HULLFIT_RUNTIME_DIR})
  list(JOIN arguments "\n" lines)
  file(CONFIGURE OUTPUT ${HULLFIT_RUNTIME_DIR}/link-arguments.txt CONTENT "@lines@\n" @ONLY)
  configure_file(${PROJECT_SOURCE_DIR}/runtime/solver/c_api.h ${HULLFIT_RUNTIME_DIR}/solver.h COPYONLY)
endfunction()

hullfit_add_solver_runtime()
