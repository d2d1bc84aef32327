#include "runtime/data/row_formula.h"

#include <array>
#include <unordered_map>

#include "runtime/model/interpreter.h"

namespace hullfit {

RowFormula::RowFormula(const Graph& graph, NodeId root, std::span<const Interval> constants) {
  if (graph[root].op == Op::Column) bare_input_ = graph[root].index;
  std::unordered_map<NodeId, int> positions;
  std::vector<bool> varies;
  for (const NodeId id : graph.reachable(root)) {
    const int position = static_cast<int>(steps_.size());
    positions[id] = position;
    Node& step = steps_.emplace_back(graph[id]);
    bool is_varying = step.op == Op::Column;
    for (int operand = 0; operand < arity(step.op); ++operand) {
      step.operands[operand] = positions.at(step.operands[operand]);
      is_varying = is_varying || varies[step.operands[operand]];
    }
    varies.push_back(is_varying);
    if (step.op == Op::Column) inputs_.push_back(step.index);
    if (is_varying) {
      varying_.push_back(position);
      values_.emplace_back();
    } else if (step.op == Op::Number) {
      values_.push_back(enclosure(graph.literal(id).value));
    } else {
      values_.push_back(step.op == Op::Constant ? enclosure(constants[step.index]) : compute(step));
    }
  }
}

Enclosure RowFormula::compute(const Node& step) const {
  std::array<Enclosure, 3> operands{};
  const std::size_t count = step.arguments().size();
  for (std::size_t i = 0; i < count; ++i) operands[i] = values_[step.operands[i]];
  if (step.op != Op::Less && step.op != Op::LessEqual && step.op != Op::Equal) {
    return apply(step, std::span<const Enclosure>(operands).first(count));
  }
  const Interval left = bounds(operands[0]);
  const Interval right = bounds(operands[1]);
  // An unbounded value, as from 1/(0.1 - 0.1), would touch everything.
  if (operands[0].empty || operands[1].empty || left == Interval::entire() || right == Interval::entire()) {
    return {0, 1, true, true};
  }
  const bool holds = left.touches(right) ? step.op != Op::Less : step.op != Op::Equal && left.hi < right.lo;
  return enclosure(Interval::point(holds ? 1 : 0));
}

}  // namespace hullfit
