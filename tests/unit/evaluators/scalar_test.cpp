#include <fmt/format.h>
#include <gtest/gtest.h>

#include "compiler/ir/print.h"
#include "runtime/interval/operations.h"
#include "runtime/model/derivative.h"
#include "runtime/model/interpreter.h"
#include "runtime/reference/box_value.h"
#include "runtime/reference/point_value.h"
#include "tests/random/random.h"
#include "tests/unit/evaluators/kernel_bench.h"

namespace hullfit {
namespace {

using reference::PointValue;

/// What is wrong with an enclosure, given the value at one point of its box; empty if nothing is.
std::string fault_of(const Enclosure& x, const PointValue& value) {
  if (x.empty) return value.is_defined() ? "wrongly empty" : x.partial ? "" : "empty but not partial";
  if (!(x.lo <= x.hi && x.lo < kInfinity && x.hi > -kInfinity)) return "malformed " + text_of(bounds(x));
  if (value.is_undefined() && !x.partial) return "wrongly said to be defined";
  return value.may_lie_in(bounds(x)) ? "" : text_of(bounds(x)) + " lost " + text_of(value.outer);
}

Interval maybe_unbounded(Interval x, Random& random) {
  if (random.one_in(16)) x.lo = -kInfinity;
  if (random.one_in(16)) x.hi = kInfinity;
  return x;
}

/// Checks the interpreter, the reference and `extra` on one box, and returns how many points had a value.
int check_box(const Description& model, NodeId formula, const ParameterBox& box, Random& random,
              std::vector<std::pair<const char*, Enclosure>> extra = {}) {
  const Graph& graph = model.graph;
  extra.emplace_back("interpreter",
                     evaluate(graph, formula, [&](const Node& leaf) { return enclosure(box[leaf.index]); }));
  extra.emplace_back("reference",
                     reference::box_value(graph, formula, [&](const Node& leaf) { return box[leaf.index]; }));
  int defined = 0;
  for (int trial = 0; trial < 4; ++trial) {
    const std::array point{random.point_in(box[0]), random.point_in(box[1])};
    const PointValue value =
        reference::point_value(graph, formula, [&](const Node& leaf) { return point[leaf.index]; });
    defined += value.is_defined() ? 1 : 0;
    for (const auto& [name, result] : extra) {
      const std::string fault = fault_of(result, value);
      EXPECT_TRUE(fault.empty()) << fmt::format("{}: {} on {} {} at {} {}: {}", name, print_formula(model, formula),
                                                text_of(box[0]), text_of(box[1]), point[0], point[1], fault);
    }
  }
  return defined;
}

class EachOperation : public testing::TestWithParam<Op> {};

TEST_P(EachOperation, EnclosesMpfr) {
  const Op op = GetParam();
  Random random(static_cast<int>(op));
  int defined = 0;
  for (const int exponent : op == Op::PowInt ? std::vector{-7, -2, -1, 0, 1, 2, 3, 12} : std::vector{0}) {
    const Description model = operation_model(op, exponent);
    for (int trial = 0; trial < 600 && !HasFailure(); ++trial) {
      const ParameterBox box{maybe_unbounded(random.any_interval(), random),
                             maybe_unbounded(random.any_interval(), random)};
      const std::array operands{enclosure(box[0]), enclosure(box[1])};
      const Enclosure lanes = enclose<double>(op, exponent, std::span(operands).first(arity(op)), 0);
      defined += check_box(model, model.fits[0].written[0].right, box, random, {{"lanes", lanes}});
    }
  }
  EXPECT_GT(defined, 500);
}

INSTANTIATE_TEST_SUITE_P(Scalar, EachOperation, testing::ValuesIn(numeric_operations()),
                         [](const auto& info) { return std::string(name_of(info.param)); });

std::array<NodeId, 2> parameters_of(Graph& graph) {
  return {graph.leaf(Op::Parameter, 0), graph.leaf(Op::Parameter, 1)};
}

TEST(Scalar, RandomFormulasEncloseMpfr) {
  int defined = 0;
  for (int seed = 0; seed < 1500 && !HasFailure(); ++seed) {
    Random random(seed);
    Description model = bench_model();
    const auto leaves = parameters_of(model.graph);
    const NodeId formula =
        seed % 5 == 0 ? random.condition(model.graph, leaves, 2) : random.formula(model.graph, leaves, 4);
    defined += check_box(model, formula, {random.any_interval(), random.any_interval()}, random);
    defined += check_box(model, formula, {random.ordinary_interval(), random.ordinary_interval()}, random);
  }
  EXPECT_GT(defined, 5000);
}

TEST(Scalar, DerivativesBoundEveryDifferenceQuotient) {
  int checked = 0;
  for (int seed = 0; seed < 4000 && !HasFailure(); ++seed) {
    Random random(seed);
    Description model = bench_model();
    Graph& graph = model.graph;
    const auto leaves = parameters_of(graph);
    const NodeId formula = random.formula(graph, leaves, 3);
    const ParameterBox box{random.ordinary_interval(), random.ordinary_interval()};
    const auto on_box = [&](const Node& leaf) { return enclosure(box[leaf.index]); };
    const Enclosure slope = evaluate(graph, derivative(graph, formula, leaves[0]), on_box);
    if (evaluate(graph, formula, on_box).partial || slope.empty) continue;

    const NodeId other = graph.leaf(Op::Parameter, 2);
    const NodeId moved = graph.substitute(formula, [&](NodeId id) { return id == leaves[0] ? other : kNoNode; });
    const NodeId quotient =
        graph.make(Op::Div, graph.make(Op::Sub, moved, formula), graph.make(Op::Sub, other, leaves[0]));
    const std::array point{random.point_in(box[0]), random.point_in(box[1]), random.point_in(box[0])};
    const PointValue value =
        reference::point_value(graph, quotient, [&](const Node& leaf) { return point[leaf.index]; });
    checked += value.is_defined() ? 1 : 0;
    EXPECT_TRUE(value.may_lie_in(bounds(slope))) << "seed " << seed << ": " << print_formula(model, formula);
  }
  EXPECT_GT(checked, 1500);
}

}  // namespace
}  // namespace hullfit
