#pragma once

#include <vector>

#include "runtime/search/proof/frame.h"
#include "runtime/search/vocabulary/dense.h"

namespace hullfit {

class CellSums;

/// Weighted sums for means and covariances. They are taken in a frame's coordinates, relative to a box around the
/// points, so that they neither cancel nor overflow.
class MomentSums {
 public:
  explicit MomentSums(BoxView extent);

  void add_point(const Point& point, double weight);
  void add(const CellSums& cells);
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
  friend CellSums;

  Point centre_;
  Point scale_;
  double weight_ = 0;
  Point first_;
  Matrix second_;  // the lower triangle
};

/// The same sums over the uniform distributions on cells, kept apart for each lane until they are added up.
class CellSums {
 public:
  explicit CellSums(const MomentSums& like);

  void add(const Cells& cells, const Lanes& weights);

 private:
  friend MomentSums;

  Point centre_;
  Point scale_;  // inverted
  Lanes weight_{};
  std::vector<Lanes> first_;
  std::vector<Lanes> second_;
};

}  // namespace hullfit
