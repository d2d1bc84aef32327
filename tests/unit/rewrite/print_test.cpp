#include "compiler/ir/print.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "compiler/check/builtins.h"
#include "tests/unit/rewrite/samples.h"

namespace hullfit {
namespace {

TEST(Print, UsesOnlyTheBracketsNeeded) {
  for (const std::string text :
       {"a - (b - c) - p", "a/(b*c)*p", "-a^2 + (-a)^2", "a^b^c + (a^b)^c", "a*(-b)", "a^(-2)", "-(a*b)",
        "atan2(a, b + [1, 2])", "(if a < b or not (b = c and c <= p) then a else b) + 0.1*pi"}) {
    const Description model = model_with("fit d: y = " + text);
    EXPECT_EQ(print_formula(model, model.fits[0].written[0].right), text);
  }
}

/// Some functions have a name only within the standard modules.
bool can_be_typed(const Graph& graph, NodeId formula) {
  const std::vector<std::string> names = builtin_function_names();
  return std::ranges::all_of(graph.reachable(formula), [&](NodeId id) {
    return !is_function(graph[id].op) || std::ranges::count(names, name_of(graph[id].op)) > 0;
  });
}

TEST(Print, FormulasReadBackWithTheSameValues) {
  const Description blank = check_expression("x + y", {"x=[0,1]", "y=[0,1]"}).model;
  int compared = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    Description model = blank;
    const std::array leaves{model.graph.leaf(Op::Variable, 0), model.graph.leaf(Op::Variable, 1)};
    const NodeId formula = random.formula(model.graph, leaves, 3);
    const std::array point{random.ordinary_number(), random.ordinary_number()};
    const auto at_point = [&](const Node& leaf) { return point[leaf.index]; };
    const reference::PointValue value = reference::point_value(model.graph, formula, at_point);
    if (!value.is_defined() || !can_be_typed(model.graph, formula)) continue;
    ++compared;
    const std::string text = print_formula(model, formula);
    const CheckedExpression again = check_expression(text, {"x=[0,1]", "y=[0,1]"});
    EXPECT_TRUE(reference::point_value(again.model.graph, again.root, at_point).may_lie_in(value.outer)) << text;
  }
  EXPECT_GT(compared, 100);
}

TEST(Print, AModelReadsBackAsItself) {
  const std::string text = R"(const k = 2
const g in [9.7, 9.9]
param a in [-1, k] resolution 0.01 unit "m"
data d from "d.csv" with skip 2, decimal "," {
  t = `time (s)`
  x = $2 +- (below, above)
  y = rate +- given
  u = u within 0.5
  w in [lo, hi]
  where state = "on" and 0 < t
  label `name`
}
fit d: y = a*x + g with quorum 80%, extension 1.5, noise normal, outliers 2
fit d {
  u = a*t
  w = a
} with confidence 95%
require 0 < a
derive twice = 2*a unit "m"
)";
  EXPECT_EQ(print_description(check_model({"m.fit", text}), Form::Written), text);
}

}  // namespace
}  // namespace hullfit
