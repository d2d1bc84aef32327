#pragma once

#include <optional>
#include <string>

#include "compiler/syntax/ast.h"
#include "compiler/syntax/diagnostics.h"

// From text to syntax trees. Each function adds its text to `diagnostics` and reports mistakes there.

namespace hullfit {

/// Statements with mistakes are left out of the result.
ast::File parse_file(const SourceFile& source, Diagnostics& diagnostics);

/// A formula on its own, as given on the command line. `origin` stands for the file's name in messages.
std::optional<ast::Expression> parse_formula(const std::string& origin, const std::string& text,
                                             Diagnostics& diagnostics);

/// "x=[1,2]" or "x=1.5", as the `const` that it amounts to.
std::optional<ast::Definition> parse_assignment(const std::string& origin, const std::string& text,
                                                Diagnostics& diagnostics);

}  // namespace hullfit
