#include "compiler/syntax/statements.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "compiler/syntax/limits.h"

namespace hullfit {
namespace {

/// The type of a token, or EOF past the end.
std::size_t type_at(const Tokens& tokens, std::size_t i) {
  return i < tokens.size() ? tokens[i]->getType() : antlr4::Token::EOF;
}

/// Whether a line begins like `param a`, which no formula does. Such a line starts a statement even after an unclosed
/// bracket, so that the mistake is reported where it is.
bool surely_begins_statement(const Tokens& tokens, std::size_t i) {
  const std::size_t next = type_at(tokens, i + 1);
  return begins_statement(type_at(tokens, i)) && (is_name(next) || next == FitLexer::NUMBER || next == FitLexer::TEXT);
}

bool joins_previous_line(std::size_t type) {
  constexpr std::size_t kJoiners[] = {FitLexer::WITH, FitLexer::THEN,       FitLexer::ELSE,       FitLexer::AND,
                                      FitLexer::OR,   FitLexer::OPEN_BLOCK, FitLexer::CLOSE_BLOCK};
  return std::ranges::count(kJoiners, type) > 0;
}

/// The brackets that are open in a statement so far.
struct Nesting {
  int brackets = 0;
  int blocks = 0;

  void pass(std::size_t type) {
    if (type == FitLexer::OPEN || type == FitLexer::OPEN_RANGE) ++brackets;
    if (type == FitLexer::CLOSE || type == FitLexer::CLOSE_RANGE) --brackets;
    if (type == FitLexer::OPEN_BLOCK) ++blocks;
    if (type == FitLexer::CLOSE_BLOCK) *this = {};
  }
};

}  // namespace

Location location_of(const antlr4::Token& token, int file) {
  return {file, static_cast<int>(token.getLine()), static_cast<int>(token.getCharPositionInLine()) + 1,
          static_cast<int>(token.getStopIndex() + 1 - token.getStartIndex())};
}

Tokens read_tokens(FitLexer& lexer, int file, Diagnostics& diagnostics) {
  Tokens tokens;
  for (auto token = lexer.nextToken(); token->getType() != antlr4::Token::EOF; token = lexer.nextToken()) {
    const std::size_t type = token->getType();
    const Location where = location_of(*token, file);
    if (type == FitLexer::NEWLINE && (tokens.empty() || tokens.back()->getType() == type)) continue;
    if (type == FitLexer::UNCLOSED_TABLE) diagnostics.fail(where, R"(this table never ends; close it with """)");
    if ((type == FitLexer::NAME || type == FitLexer::NUMBER) && std::cmp_greater(where.bytes, limits::kWordBytes)) {
      diagnostics.fail(
          where, fmt::format("this is too long for a name or a number; the limit is {} bytes", limits::kWordBytes));
    }
    if (tokens.size() == limits::kTokens) {
      diagnostics.fail(where, fmt::format("the model is too large: it passes the limit of {} names, numbers and signs "
                                          "here; keep data in a table",
                                          limits::kTokens));
    }
    tokens.push_back(std::move(token));
  }
  return tokens;
}

std::vector<Tokens> split_statements(Tokens tokens) {
  std::vector<Tokens> statements(1);
  Nesting open;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const std::size_t type = tokens[i]->getType();
    if (type == FitLexer::NEWLINE) {
      const std::size_t last = statements.back().back()->getType();
      const bool continues = open.brackets > 0 || needs_more(last) || last == FitLexer::OPEN_BLOCK ||
                             joins_previous_line(type_at(tokens, i + 1));
      if (surely_begins_statement(tokens, i + 1) || (!continues && open.blocks == 0)) {
        statements.emplace_back();
        open = {};
        continue;
      }
      if (continues) continue;
    }
    open.pass(type);
    statements.back().push_back(std::move(tokens[i]));
  }
  if (statements.back().empty()) statements.pop_back();
  return statements;
}

}  // namespace hullfit
