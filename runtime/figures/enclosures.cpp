#include "runtime/figures/enclosures.h"

#include <algorithm>

#include "runtime/model/derivative.h"
#include "runtime/statistics/row_distance.h"
#include "runtime/support/threads.h"

namespace hullfit {
namespace {

/// All bands together get the effort of so many calls of `enclose_over`.
constexpr double kEnclosuresInFull = 50;
constexpr double kEnclosuresAfterStop = 4;

}  // namespace

Limits hull_of(const Cluster& cluster) {
  Limits limits;
  for (const ParameterSummary& parameter : cluster.parameters) limits.push_back(parameter.hull);
  return limits;
}

BoxEvaluator::BoxEvaluator(const Result& result, const Graph& graph, std::span<const NodeId> roots)
    : variables(limits_of_constants(result.model(), result.inputs->constants)),
      constants_(result.inputs->constants),
      interpreter_(graph, roots) {}

const Interpreter<Enclosure>& BoxEvaluator::on(const Limits& parameters) {
  interpreter_.run([&](const Node& leaf) {
    if (leaf.op == Op::Parameter) return enclosure(parameters[leaf.index]);
    return enclosure(leaf.op == Op::Variable ? variables[leaf.index] : constants_[leaf.index]);
  });
  return interpreter_;
}

BoxEvaluator with_derivatives(const Result& result, Graph graph, NodeId formula, int variable) {
  const NodeId x = graph.leaf(Op::Variable, variable);
  const NodeId slope = derivative(graph, formula, x);
  const std::array roots{formula, slope, derivative(graph, slope, x)};
  return {result, graph, roots};
}

std::optional<Interval> sag_of(const Interpreter<Enclosure>& values, Interval side) {
  if (values[0].partial || values[1].partial || values[2].partial) return {};
  const Interval length = Interval::point(side.hi) - Interval::point(side.lo);
  return hull(Interval::point(0), -bounds(values[2]) * length * length / Interval::point(8));
}

bool Enclosures::Order::operator()(const Place& a, const Place& b) const {
  const auto ends = [](const Interval& x) { return std::pair(x.lo, x.hi); };
  return std::ranges::lexicographical_compare(a, b, {}, ends, ends);
}

void Enclosures::find(const Result& result, std::size_t cluster, const Graph& graph, NodeId formula,
                      std::span<const int> variables, double share) {
  const double in_full = share * (result.status == Status::Stopped ? kEnclosuresAfterStop : kEnclosuresInFull);
  const double effort = result.provenance.effort * std::clamp(in_full / values_.size(), 1e-3, 1.0);
  const auto enclose = [&](std::size_t index) {
    auto& [place, value] = *std::next(values_.begin(), index);
    Limits limits = limits_of_constants(result.model(), result.inputs->constants);
    for (std::size_t i = 0; i < variables.size(); ++i) limits[variables[i]] = place[i];
    value = enclose_over(*result.solution, cluster, graph, formula, limits, effort).hull;
  };
  Threads(result.run.threads).for_each(values_.size(), enclose);
}

}  // namespace hullfit
