find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_program(HULLFIT_FILECHECK FileCheck HINTS /usr/lib/llvm-19/bin REQUIRED)
get_filename_component(llvm_tools ${HULLFIT_FILECHECK} DIRECTORY)
find_file(HULLFIT_LIT lit.py HINTS ${llvm_tools}/../build/utils/lit REQUIRED)

configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)

# Each folder is one CTest test: `ctest -R lit.errors`.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(entry IN LISTS entries)
  if(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${entry} AND NOT entry MATCHES "^(Inputs$|[._])")
    add_test(NAME lit.${entry} COMMAND Python3::Interpreter ${HULLFIT_LIT} -sv ${CMAKE_CURRENT_BINARY_DIR}/${entry})
    set_tests_properties(lit.${entry} PROPERTIES LABELS lit)
  endif()
endforeach()
