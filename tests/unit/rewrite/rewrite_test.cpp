#include "compiler/rewrite/rewrite.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "compiler/ir/print.h"
#include "compiler/rewrite/cost.h"
#include "compiler/rewrite/numeral.h"
#include "runtime/interval/decimal.h"
#include "runtime/model/interpreter.h"
#include "tests/unit/rewrite/samples.h"

namespace hullfit {
namespace {

using reference::PointValue;

std::string rewritten(const std::string& equation) {
  Description model = model_with("fit d: " + equation);
  rewrite(model);
  return print_equation(model, model.fits[0].rewritten[0]);
}

using Cases = std::initializer_list<std::pair<const char*, const char*>>;

void expect_forms(Cases cases) {
  for (const auto& [before, after] : cases) EXPECT_EQ(rewritten(before), after);
}

void expect_unchanged(std::initializer_list<const char*> equations) {
  for (const char* equation : equations) EXPECT_EQ(rewritten(equation), equation);
}

TEST(Rewrite, LeavesGoodFormsAlone) {
  expect_unchanged({"y = a*exp(-t/p) + b", "(x - a)^2 + (y - b)^2 = c^2", "y = sqrt(a)^2", "y = x*exp(-x) - a",
                    "y = a*t^3 + b*t^2 + c*t + p", "a*x + b = y", "y = a/(1 + ((t - b)/p)^2) + c"});
}

TEST(Rewrite, GroupsWhatCanBeHoisted) {
  expect_forms({{"y = a*t*b*z", "y = a*b*(t*z)"}, {"y = a + t + b + z + k", "y = a + b + (t + z + k)"}});
}

TEST(Rewrite, KeepsTheDomain) {
  expect_forms({{"y = a/a + x", "y = restricted(x + 1, 1/a)"},
                {"y = p/p + x", "y = x + 1"},
                {"y = a + log(x) - log(x)", "y = restricted(a, log(x))"},
                {"y = a + x^0/k*x*k", "y = restricted(a + x, 1/k)"}});
}

TEST(Rewrite, TrustsDeclaredRangesButNotConstants) {
  expect_forms({{"y = p*q/(p + q)", "y = 1/(1/p + 1/q)"}, {"p*y = t", "y = t/p"}});
  expect_unchanged({"y = a*b/(a + b)", "k*y = a", "a*y = t"});
  Description model = check_model({"m.fit", "const k = 1\nparam r in [k, 2]\nrequire r/r = 1"});
  rewrite(model);
  EXPECT_EQ(print_formula(model, model.requirements[0].rewritten), "restricted(1, 1/r) = 1");
}

TEST(Rewrite, IsolatesAMeasurement) {
  expect_forms({{"y - a*t = b", "y = a*t + b"},
                {"(y - b)/a = t", "y = restricted(b + a*t, 1/a)"},
                {"y*exp(x) = a*exp(x)", "y = a"}});
}

TEST(Rewrite, DoesNotIsolateWhatAnotherEquationUses) {
  Description model = model_with("fit d {\n y - a*t = b\n y*z = c\n}");
  rewrite(model);
  EXPECT_EQ(print_equation(model, model.fits[0].rewritten[0]), "y - a*t = b");
}

TEST(Rewrite, KeepsTheOriginalBesideAFormThatMayCancel) {
  expect_forms({{"y = a*(x - 2e6) + b*x", "y = refined(a*(x - 2000000) + b*x, x*(a + b) - 2000000*a, 1)"}});
  expect_unchanged({"y = (t - a)^2 - (t - b)*(t - a + 1)"});
}

TEST(Rewrite, AddsNoSecondFormThatStillRepeatsAMeasurement) {
  EXPECT_THAT(rewritten("p*(x - a)^2 + 2*c*(x - a)*(y - b) + q*(y - b)^2 = 1"), Not(testing::HasSubstr("refined")));
}

TEST(Rewrite, DoesNotDivideByWhatMayUnderflow) {
  expect_forms({{"y = exp(a*t)/(1 + exp(a*t))", "y = 1/(exp(-a*t) + 1)"}});
}

TEST(Rewrite, CalculatesExactlyWithDecimals) {
  expect_forms({{"y = 0.1*a + 0.2*a", "y = 0.3*a"},
                {"y = a/3 + a/7", "y = 10*a/21"},
                {"y = 6.626e-34*a + 1e-37*a", "y = 6.627e-34*a"},
                {"y = b + 0.1*a + 0.2*a - 0.3*a", "y = b"}});
  for (const char* text : {"0.3", "1e-20", "123456.789", "6.02214076e23", "0.000125", "1500"}) {
    const Literal literal = *rewriting::decimal_literal(*rewriting::exact_value({*enclose_decimal(text), text}));
    EXPECT_EQ(literal.text, text);
    EXPECT_EQ(literal.value, *enclose_decimal(text));
  }
}

double repeats_left(Description& model) {
  rewrite(model);
  const Equation& equation = model.fits[0].rewritten[0];
  double repeats = 0;
  for (const auto& repeat : rewriting::find_repeats(model, std::array{equation.left, equation.right})) {
    repeats += repeat.count - 1;
  }
  return repeats;
}

TEST(Rewrite, FindsSingleUseFormsOfTextbookFormulas) {
  for (const char* formula :
       {"a*x/(b + x)", "a*x*u/(x + u)", "a*x^c/(p^c + x^c)", "exp(a*x)/(1 + exp(a*x))", "4*a*((p/x)^12 - (p/x)^6)",
        "a*(exp(-2*b*(x - c)) - 2*exp(-b*(x - c)))", "a*x*(1 - x)", "a*p^2/((x - b)^2 + p^2)", "a - a*exp(-b*x)",
        "a*(exp(x) - exp(-x))/(exp(x) + exp(-x))", "a*(x + u)/(x + u + b)", "a*(x^2 - 1)/(x^2 + 1)"}) {
    Description model = model_with(fmt::format("fit d: y = {}", formula));
    EXPECT_EQ(repeats_left(model), 0) << formula;
  }
}

/// A model whose fit is y = what `build` makes of the leaves a and x.
template <class Build>
Description built_model(const Build& build) {
  Description model = model_with("fit d: y = a");
  Graph& graph = model.graph;
  model.fits[0].written[0].right = build(graph, graph.leaf(Op::Parameter, 0), graph.leaf(Op::Variable, 0));
  return model;
}

TEST(Rewrite, FactorsASumOfThousandsOfTerms) {
  Description model = built_model([](Graph& graph, NodeId a, NodeId) {
    NodeId sum = a;
    for (int n = 1; n <= 5000; ++n) {
      const NodeId wave = graph.make(Op::Sin, graph.make(Op::Mul, graph.number(n), graph.leaf(Op::Variable, 3)));
      sum = graph.make(Op::Add, sum, graph.make(Op::Mul, a, wave));
    }
    return sum;
  });
  EXPECT_EQ(repeats_left(model), 0);
}

TEST(Rewrite, SurvivesDeepAndHeavilySharedFormulas) {
  for (const Op op : {Op::Add, Op::Mul, Op::Div, Op::Hypot}) {
    Description model = built_model([&](Graph& graph, NodeId a, NodeId x) {
      for (int depth = 0; depth < 1500; ++depth) x = graph.make(op, graph.make(Op::Sub, a, x), x);
      return x;
    });
    const std::size_t size = model.graph.size();
    rewrite(model);
    EXPECT_LT(model.graph.size(), 20 * size);
    EXPECT_LT(print_description(model, Form::Rewritten).size(), 400 * size);
    EXPECT_LT(explain_rewriting(model).size(), 20 * size);
  }
}

/// Each better form must equal its original wherever the evaluators would use it.
void check_refinements(Description& model, NodeId root, Sample& sample) {
  for (const NodeId id : model.graph.reachable(root)) {
    const Node node = model.graph[id];
    if (node.op != Op::Refined || !is_true(sample.value_of(node.operands[2]))) continue;
    const PointValue difference = sample.value_of(model.graph.make(Op::Sub, node.operands[0], node.operands[1]));
    EXPECT_TRUE(difference.may_lie_in({0, 0})) << print_formula(model, id);
  }
}

void expect_same_domain(const PointValue& before, const PointValue& after) {
  EXPECT_FALSE(before.is_defined() && after.is_undefined()) << "a point was lost";
  EXPECT_FALSE(before.is_undefined() && after.is_defined()) << "a point was gained";
}

std::vector<NodeId> some_leaves(Graph& graph, Random& random) {
  std::vector<NodeId> leaves{graph.leaf(Op::Variable, 0)};
  for (int count = random.below(3); count > 0; --count) {
    const Op op = random.pick({Op::Parameter, Op::Parameter, Op::Variable, Op::Variable, Op::Constant});
    leaves.push_back(graph.leaf(op, op == Op::Constant ? 0 : random.below(5)));
  }
  return leaves;
}

TEST(RewriteProperty, FormulasAndConditionsKeepValuesAndDomain) {
  const Description blank = model_with("require a > 0");
  int changed = 0;
  for (int seed = 0; seed < 1500 && !HasFailure(); ++seed) {
    Random random(seed);
    Description model = blank;
    const std::vector<NodeId> leaves = some_leaves(model.graph, random);
    const NodeId before = seed % 8 == 0   ? random.condition(model.graph, leaves, 3)
                          : seed % 8 == 1 ? random.formula(model.graph, leaves, 4)
                                          : random.repetitive_formula(model.graph, leaves, 3 + random.below(6));
    model.requirements[0].written = before;
    rewrite(model);
    const NodeId after = model.requirements[0].rewritten;
    if (after == before) continue;
    ++changed;
    SCOPED_TRACE(fmt::format("seed {}: {}", seed, print_equation(model, {before, after})));
    const NodeId difference = model.graph.make(Op::Sub, before, after);
    for (int trial = 0; trial < 8; ++trial) {
      Sample sample(model, random);
      expect_same_domain(sample.value_of(before), sample.value_of(after));
      EXPECT_TRUE(sample.value_of(difference).may_lie_in({0, 0}));
      check_refinements(model, after, sample);
    }
  }
  EXPECT_GT(changed, 500);
}

TEST(RewriteProperty, EquationsKeepTheirSolutions) {
  const Description blank = model_with("fit d: y = a");
  int solutions = 0;
  for (int seed = 0; seed < 1000 && !HasFailure(); ++seed) {
    Random random(seed);
    Description model = blank;
    Graph& graph = model.graph;
    std::vector<NodeId> leaves = some_leaves(graph, random);
    leaves.push_back(graph.leaf(Op::Variable, 1));
    Equation& written = model.fits[0].written[0];
    for (NodeId* side : {&written.left, &written.right}) {
      std::swap(leaves.back(), leaves[random.below(leaves.size())]);
      *side = random.repetitive_formula(graph, leaves, random.below(4));
    }
    rewrite(model);
    const Equation after = model.fits[0].rewritten[0];
    if (after.left == written.left && after.right == written.right) continue;
    SCOPED_TRACE(fmt::format("seed {}: {} as {}", seed, print_equation(model, written), print_equation(model, after)));
    const NodeId old_gap = graph.make(Op::Sub, written.left, written.right);
    const NodeId new_gap = graph.make(Op::Sub, after.left, after.right);
    // Half of the values drawn are small integers, so many points solve the equation exactly.
    for (int trial = 0; trial < 16; ++trial) {
      Sample sample(model, random);
      const PointValue old_value = sample.value_of(old_gap);
      const PointValue new_value = sample.value_of(new_gap);
      expect_same_domain(old_value, new_value);
      check_refinements(model, new_gap, sample);
      if (!old_value.is_defined() || !new_value.is_defined()) continue;
      solutions += old_value.outer == Interval() ? 1 : 0;
      EXPECT_FALSE(old_value.outer == Interval() && !new_value.may_lie_in({0, 0})) << "a solution was lost";
      EXPECT_FALSE(new_value.outer == Interval() && !old_value.may_lie_in({0, 0})) << "a solution was gained";
    }
  }
  EXPECT_GT(solutions, 300);
}

}  // namespace
}  // namespace hullfit
