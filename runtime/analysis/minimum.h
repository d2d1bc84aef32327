#pragma once

#include "runtime/analysis/result.h"
#include "runtime/analysis/searcher.h"

namespace hullfit {

/// Settles Δ and the scale in `problem.cost`, searches, and fills `result.minimum`.
/// Throws `InputError` if the scale is unknown and the data leave no degree of freedom to find it.
Solution search_least_cost(Problem& problem, Result& result, Searcher& searcher);

}  // namespace hullfit
