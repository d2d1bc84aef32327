#pragma once

#include <memory>
#include <vector>

#include "FitLexer.h"
#include "compiler/syntax/diagnostics.h"

namespace hullfit {

using Tokens = std::vector<std::unique_ptr<antlr4::Token>>;

inline bool begins_statement(std::size_t type) { return type >= FitLexer::PARAM && type <= FitLexer::FIT; }
inline bool is_name(std::size_t type) {
  return type == FitLexer::NAME || (type >= FitLexer::PARAM && type <= FitLexer::UNIT);
}
inline bool is_reserved(std::size_t type) { return type >= FitLexer::IN && type <= FitLexer::NOT; }
/// A reserved word or an operator: something must follow it.
inline bool needs_more(std::size_t type) { return type >= FitLexer::IN && type <= FitLexer::COMMA; }

Location location_of(const antlr4::Token& token, int file);

/// All tokens of the lexer's text. Fails on a text that is past the limits.
Tokens read_tokens(FitLexer& lexer, int file, Diagnostics& diagnostics);

/// Cuts tokens into statements. The only line ends kept are those between the lines of a `{ }` block.
std::vector<Tokens> split_statements(Tokens tokens);

}  // namespace hullfit
