#pragma once

#include <optional>

#include "runtime/search/proof/inclusion_test.h"
#include "runtime/search/vocabulary/feasible_points.h"

namespace hullfit {

/// Tries to prove that a solution lies very near `point`, where that takes exact equations to hold, which no
/// floating-point number may do. There may be fewer equations than parameters. `extent` gives the problem's scale.
std::optional<FeasiblePoint> prove_root_near(InclusionTest& inclusion, const Point& point, BoxView extent);

/// Under a cost: those of up to `kLanes` points that are proved to meet the requirements and to have a cost. Where
/// there are equalities, tiny boxes around them that are proved to hold such a point.
std::vector<FeasiblePoint> prove_points(InclusionTest& inclusion, std::span<const Point> points);

}  // namespace hullfit
