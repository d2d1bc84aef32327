#include <gtest/gtest.h>

#include <cstdlib>

#include "compiler/codegen/codegen.h"
#include "tests/unit/search/random_fit.h"

namespace hullfit {
namespace {

constexpr int kSamples = 40;

/// HULLFIT_SEEDS=FIRST:LAST hunts further than the usual run does.
std::pair<std::uint64_t, std::uint64_t> seeds() {
  const char* text = std::getenv("HULLFIT_SEEDS");
  if (text == nullptr) return {0, 60};
  char* colon = nullptr;
  const std::uint64_t first = std::strtoull(text, &colon, 10);
  return {first, std::strtoull(colon + 1, nullptr, 10)};
}

bool holds(const PavingBox& box, const Point& point) {
  const std::size_t size = point.size();
  for (std::size_t axis = 0; axis < size; ++axis) {
    if (!box.limits[axis].contains(point[axis])) return false;
  }
  // The edges are lower triangular. They and the centre are rounded, so the cell's faces are only known so well.
  std::vector<double> along(size);
  std::vector<double> doubt(size);
  for (std::size_t row = 0; row < size && box.slanted; ++row) {
    double rest = point[row] - box.centre[row];
    double error = 1e-11 * (1 + std::abs(point[row]));
    for (std::size_t column = 0; column < row; ++column) {
      rest -= box.edges[row * size + column] * along[column];
      error += std::abs(box.edges[row * size + column]) * doubt[column];
    }
    const double edge = box.edges[row * size + row];
    if (std::abs(rest) > edge + error) return false;
    along[row] = edge > 0 ? rest / edge : 0;
    doubt[row] = edge > 0 ? error / edge : 0;
  }
  return true;
}

struct Tally {
  int solutions = 0;
  int inner_points = 0;
  int slanted_searches = 0;
  int stopped_searches = 0;
};

void expect_cluster_holds(const RandomFit& fit, const Solution& solution, std::size_t index, const Point& point) {
  const Cluster& cluster = solution.clusters[index];
  for (std::size_t axis = 0; axis < point.size(); ++axis)
    EXPECT_TRUE(cluster.parameters[axis].hull.contains(point[axis]));
  const std::vector<int> rows = fit.row_verdicts(point);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    EXPECT_FALSE(cluster.rows[0][row] == RowState::Never && rows[row] > 0) << "row " << row;
    EXPECT_FALSE(cluster.rows[0][row] == RowState::Always && rows[row] < 0) << "row " << row;
  }
}

void expect_formula_is_enclosed(const RandomFit& fit, const Solution& solution, std::size_t cluster,
                                const Point& point) {
  Graph graph = fit.description.graph;
  const int last = static_cast<int>(point.size()) - 1;
  const NodeId product = graph.make(Op::Mul, graph.leaf(Op::Parameter, 0), graph.leaf(Op::Parameter, last));
  const Interval value = Interval::point(point.front()) * Interval::point(point.back());
  EXPECT_TRUE(enclose_over(solution, cluster, graph, product, {}).hull.touches(value));
}

void expect_nothing_lost(const RandomFit& fit, const Solution& solution, Random& random, Tally& tally) {
  std::vector<Point> solutions;
  const auto consider = [&](const Point& point) {
    if (fit.verdict(point) > 0) solutions.push_back(point);
  };
  consider(fit.planted);
  for (int sample = 0; sample < kSamples; ++sample) consider(fit.sample(random));
  std::vector<std::optional<std::size_t>> clusters(solutions.size());
  std::size_t inner_boxes = 0;
  bool is_slanted = false;
  for_each_box(solution, [&](const PavingBox& box) {
    for (std::size_t index = 0; index < solutions.size(); ++index) {
      if (holds(box, solutions[index])) clusters[index] = box.cluster;
    }
    is_slanted = is_slanted || box.slanted;
    if (!box.inner || !std::has_single_bit(++inner_boxes)) return;
    Point point(box.centre.begin(), box.centre.end());
    for (std::size_t axis = 0; axis < point.size() && !box.slanted; ++axis)
      point[axis] = random.point_in(box.limits[axis]);
    EXPECT_GE(fit.verdict(point), 0) << "an inner box holds a point that is no solution";
    ++tally.inner_points;
  });
  for (std::size_t index = 0; index < solutions.size(); ++index) {
    ASSERT_TRUE(clusters[index]) << "lost " << testing::PrintToString(solutions[index]);
    if (index < 4) expect_cluster_holds(fit, solution, *clusters[index], solutions[index]);
    if (index == 1) expect_formula_is_enclosed(fit, solution, *clusters[index], solutions[index]);
  }
  tally.solutions += static_cast<int>(solutions.size());
  tally.slanted_searches += is_slanted ? 1 : 0;
}

TEST(Search, LosesNoSampledSolutionOfRandomFits) {
  Tally tally;
  for (std::uint64_t seed = seeds().first; seed < seeds().second; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const std::optional<RandomFit> fit = RandomFit::make(seed);
    if (!fit) continue;
    Random random(seed);
    const CompiledModel model = jit_compile(fit->description, widest_vector_width());
    SearchOptions options{.tolerance = 0.05, .effort = 0.0005};
    if (random.one_in(5)) options.memory_limit = random.pick({1'000, 30'000});
    const Solution solution = search(fit->problem(model), options);
    expect_nothing_lost(*fit, solution, random, tally);
    tally.stopped_searches += solution.stop == StopReason::MemoryLimit ? 1 : 0;
    if (fit->verdict(fit->planted) > 0) {
      EXPECT_NE(probe(fit->problem(model), options).outcome, Probe::Outcome::None);
    }
  }
  EXPECT_GT(tally.solutions, 200);
  EXPECT_GT(tally.inner_points, 50);
  EXPECT_GT(tally.slanted_searches, 0);
  EXPECT_GT(tally.stopped_searches, 0);
}

std::vector<double> figures_of(const Solution& solution) {
  std::vector<double> figures{static_cast<double>(solution.boxes_tested)};
  for (const Cluster& cluster : solution.clusters) {
    figures.insert(figures.end(), {cluster.volume_lower, cluster.volume_upper, static_cast<double>(cluster.hits)});
    for (const ParameterSummary& each : cluster.parameters) {
      figures.insert(figures.end(),
                     {each.hull.lo, each.hull.hi, each.moments.mean, each.moments.sd, each.by_hits.mean, each.best});
    }
  }
  return figures;
}

TEST(Search, GivesTheSameBitsOnAnyThreadsAndAtAnyWidth) {
  for (std::uint64_t seed = 100; seed < 110; ++seed) {
    const std::optional<RandomFit> fit = RandomFit::make(seed);
    if (!fit) continue;
    const auto figures = [&](VectorWidth width, int threads) {
      const CompiledModel model = jit_compile(fit->description, std::min(width, widest_vector_width()));
      return figures_of(search(fit->problem(model), {.tolerance = 0.05, .effort = 0.0005, .threads = threads}));
    };
    const std::vector<double> expected = figures(VectorWidth::Avx512, 1);
    EXPECT_EQ(figures(VectorWidth::Avx2, 2), expected) << "seed " << seed;
    EXPECT_EQ(figures(VectorWidth::Portable, 7), expected) << "seed " << seed;
  }
}

}  // namespace
}  // namespace hullfit
