// The relaxation of hits, and preconditioning, against solutions at the very edge of the solution set.

#include <gtest/gtest.h>

#include <map>
#include <numeric>

#include "runtime/search/cover/paving.h"
#include "tests/planted/oracle.h"

namespace hullfit {
namespace {

using Counts = std::map<std::string, int>;

Box as_box(const Point& point) {
  Box box(point.size());
  std::ranges::transform(point, box.begin(), Interval::point);
  return box;
}

/// The last solutions on some rays from the planted point. The kernels find them, and the oracle confirms them.
std::vector<Point> outer_solutions(const PlantedModel& model, const Criteria& criteria, Random& random) {
  if (is_solution(model, model.planted) != Proof::Yes) return {};
  InclusionTest inclusion(criteria);
  std::vector<Point> inside(kLanes, model.planted);
  std::vector<Point> outside(kLanes);
  std::ranges::generate(outside, [&] { return model.sample(random); });
  for (int halving = 0; halving < 24; ++halving) {
    std::vector<Point> middles = inside;
    for (int lane = 0; lane < kLanes; ++lane)
      std::ranges::transform(inside[lane], outside[lane], middles[lane].begin(),
                             [](double a, double b) { return std::midpoint(a, b); });
    inclusion.test_points(middles);
    for (int lane = 0; lane < kLanes; ++lane) (has(inclusion.inner(), lane) ? inside : outside)[lane] = middles[lane];
  }
  std::erase_if(inside, [&](const Point& point) { return is_solution(model, point) != Proof::Yes; });
  return inside;
}

std::vector<double> random_shear(Random& random, int size) {
  std::vector<double> shear(size * size);
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < row; ++column)
      shear[row * size + column] = random.uniform(-1, 1) * random.pick({0.0, 1.0, 1.0, 1e3});
    shear[row * size + row] = 1;
  }
  return shear;
}

void expect_relaxation_keeps(const PlantedModel& model, const Point& solution, InclusionTest& inclusion, Random& random,
                             Counts& counts) {
  const int size = inclusion.criteria.dimension();
  Frame frame{.clip = model.ranges};
  if (random.one_in(2)) frame.shear = random_shear(random, size);
  const Box place = frame.coordinates_of(as_box(solution));
  Box cell = model.box_around(solution, random);
  for (int axis = 0; axis < size && frame.is_sheared(); ++axis)
    cell[axis] = place[axis] + (cell[axis] - Interval::point(solution[axis]));
  inclusion.cells.split(frame, cell, {});
  inclusion.test(inclusion.cells.place(frame) & 1, inclusion.criteria.all_rows, KernelKind::Linear);
  inclusion.relax();
  ASSERT_NE(inclusion.alive(), 0);
  if (inclusion.inner() != 0) return;

  Point slopes(size);
  Interval value;
  inclusion.cells.linearise();
  for (int axis = 0; axis < size; ++axis) {
    if (inclusion.cells.radius(0, axis) == 0) continue;
    slopes[axis] = random.uniform(0, 1) * (solution[axis] - model.planted[axis]) * inclusion.cells.radius(0, axis);
    const Interval offset = place[axis] - Interval::point(inclusion.cells.middle(0, axis));
    value = value + Interval::point(slopes[axis]) * offset / Interval::point(inclusion.cells.radius(0, axis));
  }
  const double most = inclusion.maximise(0, slopes);
  EXPECT_LE(value.lo, most);
  if (most < kInfinity) ++counts["maxima"];

  const Contraction contraction = inclusion.contract(0, cell);
  ASSERT_NE(contraction, Contraction::Empty);
  EXPECT_TRUE(touches(cell, place));
  if (contraction == Contraction::Contracted) ++counts[frame.is_sheared() ? "sheared contractions" : "contractions"];
}

TEST(Contractor, KeepsTheOutermostSolutions) {
  Counts counts;
  for (const std::uint64_t seed : seeds_up_to(120)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Hits, random.pick({3, 6, 12}));
    const CompiledModel compiled = interpreted(model.description);
    const Criteria criteria(model.problem(compiled));
    InclusionTest inclusion(criteria);
    for (const Point& solution : outer_solutions(model, criteria, random)) {
      for (int trial = 0; trial < 3; ++trial) expect_relaxation_keeps(model, solution, inclusion, random, counts);
    }
  }
  for (const char* kind : {"maxima", "contractions", "sheared contractions"}) EXPECT_GT(counts[kind], 50) << kind;
}

/// Splits every boundary cell, for a few splits in all.
void refine_a_little(Paving& paving, Workers& workers) {
  std::vector<Refinement> refinements;
  for (Region& region : paving.regions()) {
    const Demand demand{
        .largest_volume = 0, .extent = region.extent().frame_box, .relaxes = true, .contracts = true, .allowance = 10};
    refinements.push_back({&region, demand, paving.wanted_patches(region, demand, region.patches(), workers)});
  }
  paving.refine(refinements, workers, [] { return true; });
  paving.regroup(refinements, workers);
}

bool covers(Paving& paving, const Point& point) {
  return std::ranges::any_of(paving.regions(), [&](const Region& region) {
    const Frame& frame = paving.frame_of(region);
    bool is_found = false;
    paving.tree().visit_touching(frame, paving.subpaving_of(region).root, frame.coordinates_of(as_box(point)),
                                 [&](std::uint32_t node, int lane) {
                                   is_found = is_found || paving.tree()[node].children[lane] == region.label();
                                 });
    return is_found && touches(region.extent().hull, as_box(point));
  });
}

TEST(Preconditioning, LosesNoSolutionWhateverTheShear) {
  int sheared_solutions = 0;
  for (const std::uint64_t seed : seeds_up_to(50)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Hits, 4);
    const CompiledModel compiled = interpreted(model.description);
    Paving paving(model.problem(compiled));
    const SearchOptions options{.threads = 1};
    Workers workers(paving.criteria, options);
    const std::vector<Point> solutions = outer_solutions(model, paving.criteria, random);
    if (solutions.empty()) continue;
    paving.start(random.one_in(2), workers);
    for (int generation = 0; generation < 3; ++generation) {
      refine_a_little(paving, workers);
      for (const Point& solution : solutions) ASSERT_TRUE(covers(paving, solution)) << "generation " << generation;
      if (paving.frame_of(paving.region(0)).is_sheared()) sheared_solutions += std::ssize(solutions);
      std::vector<double> shear = random_shear(random, paving.criteria.dimension());
      if (random.one_in(6)) shear[random.below(shear.size())] = random.pick({kUndefined, kInfinity, 1e300, 0.0});
      paving.precondition(paving.region(random.below(paving.region_count())), std::move(shear), workers);
    }
  }
  EXPECT_GT(sheared_solutions, 100);
}

}  // namespace
}  // namespace hullfit
