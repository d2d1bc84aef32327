#pragma once

#include "runtime/search/local/cost_model.h"

namespace hullfit {

/// A descent to this share of Δ goes on until rounding ends it.
inline constexpr double kFullAccuracy = 1e-17;
/// After a stop, descents and climbs still go on if one pass over the rows costs less than this.
inline constexpr std::uint64_t kCheapPass = 500'000;

/// Local minimisation of a cost from up to `kLanes` points at once, within the ranges and the requirements.
class CostDescent {
 public:
  struct Start {
    Point point;
    std::vector<int> held;  ///< The parameters that stay as they are.
  };

  explicit CostDescent(InclusionTest& inclusion, Simplification simplification = {})
      : inclusion_(inclusion),
        criteria_(inclusion.criteria),
        work_(inclusion.tester.work),
        modeller_(inclusion, simplification),
        is_dear_(simplification.rows == SIZE_MAX && criteria_.cost_of_all_rows >= kCheapPass) {}

  /// Ends when a step would gain less than `accuracy` times Δ, or after `most_steps`.
  std::vector<CostModel> minimise(std::span<const Start> starts, double accuracy, int most_steps);

  /// A way from a solution to the edge of the points that cost at most `ceiling`.
  struct Climb {
    CostModel model;  ///< Where it stands.
    Point direction;
  };
  /// Moves each as far in its direction as it gets, by following the profile of the cost. `bottom` is the least point
  /// nearby.
  void climb(std::span<Climb> climbs, const CostModel& bottom, double ceiling);

 private:
  struct Walk;

  bool is_out_of_time() const { return is_dear_ && inclusion_.is_overdue(); }
  Box bounds_around(const Point& point, std::span<const int> held) const;
  Point ridge_of(const CostModel& model) const;
  Point moved(const Point& point, const Point& step, double length) const;
  bool propose(Walk& walk, double accuracy);
  void take_or_refuse(Walk& walk);
  void restore_constraints(std::vector<Walk*> walks);

  const InclusionTest& inclusion_;
  const Criteria& criteria_;
  Work& work_;
  CostModeller modeller_;
  bool is_dear_;
};

}  // namespace hullfit
