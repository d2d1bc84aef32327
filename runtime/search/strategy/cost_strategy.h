#pragma once

#include "runtime/search/local/cost_descent.h"
#include "runtime/search/strategy/policy.h"
#include "runtime/search/strategy/strategy.h"
#include "runtime/search/vocabulary/random.h"

namespace hullfit {

/// Branch and bound, after Moore and Skelboe. Descents from the cells that are left find the best point, and climbs
/// from each local minimum find its limits. Cells are split while they reach beyond those, or may hold a better point.
class CostStrategy final : public Strategy {
 public:
  CostStrategy(Paving& paving, const Policy& policy, const SearchOptions& options, Workers& workers)
      : paving_(paving),
        criteria_(paving.criteria),
        policy_(policy),
        goal_(options.goal),
        effort_(options.effort),
        workers_(workers) {}

  void survey(std::uint64_t last_round_cost) override;
  std::optional<Refinement> next_refinement(Region& region, std::uint64_t spent) const override;
  bool is_exhausted(const Refinement& refinement, std::uint64_t spent) const override;
  void learn_from(const Refinement& refinement) override;
  void conclude() override;

  /// What rounding hides of the cost near the best point; 0 if that is negligible.
  double hidden_cost() const { return hidden_cost_; }

 private:
  bool must_stop() const { return workers_.must_stop() && !is_concluding_; }
  bool has_best_point() const { return paving_.level().best < kInfinity; }
  void adopt_leads();
  void restore_best_point();
  void find_limits();
  std::vector<Point> starts_in_cells(std::size_t count);
  void descend_from(std::span<const Point> starts);
  void offer(const CostModel& model);
  void keep_solutions_only();
  void adopt(FeasiblePoint point);
  void climb_groups();
  std::vector<FeasiblePoint> climb(const PointGroup& group, const CostModel& bottom);
  Demand demand_on(const Region& region) const;
  /// Up to this cost, rounding cannot tell a point from a solution.
  double widest_ceiling() const { return paving_.level().ceiling() + hidden_cost_; }

  Paving& paving_;
  const Criteria& criteria_;
  const Policy& policy_;
  Goal goal_;
  double effort_;
  Workers& workers_;
  SplitMix random_{1};
  std::vector<FeasiblePoint> leads_;  // found by the last round
  std::int64_t credit_ = 0;           // the work that descents from new starts may still take
  std::uint64_t cost_of_starts_ = 0;  // what eight of them took
  std::uint64_t spent_at_best_ = 0;   // when the best point last became much better
  std::vector<double> subset_costs_;  // of the minima that descents on part of a large table have found
  bool is_first_ = true;
  bool is_concluding_ = false;
  double hidden_cost_ = 0;
  double climbed_ceiling_ = kInfinity;
};

}  // namespace hullfit
