foreach(table IN ITEMS costs hits)
  add_test(NAME coverage.${table} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/simulations.py --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
                                          --trials 10 ${table})
endforeach()
add_test(NAME coverage.figure COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/figure.py --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
                                      --trials 10 coverage.svg)
