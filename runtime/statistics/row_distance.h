#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/data/data_set.h"
#include "runtime/model/description.h"
#include "runtime/model/interpreter.h"

namespace hullfit {

/// The limits of a `const ... in [lo, hi]` or an interval literal, for each variable; those of data are left empty.
std::vector<Interval> limits_of_constants(const Description& model, std::span<const Interval> constants);

/// How far one fit's rows are from its equations, in plain floating point: the orthogonal distance, which is the
/// shortest move of a row's measurements, in standard deviations, that makes the equations hold. Where only y is
/// uncertain it is (y - f(x))/sd. Guaranteed limits count as exact at their centre, unless some equation has no
/// standard deviation at all; then their half-widths serve as the unit.
class RowDistance {
 public:
  /// `unknowns` lists the parameters whose derivatives are wanted.
  RowDistance(const Description& model, const Fit& fit, const DataSet& data, std::span<const Interval> constants,
              std::span<const std::size_t> unknowns);

  bool is_in_standard_deviations() const { return in_standard_deviations_; }
  std::size_t components() const { return components_; }

  /// Measures one row against a value of every parameter. False where the distance is undefined.
  bool measure(std::size_t row, std::span<const double> parameters);
  /// After `measure`: the distance; for one equation it is positive where the measurement is above the model.
  double distance() const;
  /// After `measure`: one of the independent components whose squares sum to the squared distance.
  double residual(std::size_t component) const { return residuals_[component]; }

  /// After `measure`: finds the derivatives of the residuals. False where they are undefined.
  bool differentiate();
  std::span<const double> gradient(std::size_t component) const {
    return std::span(gradients_).subspan(component * unknowns_.size(), unknowns_.size());
  }

 private:
  /// An uncertain measurement of the current row.
  struct Coordinate {
    int variable = 0;
    double centre = 0;
    double below = 0;
    double above = 0;
    double unit = 0;  // the arm on the side of the move
    double move = 0;
  };

  void choose_coordinates(const Description& model, const Fit& fit);
  void load(std::size_t row);
  void run();
  bool project();
  bool factorise();
  void whiten(std::span<double> values, std::size_t stride) const;
  double slope(std::size_t component, std::size_t coordinate) const;
  void difference_quotients(std::size_t unknown);

  const DataSet& data_;
  std::size_t components_;
  std::vector<std::size_t> unknowns_;
  std::vector<int> measured_;
  std::vector<Coordinate> coordinates_;
  std::vector<bool> has_limits_;  // by variable: `below` and `above` are limits rather than arms
  bool in_standard_deviations_ = true;
  bool slopes_vary_ = false;  // some derivative depends on where in its box the row is

  /// Its roots are the equations, their derivatives by coordinate, and their derivatives by unknown.
  std::optional<Interpreter<double>> interpreter_;
  std::vector<double> constants_;
  std::vector<double> variables_;
  std::span<const double> parameters_;

  std::vector<double> cholesky_;  // of the covariance of the equations, row-major
  std::vector<double> residuals_;
  std::vector<double> multipliers_;
  std::vector<double> targets_;  // by coordinate: the move that solves the linearised equations
  std::vector<double> gradients_;
};

}  // namespace hullfit
