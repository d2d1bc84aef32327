#pragma once

#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

std::vector<double> best_point(const Cluster& cluster);

/// For each fit and row, whether it is proved that no point of the cluster hits it.
std::vector<std::vector<bool>> rows_never_hit(const Cluster& cluster);

/// Decides rows that the boxes at the edge of the paving left open, where a user would miss the verdict.
void settle_row_states(Solution& solution, const Result& result);

}  // namespace hullfit
