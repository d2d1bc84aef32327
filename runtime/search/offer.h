#pragma once

#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

/// Under counted hits: if the point is proved to be a solution, and lies in a cluster that had none, confirms that
/// cluster, sorts the clusters again and returns true. No copy of the solution may be in use.
bool offer_point(Solution& solution, std::span<const double> point);

}  // namespace hullfit
