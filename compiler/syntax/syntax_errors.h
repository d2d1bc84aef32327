#pragma once

#include <vector>

#include "FitParser.h"
#include "compiler/syntax/diagnostics.h"

namespace hullfit {

/// The point at which the parser gave up on a statement.
struct ParseFailure {
  std::size_t token = 0;
  antlr4::misc::IntervalSet expected;
  std::vector<std::size_t> rules;  ///< Those being parsed, innermost first.
  bool too_deep = false;
};

/// Reports the failure in the user's terms. `tokens` is the whole statement, and ends in EOF.
void report_syntax_error(const ParseFailure& failure, const std::vector<antlr4::Token*>& tokens, int file,
                         Diagnostics& diagnostics);

}  // namespace hullfit
