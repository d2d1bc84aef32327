# The package is put together in python/hullfit of the build tree; pip and the tests both take it from there.

# The first python3 on the PATH may be one, such as pyenv's, that lacks the system's packages.
function(hullfit_check_interpreter result candidate)
  execute_process(COMMAND ${candidate} -c "import numpy" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

find_program(Python_EXECUTABLE python3 VALIDATOR hullfit_check_interpreter DOC "The Python to build the module for")
if(Python_EXECUTABLE)
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
endif()
if(Python_FOUND)
  find_package(pybind11 2.10 QUIET CONFIG)
endif()
if(NOT pybind11_FOUND)
  message(NOTICE "The Python module is left out: it needs Python 3.10 or later, its headers, NumPy and pybind11")
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/hullfit)

Python_add_library(hullfit_python MODULE WITH_SOABI bindings.cpp)
target_link_libraries(hullfit_python PRIVATE pybind11::headers hullfit_command hullfit_draft hullfit_driver hullfit_figures)
# The time is spent in the libraries, and pybind11 is slow to optimise.
target_compile_options(hullfit_python PRIVATE -O1)
target_link_options(hullfit_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(hullfit_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${package})

# The data reader looks for its workbook module beside the library that it is part of.
file(GLOB sources CONFIGURE_DEPENDS hullfit/*.py hullfit/*.pyi hullfit/py.typed)
add_custom_target(hullfit_python_package ALL
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${sources} $<TARGET_FILE:hullfit_workbook> ${package})
add_dependencies(hullfit_python_package hullfit_python hullfit_workbook)

# hullfit_pytest(NAME) runs pytest on the current folder, with the package and the program of the build tree.
function(hullfit_pytest name)
  add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS ${name} TIMEOUT 600
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MPLBACKEND=agg"
    ENVIRONMENT_MODIFICATION "PATH=path_list_prepend:$<TARGET_FILE_DIR:hullfit>")
endfunction()
