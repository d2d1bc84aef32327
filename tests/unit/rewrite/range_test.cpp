#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "compiler/ir/print.h"
#include "compiler/rewrite/rewrite.h"
#include "tests/unit/rewrite/samples.h"

namespace hullfit {
namespace {

Interval range_of(const std::string& formula, const std::vector<std::string>& lets, bool rewriting = true) {
  const CheckedExpression checked = check_expression(formula, lets);
  return enclose_range(checked.model, checked.root, rewriting);
}

TEST(Range, IsExactToRounding) {
  struct Case {
    const char* formula;
    std::vector<std::string> lets;
    long double lo;
    long double hi;
  };
  const long double e = std::exp(1.0L);
  for (const Case& each : std::vector<Case>{{"R1*R2/(R1 + R2)", {"R1=[1,2]", "R2=[3,4]"}, 0.75, 4.0L / 3},
                                            {"R1*R2/(R1 + R2)", {"R1=[0,2]", "R2=[0,3]"}, 0, 1.2L},
                                            {"x*x - 2*x", {"x=[0,3]"}, -1, 3},
                                            {"a*x + a*y", {"a=[-1,1]", "x=[1,2]", "y=[-2,-1]"}, -1, 1},
                                            {"(x - 1)/(x + 1)", {"x=[1,3]"}, 0, 0.5},
                                            {"V*s/(K + s)", {"V=[1,2]", "s=[0,2]", "K=[1,2]"}, 0, 4.0L / 3},
                                            {"sin(x)*cos(x)", {"x=[0,1.5]"}, 0, 0.5},
                                            {"sin(x) + cos(x)", {"x=[0,7]"}, -std::sqrt(2.0L), std::sqrt(2.0L)},
                                            {"x*exp(-x)", {"x=[2,3]"}, 3 / (e * e * e), 2 / (e * e)},
                                            {"x*exp(-x)", {"x=[0,30]"}, 0, 1 / e},
                                            {"log(x)/x", {"x=[1,10]"}, 0, 1 / e},
                                            {"x^3 - 3*x", {"x=[-1.5,1.5]"}, -2, 2},
                                            {"x/(1 + x*x)", {"x=[-3,3]"}, -0.5, 0.5},
                                            {"1/(x*x - x + 1)", {"x=[-5,5]"}, 1.0L / 31, 4.0L / 3},
                                            {"(x^2 - 1)/(x - 1)", {"x=[0,2]"}, 1, 3},
                                            {"sqrt(x - x*x)", {"x=[-2,3]"}, 0, 0.5},
                                            {"sqrt(x)*sqrt(x)", {"x=[-2,4]"}, 0, 4},
                                            {"x*x - 4e6*x + 4e12", {"x=[1999999,2000001]"}, 0, 1},
                                            {"exp(x)/(1 + exp(x))", {"x=[0,900]"}, 0.5, 1},
                                            {"x*y - x - y", {"x=[0,3]", "y=[0,3]"}, -3, 3},
                                            {"if x < 1 then x else 2 - x", {"x=[0,3]"}, -1, 1},
                                            {"[1,2] - [1,2]", {}, -1, 1}}) {
    const Interval range = range_of(each.formula, each.lets);
    EXPECT_LE(range.lo, each.lo) << each.formula;
    EXPECT_GE(range.hi, each.hi) << each.formula;
    EXPECT_LT(range.width() - (each.hi - each.lo), 4e-15 * range.magnitude()) << each.formula;
  }
}

TEST(Range, IsEmptyWhereTheFormulaIsNowhereDefined) {
  EXPECT_TRUE(range_of("sqrt(x)^2", {"x=[-2,-1]"}).is_empty());
  EXPECT_TRUE(range_of("x/x", {"x=0"}).is_empty());
  EXPECT_TRUE(range_of("log(x - 1) + log(-x)", {"x=[-5,5]"}).is_empty());
}

TEST(Range, IsUnboundedAtAPole) { EXPECT_EQ(range_of("x + 1/x", {"x=[-1,1]"}), Interval::entire()); }

TEST(Range, WithoutRewritingIsThePlainEnclosure) {
  EXPECT_EQ(range_of("x*x - 2*x", {"x=[0,3]"}, false), (Interval{-6, 9}));
}

TEST(RangeProperty, HoldsEverySampledValue) {
  const Description blank = check_expression("x + y", {"x=0", "y=0"}).model;
  int checked = 0;
  for (int seed = 0; seed < 120 && !HasFailure(); ++seed) {
    Random random(seed);
    Description model = blank;
    const std::array box{random.ordinary_interval(), random.ordinary_interval()};
    std::vector<NodeId> leaves;
    for (int index = 0; index < 2; ++index) {
      model.variables[index].below = model.graph.number(box[index].lo);
      model.variables[index].above = model.graph.number(box[index].hi);
      if (index == 0 || seed % 4 == 0) leaves.push_back(model.graph.leaf(Op::Variable, index));
    }
    const NodeId formula =
        seed % 2 == 0 ? random.repetitive_formula(model.graph, leaves, 5) : random.formula(model.graph, leaves, 3);
    const Interval range = enclose_range(model, formula, true);
    for (int trial = 0; trial < 30; ++trial) {
      const std::array point{random.point_in(box[0]), random.point_in(box[1])};
      const auto value =
          reference::point_value(model.graph, formula, [&](const Node& leaf) { return point[leaf.index]; });
      if (!value.is_defined()) continue;
      ++checked;
      ASSERT_TRUE(!range.is_empty() && value.may_lie_in(range))
          << "seed " << seed << ": " << print_formula(model, formula);
    }
  }
  EXPECT_GT(checked, 2000);
}

}  // namespace
}  // namespace hullfit
