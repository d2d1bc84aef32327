#pragma once

#include <vector>

#include "runtime/search/dense.h"
#include "runtime/search/frame.h"

namespace hullfit {

/// Weighted sums for means and covariances. They are taken in a frame's coordinates, relative to a box around the
/// points, so that they neither cancel nor overflow.
class MomentSums {
 public:
  explicit MomentSums(BoxView extent);

  void add_point(const Point& point, double weight);
  /// Adds the uniform distribution on each of the cells, with these weights.
  void add_cells(const Cells& cells, const Lanes& weights, LaneMask lanes);
  void add(const MomentSums& other);

  double weight() const { return weight_; }

  struct OfParameters {
    Point mean;
    Point sd;
    Matrix correlation;  ///< NaN for a parameter without spread.
  };
  /// `hull` bounds the parameters.
  OfParameters of_parameters(const Frame& frame, BoxView hull) const;

 private:
  Point centre_;
  Point scale_;
  double weight_ = 0;
  Point first_;
  Matrix second_;  // the lower triangle
};

}  // namespace hullfit
