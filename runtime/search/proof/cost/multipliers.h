#pragma once

#include "runtime/search/proof/cost/linear_enclosure.h"
#include "runtime/search/vocabulary/quadratic.h"

namespace hullfit {

/// Proposes the multipliers that prove most. Nothing depends on their being right.
///
/// They are the slopes of the losses at the least point of the relaxation, in which each row takes the value between
/// its bounds that costs least. Gauss-Newton steps find that point.
class MultiplierSearch {
 public:
  /// Returns the relaxation's cost at this point of the enclosure's variables, which the calls below are then about.
  double move_to(const LinearEnclosure& enclosure, const Point& point);
  /// The quadratic model there. Rows that can cost nothing are flat, but they count for `idle_share` of the others
  /// unless their bounds are much further apart than `usual_cost` allows. Without them it could be singular.
  const Quadratic& model(double idle_share, double usual_cost, double delta);
  /// What the multipliers become after a step, by that model. At the model's least point they are exactly orthogonal
  /// to the columns of the free variables, whose ranges then do not matter.
  Lanes* multipliers_after(const Point& step);
  /// Zeros, but for one row.
  Lanes* one_multiplier(const LinearEnclosure& enclosure, std::size_t row, double multiplier);

  /// About how much more than the relaxation the cost itself can be.
  double slack() const { return slack_; }

 private:
  void find_columns(const LinearEnclosure::Block& block);

  const LinearEnclosure* enclosure_ = nullptr;
  Point point_;
  double slack_ = 0;
  Quadratic quadratic_;
  // For each row:
  std::vector<Lanes> multipliers_;
  std::vector<Lanes> curvatures_;
  std::vector<Lanes> widths_;
  std::vector<Lanes> weights_;
  std::vector<Lanes> columns_;  // for each block, the derivatives by each variable
  std::vector<Lanes> proposal_;
  std::vector<Lanes> scratch_;
};

/// The row on which a parameter's column is surely largest in size, if it is larger there than `least`.
std::optional<std::size_t> row_of_largest_entry(const LinearEnclosure& enclosure, int parameter, double least);

}  // namespace hullfit
