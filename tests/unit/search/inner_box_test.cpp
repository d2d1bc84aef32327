#include "runtime/search/summary/inner_box.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "compiler/codegen/codegen.h"
#include "runtime/search/cover/outline.h"
#include "runtime/search/proof/inner_part.h"
#include "tests/planted/oracle.h"
#include "tests/unit/search/constraints.h"

namespace hullfit {
namespace {

constexpr const char* kPlane = "param a in [-2, 2]\nparam b in [-2, 2]\n";

bool never() { return false; }

double volume_of(const Box& box) {
  double volume = box.empty() ? 0 : 1;
  for (const Interval& edge : box) volume *= edge.width();
  return volume;
}

/// One for each cluster.
std::vector<Box> inner_boxes(const std::string& text, bool (*must_stop)() = never) {
  const Constraints model(text);
  const Solution solution = search(model.problem(), {.effort = 0.003});
  std::vector<Box> boxes(solution.clusters.size());
  for (std::size_t index = 0; index < boxes.size(); ++index)
    boxes[index] = find_inner_box(solution, index, 1, must_stop);
  return boxes;
}

TEST(InnerBox, IsNearlyTheLargestThereIs) {
  const std::pair<std::string, double> largest[] = {
      {"require a^2 + b^2 <= 1", 2},
      {"require a >= 0 and b >= 0 and a + 2*b <= 1", 0.125},
      {"require a^2 + 1.9*a*b + b^2 <= 0.1", 0.4 / 3.9},
      {"require (a >= 0 and b >= 0) and (a <= 0.5 or b <= 0.25)", 1},
      {"require (a - 0.5)^2 + b^2 >= 1e-6", 2.499 * 4},
      {"param c in [-2, 2]\nrequire a^2 + (10*b)^2 + c^2 <= 1", 0.8 / std::pow(3, 1.5)},
  };
  for (const auto& [requirement, volume] : largest) {
    const double found = volume_of(inner_boxes(kPlane + requirement).at(0));
    EXPECT_LE(found, volume) << requirement;
    EXPECT_GT(found, 0.98 * volume) << requirement;
  }
}

TEST(InnerBox, IsLargeInManyDimensions) {
  constexpr int kSize = 12;
  std::string text;
  std::string sum = "0";
  for (int index = 0; index < kSize; ++index) {
    text += fmt::format("param p{} in [0, 20]\n", index);
    sum += fmt::format(" + p{}", index);
  }
  const double found = volume_of(inner_boxes(fmt::format("{}require {} <= {}", text, sum, kSize)).at(0));
  EXPECT_LE(found, 1);
  EXPECT_GT(std::pow(found, 1.0 / kSize), 0.95);
}

TEST(InnerBox, LiesInItsOwnCluster) {
  const std::vector<Box> boxes = inner_boxes(kPlane + std::string("require abs(a + b - 1) >= 0.2"));
  ASSERT_EQ(boxes.size(), 2U);
  EXPECT_LE(boxes[0].at(0).hi + boxes[0].at(1).hi, 0.8);
  EXPECT_GE(boxes[1].at(0).lo + boxes[1].at(1).lo, 1.2);
}

TEST(InnerBox, SpansAnIdleParameterWithinItsRangeAsWritten) {
  const Box box =
      inner_boxes("param a in [-2, 2]\nparam idle in [0.1, 0.3]\nparam held in [3, 3]\nrequire a^2 <= held").at(0);
  ASSERT_EQ(box.size(), 3U);
  EXPECT_NEAR(box[0].hi, std::sqrt(3), 0.005);
  EXPECT_EQ(box[1], (Interval{0.1, 0.3})) << "these doubles lie just inside the decimals";
  EXPECT_EQ(box[2], Interval::point(3));
}

TEST(InnerBox, IsAbsentFromASetWithoutVolume) {
  EXPECT_TRUE(inner_boxes(kPlane + std::string("require a^2 + b^2 = 1")).at(0).empty());
  EXPECT_TRUE(inner_boxes(kPlane + std::string("require a = 0")).at(0).empty());
}

TEST(InnerBox, IsSmallerButStillProvedAfterAStop) {
  const Box box = inner_boxes(kPlane + std::string("require a^2 + b^2 <= 1"), [] { return true; }).at(0);
  ASSERT_FALSE(box.empty());
  EXPECT_LE(std::hypot(box[0].magnitude(), box[1].magnitude()), 1);
}

/// Returns whether there is a box.
bool expect_only_solutions(const PlantedModel& model, const Level& level, const Box& box, Random& random) {
  const CostOracle cost_of(model);
  for (int sample = 0; sample < 12 && !box.empty(); ++sample) {
    Point point;
    point.reserve(box.size());
    for (const Interval& edge : box)
      point.push_back(sample % 3 > 0 ? random.pick({edge.lo, edge.hi}) : random.point_in(edge));
    EXPECT_TRUE(model.description.minimises_cost() ? cost_of(point).lo <= level.ceiling()
                                                   : is_solution(model, point) != Proof::No)
        << testing::PrintToString(point);
  }
  return !box.empty();
}

TEST(InnerBox, HoldsOnlySolutionsOfRandomModels) {
  int found = 0;
  int cut_down = 0;
  for (const std::uint64_t seed : seeds_up_to(20)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const PlantedModel model = PlantedModel::make(random, seed % 2 == 0 ? Question::Hits : Question::Cost, 6);
    const CompiledModel compiled = jit_compile(model.description, widest_vector_width());
    const Solution solution = search(model.problem(compiled), {.effort = 0.0002});
    if (solution.clusters.empty()) continue;
    const Paving& paving = *solution.paving->paving;
    const Box box = find_inner_box(solution, 0, 0.01, never);
    if (!expect_only_solutions(model, paving.level(), box, random)) continue;
    ++found;
    InclusionTest inclusion(paving.criteria);
    for (int tests : {3, 30, 300}) {
      const InnerPart part =
          prove_inner_part(inclusion, paving.level(), surroundings_of(box), [&] { return tests-- > 0; });
      if (expect_only_solutions(model, paving.level(), part.box, random)) ++cut_down;
    }
  }
  EXPECT_GT(found, 10);
  EXPECT_GT(cut_down, 15);
}

}  // namespace
}  // namespace hullfit
