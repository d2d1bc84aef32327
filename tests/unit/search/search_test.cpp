#include <gtest/gtest.h>

#include <map>

#include "compiler/codegen/codegen.h"
#include "tests/planted/coverage.h"
#include "tests/planted/oracle.h"
#include "tests/unit/search/constraints.h"

namespace hullfit {
namespace {

using Counts = std::map<std::string, int>;

constexpr double kEffort = 0.0002;

void expect_cluster_holds(const PlantedModel& model, const Cluster& cluster, const Point& point) {
  for (std::size_t axis = 0; axis < point.size(); ++axis)
    EXPECT_TRUE(cluster.parameters[axis].hull.contains(point[axis]));
  for (std::size_t fit = 0; fit < model.data.size(); ++fit) {
    const std::vector<Proof> hits = row_hits(model, fit, point);
    for (std::size_t row = 0; row < hits.size(); ++row) {
      EXPECT_FALSE(cluster.rows[fit][row] == RowState::Never && hits[row] == Proof::Yes) << "row " << row;
      EXPECT_FALSE(cluster.rows[fit][row] == RowState::Always && hits[row] == Proof::No) << "row " << row;
    }
  }
}

/// Returns how many solutions were found to look for.
std::size_t expect_nothing_lost(const PlantedModel& model, const Solution& solution, Random& random) {
  std::vector<Point> points{model.planted};
  while (points.size() < (model.data.front().size() > 100 ? 10 : 40)) points.push_back(model.sample(random));
  std::erase_if(points, [&](const Point& point) { return is_solution(model, point) != Proof::Yes; });
  const auto clusters = clusters_holding(solution, points);
  for (std::size_t index = 0; index < points.size(); ++index) {
    EXPECT_TRUE(clusters[index]) << "lost " << testing::PrintToString(points[index]);
    if (!clusters[index] || index >= 3) continue;
    expect_cluster_holds(model, solution.clusters[*clusters[index]], points[index]);
    EXPECT_TRUE(encloses_product(solution, *clusters[index], points[index]));
  }
  return points.size();
}

void expect_proofs_are_true(const PlantedModel& model, const Solution& solution, Random& random, Counts& counts) {
  std::size_t inner_boxes = 0;
  for_each_box(solution, [&](const PavingBox& box) {
    if (box.slanted) ++counts["slanted cells"];
    if (!box.inner || !std::has_single_bit(++inner_boxes)) return;
    Point point(box.centre.begin(), box.centre.end());
    for (std::size_t axis = 0; axis < point.size() && !box.slanted; ++axis)
      point[axis] = random.point_in(box.limits[axis]);
    EXPECT_NE(is_solution(model, point), Proof::No) << "an inner box holds a point that is no solution";
    ++counts["inner points"];
  });
  for (const Cluster& cluster : solution.clusters | std::views::take(2)) {
    for (const Box& box : cluster.proved_boxes | std::views::take(3)) {
      if (!std::ranges::all_of(box, &Interval::is_point)) continue;
      EXPECT_NE(is_solution(model, centre_of(box)), Proof::No) << "a proved point is no solution";
      ++counts["proved points"];
    }
  }
}

void count_kinds(const PlantedModel& planted, int solutions, Counts& counts) {
  const Description& model = planted.description;
  counts["solutions"] += solutions;
  if (model.fits.size() > 1) counts["several fits"] += solutions;
  if (!model.requirements.empty()) counts["requirements"] += solutions;
  if (planted.data.front().size() > 100) counts["many rows"] += solutions;
  if (model.variables.front().is_uncertain()) counts["uncertain x"] += solutions;
  if (!model.variables[model.graph[model.fits.front().written.front().left].index].is_uncertain())
    counts["implicit"] += solutions;
}

TEST(Search, LosesNoSampledSolutionOfRandomFits) {
  Counts counts;
  for (const std::uint64_t seed : seeds_up_to(60)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Hits);
    const CompiledModel compiled = jit_compile(model.description, widest_vector_width());
    SearchOptions options{.tolerance = 0.05, .effort = kEffort, .threads = 1};
    if (random.one_in(5)) options.memory_limit = random.pick({1'000, 30'000});
    const Solution solution = search(model.problem(compiled), options);
    const std::size_t solutions = expect_nothing_lost(model, solution, random);
    expect_proofs_are_true(model, solution, random, counts);
    EXPECT_FALSE(solutions > 0 && probe(model.problem(compiled), options).outcome == Probe::Outcome::None);
    count_kinds(model, static_cast<int>(solutions), counts);
    if (solution.stop == StopReason::MemoryLimit) counts["stopped"] += static_cast<int>(solutions);
  }
  EXPECT_GT(counts["solutions"], 200);
  for (const char* kind : {"inner points", "proved points", "slanted cells"}) EXPECT_GT(counts[kind], 50) << kind;
  for (const char* kind : {"stopped", "several fits", "requirements", "many rows", "uncertain x", "implicit"})
    EXPECT_GT(counts[kind], 5) << kind;
}

TEST(Search, GivesTheSameBitsOnAnyThreadsAndAtAnyWidth) {
  for (const std::uint64_t seed : seeds_up_to(8)) {
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Hits);
    const auto figures = [&](VectorWidth width, int threads) {
      const CompiledModel compiled = jit_compile(model.description, std::min(width, widest_vector_width()));
      return figures_of(search(model.problem(compiled), {.tolerance = 0.05, .effort = kEffort, .threads = threads}));
    };
    const std::vector<std::uint64_t> expected = figures(VectorWidth::Avx512, 1);
    EXPECT_EQ(figures(VectorWidth::Avx2, 2), expected) << "seed " << seed;
    EXPECT_EQ(figures(VectorWidth::Portable, 7), expected) << "seed " << seed;
  }
}

TEST(Search, SaysWhenItLacksTheEffortToLookForGaps) {
  const Constraints two_halves(
      "param a in [-1, 1]\nparam b in [-1, 1]\nparam c in [-1, 1]\n"
      "require abs(a + b^2 + c^3 - 0.3) >= 0.1");
  int with_tight_limits = 0;
  for (const double effort : {1e-9, 1e-5, 1e-4, 1e-3}) {
    const Solution solution = search(two_halves.problem(), {.effort = effort});
    if (solution.clusters.size() > 1) continue;
    EXPECT_TRUE(solution.clusters.at(0).may_have_gaps) << "effort " << effort;
    if (!solution.clusters.at(0).loose_hull) ++with_tight_limits;
  }
  EXPECT_GT(with_tight_limits, 0) << "then nothing else warns";

  const Solution thorough = search(two_halves.problem(), {});
  ASSERT_EQ(thorough.clusters.size(), 2U);
  EXPECT_FALSE(thorough.clusters[0].may_have_gaps || thorough.clusters[1].may_have_gaps);
}

}  // namespace
}  // namespace hullfit
