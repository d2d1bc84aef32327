#pragma once

#include <functional>
#include <memory>

#include "runtime/search/proof/cost/cost_sum.h"
#include "runtime/search/vocabulary/feasible_points.h"

namespace hullfit {

/// Decides of eight cells at once which hold no solution, and which nothing else: the inclusion test of SIVIA (Jaulin
/// and Walter, "Set inversion via interval analysis for nonlinear bounded-error estimation", 1993).
/// Only the problem's rule can change the verdict. Each thread has its own.
class InclusionTest {
 public:
  explicit InclusionTest(const Criteria& criteria);
  InclusionTest(const InclusionTest&) = delete;
  InclusionTest& operator=(const InclusionTest&) = delete;

  /// Tests these lanes of `cells`, which must be placed. `rows` must hold for all of them, and outlive the results.
  /// Under a cost without a level, every point at which it is defined is a solution.
  /// The same goes for `planes`, which were found or bequeathed with the rows, or are empty.
  void test(LaneMask lanes, OpenRowsView rows, KernelKind kernel, const Level& level = {},
            const std::vector<RowPlanes>* planes = nullptr);
  /// Tests points given by their parameters. The `inner` ones are proved solutions.
  void test_points(std::span<const Point> points, const Level& level = {});

  LaneMask alive() const { return known_.alive; }
  LaneMask inner() const { return known_.inner; }
  LaneMask boundary() const { return known_.alive & ~known_.inner; }

  // See `Rule`.
  void bequeath(int lane, OpenRows& rows) const { rule_->bequeath(lane, rows); }
  void bequeath(int lane, std::vector<RowPlanes>& planes) const { hit_count_.bequeath(lane, planes); }
  double merit(int lane) const { return rule_->merit(lane); }
  void relax() { known_.alive &= ~rule_->refute(boundary()); }
  Contraction contract(int lane, std::span<Interval> box);
  double likely(int lane, int axis) const { return rule_->likely(lane, axis); }
  double maximise(int lane, std::span<const double> slopes) { return rule_->maximise(lane, slopes); }

  /// For a lane that is alive and holds a point.
  FeasiblePoint feasible_point(int lane) const;
  const Poll& poll() const { return hit_count_.poll(); }
  const Tally& tally(std::size_t criterion) const { return poll().tallies[criterion]; }
  /// Under a cost only.
  const CostSum::Finding& finding(int lane) const { return cost_sum_->finding(lane); }

  const Criteria& criteria;
  RowTester tester;
  Cells cells;
  /// For long loops that use the test: see `Workers::is_overdue`.
  std::function<bool()> is_overdue = [] { return false; };

 private:
  HitCount hit_count_;
  std::unique_ptr<CostSum> cost_sum_;
  Rule* rule_ = &hit_count_;
  Inclusion known_;
};

}  // namespace hullfit
