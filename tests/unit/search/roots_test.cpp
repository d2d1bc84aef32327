#include "runtime/search/proof/roots.h"

#include <gtest/gtest.h>

#include "runtime/reference/point_value.h"
#include "tests/planted/planted_model.h"
#include "tests/unit/search/constraints.h"

namespace hullfit {
namespace {

std::optional<FeasiblePoint> root_near(const Problem& problem, const Point& point) {
  const Criteria criteria(problem);
  InclusionTest inclusion(criteria);
  return prove_root_near(inclusion, point, criteria.ranges);
}

std::optional<FeasiblePoint> root_near(const std::string& requirements, const Point& point) {
  const std::string text = "param a in [0, 2]\nparam b in [0, 2]\n" + requirements;
  const CompiledModel model = interpreted(describe_model({"model.fit", text}, {.rewrite = false}));
  return root_near({.model = &model}, point);
}

TEST(Roots, AreProvedWhereNoDoubleIsOne) {
  const long double root_of_two = std::sqrt(2.0L);
  const auto root = root_near("require a^2 = 2\nrequire a*b = 1", {1.41421356237, 0.70710678119});
  ASSERT_TRUE(root);
  EXPECT_TRUE(root->box[0].lo < root_of_two && root_of_two < root->box[0].hi);
  EXPECT_TRUE(root->box[1].lo < 1 / root_of_two && 1 / root_of_two < root->box[1].hi);
  EXPECT_LT(root->box[0].width(), 1e-8);
  EXPECT_TRUE(root_near("require a^2 + b^2 = 1\nrequire a < b", {0.6, 0.8})) << "one equation for two parameters";
}

TEST(Roots, AreNotProvedAtNearMisses) {
  for (const char* requirements : {
           "require (a - 1)^2 + 1e-40 = 0",
           "require a + b = 2\nrequire a + b = 2 + 1e-20",
           "require a = 1\nrequire b = 1\nrequire a + b = 2 + 1e-20",
           "require a - 1 + (if a < 1 then -1e-20 else 1e-20) = 0",
           "require (a - 1)^2/(a - 1) = 0",
           "require a - 1 + 0*sqrt(1 - a - 1e-20) = 0",
           "require a = 1\nrequire a < 1",
           "require a = b\nrequire a - b >= 1e-20",
       })
    EXPECT_FALSE(root_near(requirements, {1, 1})) << requirements;
  EXPECT_FALSE(root_near("require a = 2 + 1e-20", {2, 1})) << "just outside the range";
}

TEST(Roots, OfRandomFormulasLieBetweenValuesOfOppositeSign) {
  int proved = 0;
  for (const std::uint64_t seed : seeds_up_to(1500)) {
    Random random(seed);
    Description description;
    Graph& graph = description.graph;
    description.parameters.push_back({.name = "a", .lo = graph.number(-5.0), .hi = graph.number(5.0)});
    const NodeId formula = random.formula(graph, std::array{graph.leaf(Op::Parameter, 0)}, 3);
    const auto value_at = [&](NodeId root, double a) {
      return reference::point_value(graph, root, [&](const Node&) { return a; });
    };
    const double near_root = random.ordinary_number();
    const reference::PointValue level = value_at(formula, near_root);
    if (!level.is_defined() || !level.outer.is_finite()) continue;
    const NodeId gap = graph.make(Op::Sub, formula, graph.number(level.outer.lo));
    const NodeId equation = graph.make(Op::Equal, gap, graph.number(0.0));
    description.requirements.push_back({equation, equation});
    const CompiledModel model = interpreted(description);
    const auto root = root_near({.model = &model}, {near_root + std::exp2(random.uniform(-55, -12))});
    if (!root) continue;
    const reference::PointValue first = value_at(gap, root->box[0].lo);
    const reference::PointValue last = value_at(gap, root->box[0].hi);
    ASSERT_FALSE(first.is_undefined() || last.is_undefined()) << "seed " << seed;
    EXPECT_TRUE(!first.is_defined() || !last.is_defined() || hull(first.outer, last.outer).contains(0))
        << "seed " << seed;
    ++proved;
  }
  EXPECT_GT(proved, 200);
}

}  // namespace
}  // namespace hullfit
