# Settings shared by every target, and the one way to declare a library.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# A fused multiply-add rounds differently, so contraction would make results depend on the CPU.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-semantic-interposition -Wall -Wextra
                    -Wno-missing-field-initializers)

find_package(fmt REQUIRED)

# hullfit_library(NAME [SOURCES files...] [PUBLIC libraries...] [PRIVATE libraries...])
# Declares the static library hullfit_NAME, by default from every source file in the current folder.
function(hullfit_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  if(NOT ARG_SOURCES)
    file(GLOB ARG_SOURCES CONFIGURE_DEPENDS *.cpp)
  endif()
  add_library(hullfit_${name} STATIC ${ARG_SOURCES})
  target_include_directories(hullfit_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(hullfit_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE} fmt::fmt)
  hullfit_resolve_links(links ${ARG_PUBLIC} ${ARG_PRIVATE} fmt::fmt)
  set_property(TARGET hullfit_${name} PROPERTY HULLFIT_LINKS ${links})
endfunction()

# Replaces imported targets, which other folders cannot see, by the files that they stand for.
function(hullfit_resolve_links result)
  set(links "")
  foreach(link IN LISTS ARGN)
    if(NOT link MATCHES "::")
      list(APPEND links ${link})
    elseif(TARGET ${link})
      get_target_property(type ${link} TYPE)
      if(type STREQUAL "INTERFACE_LIBRARY")
        get_property(parts TARGET ${link} PROPERTY INTERFACE_LINK_LIBRARIES)
        hullfit_resolve_links(parts ${parts})
      else()
        get_target_property(parts ${link} LOCATION)
      endif()
      list(APPEND links ${parts})
    endif()
  endforeach()
  set(${result} ${links} PARENT_SCOPE)
endfunction()

# Adds every subfolder that has a CMakeLists.txt.
function(hullfit_add_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
