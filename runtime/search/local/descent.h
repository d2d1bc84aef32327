#pragma once

#include <span>
#include <vector>

#include "runtime/search/proof/inclusion_test.h"
#include "runtime/search/vocabulary/dense.h"

// Local, unguaranteed numerics that guide the search: nothing here can discard a cell.

namespace hullfit {

/// Damped Gauss-Newton steps on how far the best quorum of rows are from being hit, from up to `kLanes` starts at
/// once. Finds solutions far too small for sampling to meet. Points are coordinates in the frame, kept within `extent`.
std::vector<Point> descend(InclusionTest& inclusion, const Frame& frame, BoxView extent, std::span<const Point> starts);

/// At each of up to `kLanes` points, the sum of g g^T over the best quorum of rows, where g is a row's gradient in
/// units of its bar and of the half widths of `extent`. A little is added to make it positive definite.
std::vector<Matrix> information_at(InclusionTest& inclusion, const Frame& frame, BoxView extent,
                                   std::span<const Point> points);

}  // namespace hullfit
