#include <gtest/gtest.h>

#include <map>

#include "compiler/codegen/codegen.h"
#include "compiler/rewrite/rewrite.h"
#include "runtime/search/cover/outline.h"
#include "tests/planted/coverage.h"
#include "tests/planted/oracle.h"
#include "tests/unit/cost/explorer.h"

namespace hullfit {
namespace {

using Counts = std::map<std::string, int>;

constexpr double kEffort = 0.0002;
/// Reported costs are rounded once more as they are divided by the scale.
constexpr Interval kRounding{1 - 1e-13, 1 + 1e-13};

/// Compares what a search promises with what the oracle says of sampled points.
class PromiseCheck {
 public:
  PromiseCheck(const PlantedModel& model, const Solution& solution, Random& random, Counts& counts)
      : model_(model),
        solution_(solution),
        oracle_(model),
        explorer_(solution.paving->paving->criteria, random),
        random_(random),
        counts_(counts),
        unit_(Interval::point(solution.scale) * Interval::point(solution.scale) * kRounding) {
    if (solution.clusters.empty() || !solution.clusters.front().confirmed) return;
    best_ = Interval::point(solution.clusters.front().cost.hi) * unit_;
    ceiling_ = best_ + Interval::point(model.cost.delta) * unit_;
  }

  void expect_proofs_are_true() const {
    double least = kInfinity;
    for (const Cluster& cluster : solution_.clusters | std::views::take(3)) {
      EXPECT_EQ(cluster.confirmed, !cluster.proved_boxes.empty());
      for (const Box& box : cluster.proved_boxes) {
        // A box around a root holds a solution, but its centre need not be one.
        const double cost = std::ranges::all_of(box, &Interval::is_point) ? oracle_(centre_of(box)).lo : -kInfinity;
        EXPECT_LE(cost, ceiling_.hi) << "falsely proved " << testing::PrintToString(centre_of(box));
        least = std::min(least, cost);
        ++counts_["proved points"];
      }
    }
    EXPECT_LE(least, best_.hi) << "no point is as cheap as the upper bound says";
    EXPECT_GE(solution_.paving->paving->level().best, best_.lo)
        << "cells were discarded for a point that is not reported";
  }

  void expect_nothing_is_lost() {
    std::vector<Point> points = sample();
    std::vector<double> costs;
    std::erase_if(points, [&](const Point& point) {
      const double cost = oracle_(point).hi;
      if (cost == kInfinity || cost > ceiling_.lo) return true;
      costs.push_back(cost);
      return false;
    });
    const auto clusters = clusters_holding(solution_, points);
    for (std::size_t index = 0; index < points.size(); ++index) {
      SCOPED_TRACE(testing::PrintToString(points[index]));
      ASSERT_TRUE(clusters[index]) << "a solution is lost";
      const Cluster& cluster = solution_.clusters[*clusters[index]];
      EXPECT_LE((Interval{cluster.cost.lo, kInfinity} * unit_).lo, costs[index]);
      for (std::size_t axis = 0; axis < points[index].size(); ++axis)
        EXPECT_TRUE(cluster.parameters[axis].hull.contains(points[index][axis]));
      if (index + 1 == points.size()) {
        EXPECT_TRUE(encloses_product(solution_, *clusters[index], points[index]));
      }
      ++counts_[costs[index] > ceiling_.lo - 0.05 * (ceiling_.lo - best_.lo) ? "points at the edge" : "points inside"];
    }
  }

 private:
  /// Local minima from anywhere, and points beyond those that the search has proved.
  std::vector<Point> sample() {
    std::vector<Point> points{model_.planted, explorer_.cheapest(model_.planted, model_.ranges)};
    for (int start = 0; start < 6; ++start) points.push_back(explorer_.cheapest(model_.sample(random_), model_.ranges));
    for (const Cluster& cluster : solution_.clusters | std::views::take(2)) {
      for (int count = 0; count < 5 && !cluster.samples.empty(); ++count) {
        const Point& start = cluster.samples[random_.below(cluster.samples.size())].parameters;
        Box surroundings;
        Point direction;
        for (std::size_t axis = 0; axis < start.size(); ++axis) {
          const ParameterSummary& parameter = cluster.parameters[axis];
          const double width = std::max(parameter.hull.width(), kTiny);
          surroundings.push_back(intersect(model_.ranges[axis], {start[axis] - width, start[axis] + width}));
          direction.push_back(random_.uniform(0, 1) * std::copysign(1 / width, start[axis] - parameter.best));
        }
        points.push_back(count == 0 ? explorer_.cheapest(start, surroundings)
                                    : explorer_.outermost(start, surroundings, direction, ceiling_.lo));
      }
    }
    return points;
  }

  const PlantedModel& model_;
  const Solution& solution_;
  CostOracle oracle_;
  Explorer explorer_;
  Random& random_;
  Counts& counts_;
  Interval unit_;
  Interval best_ = Interval::point(kInfinity);
  Interval ceiling_ = Interval::point(kInfinity);
};

void count_kinds(const PlantedModel& model, const Solution& solution, Counts& counts) {
  if (solution.stop != StopReason::Finished) ++counts["stopped"];
  if (solution.clusters.empty() || !solution.clusters.front().confirmed) return;
  if (solution.clusters.front().cost.width() < 0.01 * model.cost.delta) ++counts["proved"];
  if (model.cost.degrees_of_freedom > 0) ++counts["unknown scale"];
  for (const Fit& fit : model.description.fits) {
    if (fit.options.method == Method::Poisson) ++counts["poisson"];
    if (fit.options.method == Method::Likelihood) ++counts["likelihood"];
    if (fit.options.clip) ++counts["clip"];
    if (fit.options.covariance) ++counts["covariance"];
  }
}

void check_search(std::uint64_t seed, Counts& counts) {
  SCOPED_TRACE("seed " + std::to_string(seed));
  Random random(seed);
  const PlantedModel model = PlantedModel::make(random, Question::Cost);
  Description description = model.description;
  if (random.one_in(2)) rewrite(description);
  const CompiledModel compiled = jit_compile(std::move(description), widest_vector_width());
  SearchOptions options{.effort = kEffort, .threads = 1};
  if (random.one_in(4)) options.memory_limit = random.pick({100, 1'000, 10'000});
  const Solution solution = search(model.problem(compiled), options);
  PromiseCheck check(model, solution, random, counts);
  check.expect_proofs_are_true();
  check.expect_nothing_is_lost();
  count_kinds(model, solution, counts);
}

// In this model the point that sets the level is among those that its region forgets.
TEST(CostSearch, ReportsThePointThatCellsWereDiscardedFor) {
  Counts counts;
  check_search(320, counts);
  EXPECT_GT(counts["proved points"], 0);
}

TEST(CostSearch, NoSampledPointIsCheaperThanTheBoundOrASolutionOutsideTheLimits) {
  Counts counts;
  for (const std::uint64_t seed : seeds_up_to(60)) check_search(seed, counts);
  for (const char* kind : {"proved points", "points at the edge", "points inside"})
    EXPECT_GT(counts[kind], 100) << kind;
  for (const char* kind : {"stopped", "proved", "unknown scale", "poisson", "likelihood", "clip", "covariance"})
    EXPECT_GT(counts[kind], 1) << kind;
}

TEST(CostSearch, GivesTheSameBitsOnAnyThreadsAndAtAnyWidth) {
  for (const std::uint64_t seed : seeds_up_to(6)) {
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Cost);
    const auto figures = [&](VectorWidth width, int threads) {
      const CompiledModel compiled = jit_compile(model.description, std::min(width, widest_vector_width()));
      return figures_of(search(model.problem(compiled), {.effort = kEffort, .threads = threads}));
    };
    const std::vector<std::uint64_t> expected = figures(VectorWidth::Avx512, 1);
    EXPECT_EQ(figures(VectorWidth::Avx2, 2), expected) << "seed " << seed;
    EXPECT_EQ(figures(VectorWidth::Portable, 7), expected) << "seed " << seed;
  }
}

}  // namespace
}  // namespace hullfit
