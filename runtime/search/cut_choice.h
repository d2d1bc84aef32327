#pragma once

#include "runtime/search/blur.h"
#include "runtime/search/demand.h"

namespace hullfit {

using Scores = std::array<double, kMostParameters>;

/// Adds to `cuts` until there are `count`, each across the axis with the highest positive score, which it halves.
Cuts best_cuts(Scores& scores, const std::vector<int>& axes, int count, Cuts cuts = {});

/// Cuts that bring the cell towards the demand's `finest`. The last cuts come in threes, which fills the lanes on the
/// level that has the most cells.
Cuts cuts_by_length(const Demand& demand, const Criteria& criteria, BoxView cell);

/// Cuts across the axes that blur the open rows most. `cell` is this lane of the judge's cells, or a part of it.
Cuts cuts_by_blur(const Demand& demand, const Frame& frame, const Judge& judge, const Blur& blur, int lane,
                  BoxView cell);

}  // namespace hullfit
