find_program(ANTLR4_TOOL antlr4 REQUIRED)
find_path(ANTLR4_INCLUDE_DIR antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
find_library(ANTLR4_LIBRARY antlr4-runtime REQUIRED)

set(grammar ${PROJECT_SOURCE_DIR}/grammar/Fit.g4)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_command(
  OUTPUT ${generated}/FitLexer.cpp ${generated}/FitLexer.h ${generated}/FitParser.cpp ${generated}/FitParser.h
  COMMAND ${ANTLR4_TOOL} -Dlanguage=Cpp -Werror -no-listener -package hullfit -Xexact-output-dir -o ${generated}
          ${grammar}
  DEPENDS ${grammar}
  COMMENT "Generating the parser")

add_library(hullfit_grammar STATIC ${generated}/FitLexer.cpp ${generated}/FitParser.cpp)
target_include_directories(hullfit_grammar SYSTEM PUBLIC ${generated} ${ANTLR4_INCLUDE_DIR})
target_link_libraries(hullfit_grammar PUBLIC ${ANTLR4_LIBRARY})
# The generated code predates char8_t, and is not ours to keep free of warnings.
target_compile_options(hullfit_grammar PRIVATE -fno-char8_t -w -O1)

hullfit_library(syntax PUBLIC hullfit_model PRIVATE hullfit_grammar hullfit_support)
