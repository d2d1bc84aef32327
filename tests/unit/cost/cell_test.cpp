#include <gtest/gtest.h>

#include <map>

#include "compiler/codegen/codegen.h"
#include "tests/planted/oracle.h"
#include "tests/unit/cost/explorer.h"

namespace hullfit {
namespace {

using Counts = std::map<std::string, int>;

Cuts random_cuts(Random& random, int dimension) {
  Cuts cuts{.count = static_cast<std::uint8_t>(random.below(4))};
  for (std::uint8_t& axis : cuts.axes) axis = random.below(dimension);
  return cuts;
}

/// Compares all that the inclusion test says of one cell with what the oracle says of points in it.
class CellCheck {
 public:
  CellCheck(const PlantedModel& model, const Criteria& criteria, Random& random, Counts& counts)
      : model_(model),
        oracle_(model),
        inclusion_(criteria),
        explorer_(criteria, random),
        random_(random),
        counts_(counts) {}

  void run() {
    const Point centre = random_.one_in(3) ? model_.sample(random_) : model_.planted;
    const Box whole = model_.box_around(centre, random_);
    const Cuts cuts = random_cuts(random_, inclusion_.criteria.dimension());
    inclusion_.cells.split({}, whole, cuts);
    inclusion_.cells.place_unsheared();
    Box thin(centre.size());
    std::ranges::transform(centre, thin.begin(), Interval::point);
    lane_ = std::countr_zero(Frame().parts_touching(whole, cuts, thin));
    cell_ = inclusion_.cells.box(lane_);

    const Point cheapest = explorer_.cheapest(centre, cell_);
    points_.clear();
    const Interval least = add_point(cheapest);
    if (!least.is_finite()) return;
    level_.delta = random_.pick({1.0, 4.0, 1e3});
    level_.best = (least - Interval::point(level_.delta * random_.pick({0.0, 0.0, 0.9, 1.0}))).hi;
    Point anywhere;
    anywhere.reserve(cell_.size());
    for (const Interval& edge : cell_) anywhere.push_back(random_.point_in(edge));
    add_point(anywhere);

    inclusion_.test(cuts.lanes(), inclusion_.criteria.all_rows, KernelKind::Natural, level_);
    check_verdict();
    inclusion_.test(cuts.lanes(), inclusion_.criteria.all_rows, KernelKind::Linear, level_);
    if (has(inclusion_.alive(), lane_)) {
      check_maximum(cheapest);
      check_verdict();
      check_contraction(cheapest);
    }
    check_verdict();
  }

 private:
  struct PricedPoint {
    Point point;
    Interval cost;
  };

  Interval add_point(const Point& point) { return points_.emplace_back(point, oracle_(point)).cost; }
  bool is_solution(const PricedPoint& each) const { return each.cost.hi <= level_.ceiling(); }

  void check_verdict() {
    for (const PricedPoint& each : points_) {
      SCOPED_TRACE(testing::PrintToString(each.point));
      if (is_solution(each)) {
        ASSERT_TRUE(has(inclusion_.alive(), lane_)) << "a solution is lost";
        ++counts_["solutions"];
      }
      const double bound = inclusion_.finding(lane_).bound;
      EXPECT_LE(std::min(bound, level_.ceiling()), each.cost.hi);
      if (bound > each.cost.hi - 0.01 * level_.delta) ++counts_["tight bounds"];
      if (!has(inclusion_.inner(), lane_)) continue;
      EXPECT_LE(each.cost.lo, -inclusion_.merit(lane_));
      EXPECT_LE(each.cost.lo, level_.ceiling());
      ++counts_["inner points"];
    }
  }

  /// Looks for the solution furthest in a direction from where the relaxation has it, and from the cheapest point.
  void add_outermost(const Point& cheapest, const Point& direction) {
    Point likely = cheapest;
    for (const int axis : inclusion_.criteria.free_axes) {
      const double way = 0.98 * (inclusion_.likely(lane_, axis) - cheapest[axis]);
      if (std::isfinite(way)) likely[axis] = std::clamp(cheapest[axis] + way, cell_[axis].lo, cell_[axis].hi);
    }
    const bool is_under = add_point(likely).hi <= level_.ceiling();
    add_point(explorer_.outermost(is_under ? likely : cheapest, cell_, direction, level_.ceiling()));
  }

  void check_maximum(const Point& cheapest) {
    const Cells& cells = inclusion_.cells;
    Point slopes(cell_.size());
    Point direction(cell_.size());
    for (const int axis : inclusion_.criteria.free_axes) {
      if (cells.radius(lane_, axis) == 0) continue;
      slopes[axis] = random_.pick({0.0, 1.0, -1.0, random_.uniform(-1e3, 1e3)});
      direction[axis] = slopes[axis] / cells.radius(lane_, axis);
    }
    const double most = inclusion_.maximise(lane_, slopes);
    add_outermost(cheapest, direction);
    for (const PricedPoint& each : points_ | std::views::filter([&](const auto& any) { return is_solution(any); })) {
      Interval value;
      for (int axis = 0; axis < std::ssize(slopes); ++axis) {
        if (slopes[axis] == 0) continue;
        const Interval offset = Interval::point(each.point[axis]) - Interval::point(cells.middle(lane_, axis));
        value = value + Interval::point(slopes[axis]) * offset / Interval::point(cells.radius(lane_, axis));
      }
      EXPECT_LE(value.lo, most);
      if (most < kInfinity) ++counts_["maxima"];
    }
  }

  void check_contraction(const Point& cheapest) {
    Box box = cell_;
    if (inclusion_.contract(lane_, box) != Contraction::Contracted) return;
    for (std::size_t axis = 0; axis < box.size(); ++axis) {
      if (box[axis] == cell_[axis]) continue;
      Point direction(box.size());
      direction[axis] = box[axis].hi < cell_[axis].hi && (box[axis].lo == cell_[axis].lo || random_.one_in(2)) ? 1 : -1;
      add_point(explorer_.outermost(cheapest, cell_, direction, level_.ceiling()));
      ++counts_["contracted edges"];
    }
    for (const PricedPoint& each : points_) {
      for (std::size_t axis = 0; axis < box.size() && is_solution(each); ++axis)
        EXPECT_TRUE(box[axis].contains(each.point[axis])) << "contraction loses " << testing::PrintToString(each.point);
    }
  }

  const PlantedModel& model_;
  CostOracle oracle_;
  InclusionTest inclusion_;
  Explorer explorer_;
  Random& random_;
  Counts& counts_;
  int lane_ = 0;
  Box cell_;
  Level level_;
  std::vector<PricedPoint> points_;
};

void check_cells(const PlantedModel& model, const CompiledModel& compiled, int cells, Random& random, Counts& counts) {
  const Criteria criteria(model.problem(compiled));
  CellCheck check(model, criteria, random, counts);
  for (int cell = 0; cell < cells; ++cell) check.run();
}

TEST(CostOfCell, BoundsAndContractionsHoldAtSampledPoints) {
  Counts counts;
  for (const std::uint64_t seed : seeds_up_to(150)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Cost, random.pick({1, 3, 3, 6, 9}));
    check_cells(model, interpreted(model.description), 3, random, counts);
  }
  for (const char* kind : {"solutions", "tight bounds", "inner points", "maxima", "contracted edges"})
    EXPECT_GT(counts[kind], 100) << kind;
}

TEST(CostOfCell, HoldsWhenALargeTableIsTriedOnSubsets) {
  Counts counts;
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Cost, 2100);
    check_cells(model, jit_compile(model.description, widest_vector_width()), 1, random, counts);
  }
  EXPECT_GT(counts["solutions"], 3);
}

/// All that the kernels of a model's costs write for the parts of a box.
std::vector<double> terms_on(const PlantedModel& model, const CompiledModel& compiled, BoxView box, const Cuts& cuts) {
  const Criteria criteria(model.problem(compiled));
  InclusionTest inclusion(criteria);
  inclusion.cells.split({}, box, cuts);
  inclusion.cells.place_unsheared();
  inclusion.cells.linearise();
  std::vector<double> terms;
  for (const CostFit& fit : criteria.costs) {
    for (const KernelKind kind : {KernelKind::Natural, KernelKind::Linear}) {
      std::vector<Lanes> fields(fit.rows.size() * fit.rows.plan.output_size(kind));
      inclusion.tester.evaluate(fit.rows, kind, inclusion.cells, std::span(criteria.row_numbers).first(fit.rows.size()),
                                1, fields.data());
      for (const Lanes& field : fields) terms.insert(terms.end(), field.values, field.values + kLanes);
    }
  }
  return terms;
}

TEST(CostKernels, GeneratedOnesGiveTheInterpretersValues) {
  for (const std::uint64_t seed : seeds_up_to(18)) {
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, Question::Cost, 5);
    const VectorWidth width = std::array{VectorWidth::Portable, VectorWidth::Avx2, VectorWidth::Avx512}[seed % 3];
    const CompiledModel generated = jit_compile(model.description, std::min(width, widest_vector_width()));
    for (int trial = 0; trial < 6; ++trial) {
      const Box box = model.box_around(model.sample(random), random);
      const Cuts cuts = random_cuts(random, static_cast<int>(box.size()));
      ASSERT_EQ(terms_on(model, generated, box, cuts), terms_on(model, interpreted(model.description), box, cuts))
          << "seed " << seed;
    }
  }
}

}  // namespace
}  // namespace hullfit
