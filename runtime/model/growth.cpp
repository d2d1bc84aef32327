#include "runtime/model/growth.h"

#include "runtime/model/linear_parts.h"

namespace hullfit {
namespace {

bool varies_by_row(const Graph& graph, NodeId formula) {
  return uses(graph, formula, Op::Variable) || uses(graph, formula, Op::Bar);
}

/// `position * rate`, plus something that is the same on all rows if it `is_shifted`.
struct Exponent {
  NodeId position;
  NodeId rate;
  bool is_shifted = false;
};

std::optional<Exponent> exponent_of(Graph& graph, NodeId id, int depth) {
  const NodeId one = graph.number(1.0);
  if (!uses(graph, id, Op::Parameter)) return Exponent{id, one};
  const Node node = graph[id];
  const auto [a, b, unused] = node.operands;
  const bool is_sum = node.op == Op::Add || node.op == Op::Sub;
  if (depth == 0 || !(node.op == Op::Neg || node.op == Op::Mul || node.op == Op::Div || is_sum)) return std::nullopt;
  if (node.op == Op::Mul || node.op == Op::Div) {
    const auto part_of = [&](NodeId part) {
      return varies_by_row(graph, part) ? exponent_of(graph, part, depth - 1) : Exponent{one, part};
    };
    const std::optional<Exponent> left = part_of(a);
    const std::optional<Exponent> right = part_of(b);
    if (!left || !right || (left->is_shifted && right->position != one) ||
        (right->is_shifted && (left->position != one || node.op == Op::Div)))
      return std::nullopt;
    const NodeId position = graph.make(node.op, left->position, right->position);
    return Exponent{position, graph.make(node.op, left->rate, right->rate), left->is_shifted || right->is_shifted};
  }
  if (is_sum && varies_by_row(graph, a) == varies_by_row(graph, b)) return std::nullopt;
  const bool is_second = is_sum && varies_by_row(graph, b);
  std::optional<Exponent> inner = exponent_of(graph, is_second ? b : a, depth - 1);
  if (inner && (node.op == Op::Neg || (node.op == Op::Sub && is_second)))
    inner->rate = graph.make(Op::Neg, inner->rate);
  if (inner && is_sum) inner->is_shifted = true;
  return inner;
}

std::optional<Growth> growth_within(Graph& graph, NodeId id, int depth) {
  if (depth == 0 || !uses(graph, id, Op::Parameter) || !varies_by_row(graph, id)) return std::nullopt;
  const Node node = graph[id];
  const auto [a, b, unused] = node.operands;
  if (node.op == Op::Exp) {
    const std::optional<Exponent> exponent = exponent_of(graph, a, kDeepestForm);
    return exponent ? std::optional(Growth{exponent->position, exponent->rate, graph.number(1.0)}) : std::nullopt;
  }
  if (node.op == Op::Pow && !uses(graph, a, Op::Parameter) && !varies_by_row(graph, b))
    return Growth{graph.make(Op::Log, a), b, graph.number(1.0)};
  if (node.op == Op::Restricted || node.op == Op::Refined) return growth_within(graph, a, depth - 1);
  if (node.op != Op::Neg && node.op != Op::Mul && node.op != Op::Div) return std::nullopt;
  if (std::optional<Growth> growth = growth_within(graph, a, depth - 1)) {
    growth->factor = graph.make(node.op, growth->factor, b);
    return growth;
  }
  std::optional<Growth> growth = node.op == Op::Neg ? std::nullopt : growth_within(graph, b, depth - 1);
  if (growth) growth->factor = graph.make(node.op, a, growth->factor);
  if (growth && node.op == Op::Div) growth->rate = graph.make(Op::Neg, growth->rate);
  return growth;
}

}  // namespace

std::optional<Growth> growth_of(Graph& graph, NodeId formula) { return growth_within(graph, formula, kDeepestForm); }

}  // namespace hullfit
