#pragma once

#include <cstdint>
#include <string>

#include "runtime/model/description.h"

namespace hullfit {

/// A formula or condition on one line, in the syntax of a model, with only the brackets that it needs.
///
/// A large part that is used more than once gets a name, as in `_1*_1 where _1 = ...`, so the text is never much
/// larger than the graph. The rewriter's operations are `restricted(value, domain)` and
/// `refined(original, better, guard)`.
std::string print_formula(const Description& model, NodeId formula);
std::string print_equation(const Description& model, const Equation& equation);

enum class Form : std::uint8_t { Written, Rewritten };

/// The whole model, one declaration a line, with its functions and `let`s inlined.
std::string print_description(const Description& model, Form form);

/// ` with skip 3, decimal ","`, or nothing.
std::string print_table_options(const TableOptions& table);

}  // namespace hullfit
