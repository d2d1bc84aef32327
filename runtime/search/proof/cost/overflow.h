#pragma once

#include "runtime/search/proof/cost/term_evaluator.h"

namespace hullfit {

/// Mends what a linear kernel wrote where an exponential overflows and its amplitude underflows, so that their product
/// could be anything on every row. A solution keeps the product moderate on the row where it is largest, and so it is
/// negligible on most others. Their bounds on it move from the column into the offset.
///
/// The ceiling has to bound each row's cost, so no row may have a negative one.
void bound_overflowing_columns(const TermEvaluator::Run& run, const Cells& cells, LaneMask lanes, double ceiling);

}  // namespace hullfit
