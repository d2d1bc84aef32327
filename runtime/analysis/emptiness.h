#pragma once

#include "runtime/analysis/result.h"
#include "runtime/analysis/searcher.h"

namespace hullfit {

/// Finds how near a problem that is proved to have no solution comes to having one.
Emptiness explain_emptiness(const Result& result, const Problem& problem, Searcher& searcher);

}  // namespace hullfit
