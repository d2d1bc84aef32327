#pragma once

#include "runtime/search/cutting/demand.h"
#include "runtime/search/cutting/smear.h"

namespace hullfit {

using Scores = std::array<double, kMostParameters>;

/// The edge's share of the extent: on a logarithmic scale where the frame cuts on one, which a double's bits are.
double share_of(const Frame& frame, const Interval& edge, const Interval& extent);

/// Adds to `cuts` until there are `count`, each across the axis with the highest positive score, which it halves.
Cuts best_cuts(Scores& scores, const std::vector<int>& axes, int count, Cuts cuts = {});

/// Cuts that bring the cell towards the demand's `finest`. The last cuts come in threes, which fills the lanes on the
/// level that has the most cells.
Cuts cuts_by_length(const Demand& demand, const Criteria& criteria, BoxView cell);

/// Cuts across the axes that smear the open rows most. `cell` is this lane of the inclusion test's cells, or a part of
/// it.
Cuts cuts_by_smear(const Demand& demand, const Frame& frame, const InclusionTest& inclusion, const Smear& smear,
                   int lane, BoxView cell);

}  // namespace hullfit
