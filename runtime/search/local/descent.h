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

/// The sum of g g^T over the best quorum of rows, where g is a row's gradient in units of its bar and of the half
/// widths of an extent, plus the identity. It is never formed, as that would square its condition number.
struct Information {
  Matrix factor;   ///< The lower triangular F with F^T F that sum.
  Matrix inverse;  ///< Of the factor.
};

/// At each of up to `kLanes` points.
std::vector<Information> information_at(InclusionTest& inclusion, const Frame& frame, BoxView extent,
                                        std::span<const Point> points);

}  // namespace hullfit
