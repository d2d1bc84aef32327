#include "runtime/analysis/point_formula.h"

#include "runtime/statistics/row_distance.h"

namespace hullfit {

PointFormula::PointFormula(const Result& result, const Graph& graph, NodeId formula, std::span<const double> parameters)
    : constants_(result.inputs->constants), parameters_(parameters), interpreter_(graph, {&formula, 1}) {
  for (const Interval& limits : limits_of_constants(result.model(), constants_)) variables_.push_back(limits.mid());
}

double PointFormula::value() {
  interpreter_.run([&](const Node& leaf) {
    if (leaf.op == Op::Parameter) return parameters_[leaf.index];
    return leaf.op == Op::Variable ? variables_[leaf.index] : constants_[leaf.index].mid();
  });
  return interpreter_[0];
}

}  // namespace hullfit
