#pragma once

#include "compiler/check/names.h"

namespace hullfit {

/// Whether numbers, conditions, text, percentages and pairs each stand where they can. Reports those that do not.
bool check_types(const ast::Expression& formula, Expect expect, bool in_data_block, Diagnostics& diagnostics);

/// Whether the term is `2%` or `-2%`.
bool is_percentage(const ast::Expression& formula, const ast::Term& term);

}  // namespace hullfit
