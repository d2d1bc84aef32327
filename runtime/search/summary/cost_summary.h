#pragma once

#include "runtime/search/cover/paving.h"

namespace hullfit {

/// Adds the figures of a cost to a cluster that has its limits: the best point, its standard errors and residuals, and
/// the least cost, in units of the scale.
void summarise_cost(const Paving& paving, const Region& region, InclusionTest& inclusion, Cluster& cluster);

}  // namespace hullfit
