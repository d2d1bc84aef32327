#include "runtime/search/proof/inclusion_test.h"

namespace hullfit {
namespace {

/// Splitting a cell, placing its parts and recording them, in the units of `Work`.
constexpr std::uint64_t kCostPerTest = 250;

}  // namespace

InclusionTest::InclusionTest(const Criteria& criteria)
    : criteria(criteria), tester(criteria), cells(criteria.dimension()), hit_count_(criteria, cells, tester) {
  if (!criteria.minimises_cost()) return;
  cost_sum_ = std::make_unique<CostSum>(hit_count_);
  rule_ = cost_sum_.get();
}

void InclusionTest::test(LaneMask lanes, OpenRowsView rows, KernelKind kernel, const Level& level,
                         const std::vector<RowPlanes>* planes) {
  hit_count_.inherit(planes);
  tester.work.boxes += std::popcount(lanes);
  tester.work.cost += kCostPerTest;
  known_ = rule_->test({lanes, cells.unclipped()}, rows, kernel, level);
  known_.inner &= known_.alive;
}

Contraction InclusionTest::contract(int lane, std::span<Interval> box) {
  const Contraction contraction = rule_->contract(lane, box);
  if (contraction == Contraction::Empty) known_.alive &= ~bit(lane);
  return contraction;
}

void InclusionTest::test_points(std::span<const Point> points, const Level& level) {
  LaneMask within = first_lanes(points.size());
  for (int lane = 0; lane < kLanes; ++lane) {
    const Point& point = points[std::min<std::size_t>(lane, points.size() - 1)];
    for (int axis = 0; axis < criteria.dimension(); ++axis) {
      const Interval& range = criteria.sure_ranges[axis];
      const bool is_inside = criteria.is_fixed(axis) || range.contains(point[axis]);
      if (!is_inside) within &= ~bit(lane);
      cells.set(lane, axis, criteria.is_fixed(axis) ? range : Interval::point(is_inside ? point[axis] : range.lo));
    }
  }
  cells.place_unsheared();
  test(within, criteria.all_rows, KernelKind::Natural, level);
}

FeasiblePoint InclusionTest::feasible_point(int lane) const {
  FeasiblePoint found{cells.parameters(lane), merit(lane), has(inner(), lane)};
  // The search's ranges are rounded outward; a solution must lie within them as they were written.
  for (const int axis : criteria.free_axes)
    found.proved = found.proved && criteria.sure_ranges[axis].contains(found.box[axis]);
  return found;
}

}  // namespace hullfit
