#pragma once

#include <string>

#include "runtime/model/description.h"

namespace hullfit {

/// Fills each `rewritten` with a form that has the same solutions and repeats fewer variables that have width.
/// The effort is counted in work, so the result is the same on every machine.
void rewrite(Description& model);

/// For `hullfit check`: each formula as written and as rewritten, and the repeats that remain. Whole lines.
std::string explain_rewriting(const Description& model);

/// For `hullfit eval`: the values of a formula of numbers, constants and `Limits` variables; empty if it has none.
/// With `rewriting` they are tightened by rewriting, monotonicity, a centred form and bounded subdivision;
/// without, the formula is evaluated once as written.
Interval enclose_range(Description model, NodeId formula, bool rewriting);

}  // namespace hullfit
