#pragma once

#include "runtime/search/demand.h"

namespace hullfit {

using Scores = std::array<double, kMostParameters>;

/// Up to `count` cuts, each across the axis with the highest positive score, which it halves.
Cuts best_cuts(Scores& scores, const std::vector<int>& axes, int count);

/// Where the open rows' blur comes from, in each lane of the judge's last test. The shares of a lane sum to 1.
struct Blur {
  std::array<Lanes, kMostParameters> by_axis;
  Lanes nonlinear;  ///< What the strips' slopes do not explain.
};

void measure_blur(const Judge& judge, Blur& blur);

/// Cuts that bring the cell towards the demand's `finest`. The last cuts come in threes, which fills the lanes on the
/// level that has the most cells.
Cuts cuts_by_length(const Demand& demand, const Criteria& criteria, BoxView cell);

/// Cuts across the axes that blur the open rows most. `cell` is this lane of the judge's cells, or a part of it.
Cuts cuts_by_blur(const Demand& demand, const Frame& frame, const Judge& judge, const Blur& blur, int lane,
                  BoxView cell);

}  // namespace hullfit
