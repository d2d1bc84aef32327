#pragma once

#include <span>
#include <vector>

#include "runtime/analysis/inputs.h"
#include "runtime/model/interpreter.h"

// What the form of an equation and the sizes of its data suggest about its parameters. Nothing here is guaranteed.

namespace hullfit {

struct ParameterRole {
  double size = 1;                  ///< At which its term would matter, going by dimensions.
  bool is_linear = false;           ///< An amplitude or an offset.
  double column_span = 0;           ///< For a position, as in `x - x0`: how far that column reaches.
  bool scales_exponential = false;  ///< It may have to make up for a factor like exp(-0.02*2000).
  /// For a frequency or a period: the sizes at which neighbouring rows are less than half a turn apart.
  Interval unaliased{0, kInfinity};
};

/// The one equation of a model, on a sample of its rows, in plain floating point.
class SampledEquation {
 public:
  SampledEquation(Description model, const Inputs& inputs);

  std::vector<ParameterRole> roles() const;

  /// The size of the largest exponential or power in the equation, on any row.
  double largest_power_at(std::span<const double> point) const;

  /// Whether a part of the equation is infinite or undefined on some row when this parameter is 0.
  bool is_singular_at_zero(std::size_t parameter, std::vector<double> point) const;

  /// How far one parameter must move for the equation to repeat itself; 0 if it never does.
  double period_of(std::size_t parameter, std::span<const double> point) const;

  /// Changes the point to the mirror image that has its first signs positive. Returns the parameters whose sign is
  /// thus a convention, like that of a peak's width, or of the amplitude beside a phase.
  std::vector<bool> choose_signs(std::vector<double>& point, std::span<const double> periods) const;

 private:
  std::vector<double> values(NodeId formula, std::span<const double> point) const;
  bool fits_alike(std::span<const double> point, std::span<const double> other) const;
  std::vector<int> parameters_in(NodeId formula) const;
  Interval extent(NodeId formula) const;
  void find_sizes(std::vector<ParameterRole>& roles) const;
  void limit_aliases(NodeId angle, std::vector<ParameterRole>& roles) const;

  Description model_;
  NodeId gap_;  // left minus right
  std::vector<Interval> constants_;
  std::vector<std::vector<double>> rows_;  // the value of each variable
  std::vector<bool> is_linear_;
  std::vector<NodeId> angles_;  // the arguments of sines and their kin
  std::size_t stride_ = 1;
};

}  // namespace hullfit
