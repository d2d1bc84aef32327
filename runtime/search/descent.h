#pragma once

#include <span>
#include <vector>

#include "runtime/search/dense.h"
#include "runtime/search/judge.h"

// Local, unguaranteed numerics that guide the search: nothing here can discard a cell.

namespace hullfit {

/// Damped Gauss-Newton steps on how far the best quorum of rows are from being hit, from up to `kLanes` starts at
/// once. Finds solutions far too small for sampling to meet. Points are coordinates in the frame, kept within `extent`.
std::vector<Point> descend(Judge& judge, const Frame& frame, BoxView extent, std::span<const Point> starts);

/// At each of up to `kLanes` points, the sum of g g^T over the best quorum of rows, where g is a row's gradient in
/// units of its bar and of the half widths of `extent`. A little is added to make it positive definite.
std::vector<Matrix> information_at(Judge& judge, const Frame& frame, BoxView extent, std::span<const Point> points);

/// The half width of the edge, or a stand-in if it has none.
inline double scale_of(const Interval& edge) {
  return std::max({half_width(edge), 1e-15 * edge.magnitude(), kShortestEdge});
}

}  // namespace hullfit
