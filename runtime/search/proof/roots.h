#pragma once

#include <optional>

#include "runtime/search/proof/inclusion_test.h"
#include "runtime/search/vocabulary/feasible_points.h"

namespace hullfit {

/// Tries to prove that a solution lies very near `point`, where that takes exact equations to hold, which no
/// floating-point number may do. There may be fewer equations than parameters. `extent` gives the problem's scale.
std::optional<FeasiblePoint> prove_root_near(InclusionTest& inclusion, const Point& point, BoxView extent);

}  // namespace hullfit
