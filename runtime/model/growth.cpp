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
  const NodeId zero = graph.number(0.0);
  const NodeId one = graph.number(1.0);
  if (node.op == Op::Exp || node.op == Op::Expm1) {
    const std::optional<Exponent> exponent = exponent_of(graph, a, kDeepestForm);
    if (!exponent) return std::nullopt;
    return Growth{exponent->position, exponent->rate, one, node.op == Op::Exp ? zero : graph.number(-1.0)};
  }
  if (node.op == Op::Pow && !uses(graph, a, Op::Parameter) && !varies_by_row(graph, b))
    return Growth{graph.make(Op::Log, a), b, one, zero};
  if (node.op == Op::Restricted || node.op == Op::Refined) return growth_within(graph, a, depth - 1);
  const bool is_sum = node.op == Op::Add || node.op == Op::Sub;
  if (!is_sum && node.op != Op::Neg && node.op != Op::Mul && node.op != Op::Div) return std::nullopt;
  std::optional<Growth> growth = growth_within(graph, a, depth - 1);
  const bool is_first = growth.has_value();
  if (!is_first && node.op != Op::Neg) growth = growth_within(graph, b, depth - 1);
  const bool is_divisor = !is_first && node.op == Op::Div;
  if (!growth || (is_divisor && growth->addend != zero)) return std::nullopt;
  const auto joined = [&](NodeId part) {
    return is_first ? graph.make(node.op, part, b) : graph.make(node.op, a, part);
  };
  if (is_sum || growth->addend != zero) growth->addend = joined(growth->addend);
  if (!is_sum) growth->factor = joined(growth->factor);
  if (!is_first && node.op == Op::Sub) growth->factor = graph.make(Op::Neg, growth->factor);
  if (is_divisor) growth->rate = graph.make(Op::Neg, growth->rate);
  return growth;
}

}  // namespace

std::optional<Growth> growth_of(Graph& graph, NodeId formula) { return growth_within(graph, formula, kDeepestForm); }

}  // namespace hullfit
