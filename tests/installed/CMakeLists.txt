add_test(NAME installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${PROJECT_BINARY_DIR})
set_tests_properties(installed PROPERTIES LABELS installed ENVIRONMENT "CMAKE=${CMAKE_COMMAND};CXX=${CMAKE_CXX_COMPILER}")

# Built here only so that the compiler's warnings and the linter see it.
add_library(installed_consumer OBJECT consumer/main.cpp)
target_link_libraries(installed_consumer PRIVATE hullfit::hullfit)
