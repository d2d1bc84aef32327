#pragma once

#include <optional>

#include "runtime/search/vocabulary/box.h"
#include "runtime/search/vocabulary/dense.h"

// Plain floating point, for proposals only: nothing here is guaranteed.

namespace hullfit {

/// The model `|R d|^2 + 2 g . d` of how a cost changes with a step d. R is upper triangular, and is never squared, so
/// that nearly parallel columns, like the powers of a date, keep their digits.
struct Quadratic {
  Quadratic() = default;
  explicit Quadratic(int size) : factor(size, size), gradient(size) {}

  int size() const { return static_cast<int>(gradient.size()); }
  void reset(int size);
  /// Adds `(row . d)^2` for each of `packs * kLanes` rows, by Householder reflections. The rows are given as one run of
  /// `packs` for each variable, and are overwritten.
  void add_rows(Lanes* columns, std::size_t packs);
  /// The same for one row, by Givens rotations.
  void add_row(Point& row);

  double column_norm(int variable) const;
  double value(const Point& step) const;
  bool is_finite() const;

  Matrix factor;
  Point gradient;
};

/// The least point of a quadratic within a box, and where it moves as the quadratic is tilted: a parametric active-set
/// method (Best, "An algorithm for the solution of the parametric quadratic programming problem", 1996).
class ActiveSetPath {
 public:
  /// Finds the least point. The box must hold 0, and R must have no zero on its diagonal.
  void minimise(const Quadratic& quadratic, BoxView bounds);
  /// Goes on as far along `direction` as it can while the quadratic stays under `level`. Returns how much of
  /// `direction` was taken from the gradient to get there, or nothing if only the box was in the way.
  std::optional<double> tilt(const Point& direction, double level);

  const Point& step() const { return step_; }
  double value() const { return value_; }

 private:
  /// Adds up to `length` times `change` to the gradient, and returns how much it has added when it stops.
  double follow(const Point& change, double length, double level);
  /// Finds how the free variables and the others' multipliers move, and returns the curvature along that.
  double find_rates(const Point& change);
  /// Moves a variable to another position, and keeps the factor triangular.
  void move(int from, int to);

  Matrix factor_;           // with its columns in `order_`
  std::vector<int> order_;  // the free variables, then those at a bound
  int free_ = 0;
  Box bounds_;
  Point step_;
  Point multipliers_;
  Point image_;
  Point rates_;
  double value_ = 0;
};

/// The sum of the products of two runs, in an order that is the same on every CPU.
inline double dot(const Lanes* a, const Lanes* b, std::size_t packs) {
  Lanes sum{};
  for (std::size_t pack = 0; pack < packs; ++pack) {
    for (int lane = 0; lane < kLanes; ++lane) sum[lane] += a[pack][lane] * b[pack][lane];
  }
  return sum_of(sum);
}

inline void add_multiple(Lanes* __restrict into, double factor, const Lanes* __restrict run, std::size_t packs) {
  for (std::size_t pack = 0; pack < packs; ++pack) {
    for (int lane = 0; lane < kLanes; ++lane) into[pack][lane] += factor * run[pack][lane];
  }
}

inline std::size_t packs_for(std::size_t rows) { return (rows + kLanes - 1) / kLanes; }

}  // namespace hullfit
