#pragma once

#include <vector>

#include "runtime/search/vocabulary/box.h"

namespace hullfit {

/// A function that is nowhere on a cell above half the cost. It is linear in the coordinates t of the nonlinear
/// parameters, and in the other variables y:
///
///     sum over k of  y[k] * (coefficient(k) + slopes(k) . t)
///
/// for some value of each coefficient. The variables are the t, then the y, and `kConstant` is one that equals 1.
class Plane {
 public:
  static constexpr int kConstant = -1;

  void reset(int curved_count, int variable_count);
  void add_to_coefficient(int variable, const Interval& term);
  void add_to_slope(int variable, int curved, double term);

  /// A lower bound over a box of the variables.
  double least(BoxView box) const;
  /// Takes from the box what has a value above `ceiling`. Returns false if nothing is left.
  bool contract(std::span<Interval> box, double ceiling) const;

 private:
  /// The plane is at least `constant` plus the sum of `(variable - anchor) * factor` over the variables.
  struct Expansion;

  std::size_t row_of(int variable) const { return variable == kConstant ? 0 : variable - curved_count_ + 1; }
  void expand(BoxView box, Expansion& expansion) const;

  int curved_count_ = 0;
  std::vector<Interval> coefficients_;
  std::vector<double> slopes_;
};

/// The parameters, and one more for each strip of a requirement.
inline constexpr int kMostVariables = 2 * kMostParameters;

}  // namespace hullfit
