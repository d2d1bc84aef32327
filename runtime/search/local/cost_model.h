#pragma once

#include "runtime/search/proof/inclusion_test.h"
#include "runtime/search/vocabulary/quadratic.h"

namespace hullfit {

/// A cost and its requirements near one point, to first order in each row.
struct CostModel {
  /// `gradient . step` is to lie within `limits`.
  struct Constraint {
    Point gradient;
    Interval limits;
    bool is_equality = false;
  };

  Point point;
  Interval cost = Interval::nothing();  ///< Empty where it is undefined, and unbounded where that is not decided.
  Quadratic quadratic;
  std::vector<Constraint> constraints;
  double violation = 0;  ///< 0 if the constraints are met; equalities, to within rounding.

  bool is_usable() const { return !cost.is_empty() && cost.lo < 1e290 && quadratic.is_finite(); }
  bool is_feasible() const { return is_usable() && violation == 0; }
};

/// What stands in for the cost while a descent is still far from a minimum.
struct Simplification {
  std::size_t rows = SIZE_MAX;  ///< Of each fit, only the first so many count.
  /// Counts are fitted by weighted least squares, which is defined where a mean is negative too.
  bool squares_counts = false;
};

/// Fills up to `kLanes` models from their points.
class CostModeller {
 public:
  explicit CostModeller(InclusionTest& inclusion, Simplification simplification = {});

  void find_cost(std::span<CostModel* const> models);
  void find_constraints(std::span<CostModel* const> models);

 private:
  void place(std::span<CostModel* const> models, double reach);
  /// Returns the sum of the squares that stand in for counts.
  double add_rows(const TermEvaluator::Run& run, int lane, Quadratic& quadratic);

  InclusionTest& inclusion_;
  const Criteria& criteria_;
  Simplification simplification_;
  TermEvaluator evaluator_;
  std::vector<Lanes> fields_;
  std::vector<Lanes> columns_;
};

/// The step from a model's point that costs least within its constraints, and from there the furthest in a direction.
class ConstrainedStep {
 public:
  /// `damping` is added to the diagonal of the model's factor, as by Levenberg and Marquardt. The slope of the cost
  /// counts `pull` times.
  ConstrainedStep(const CostModel& model, BoxView bounds, const Point& damping, double pull = 1);

  /// Until the model's cost has risen by `rise`.
  void tilt(Point direction, double rise);
  Point step() const { return {path_.step().begin(), path_.step().begin() + size_}; }

 private:
  int size_;
  double offset_ = 0;
  ActiveSetPath path_;
};

}  // namespace hullfit
