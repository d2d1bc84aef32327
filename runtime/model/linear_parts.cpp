#include "runtime/model/linear_parts.h"

#include <algorithm>
#include <unordered_map>

namespace hullfit {
namespace {

class Splitter {
 public:
  Splitter(Graph& graph, const std::vector<bool>& is_linear) : graph_(graph), is_linear_(is_linear) {}

  std::optional<LinearParts> run(NodeId formula) {
    for (const NodeId id : graph_.reachable(formula)) {
      const Node node = graph_[id];
      if (node.op == Op::Parameter && is_linear_[node.index]) parts_[id] = {{node.index, graph_.number(1.0)}};
      if (std::ranges::all_of(node.arguments(), [&](NodeId operand) { return is_free(operand); })) continue;
      std::optional<LinearParts> parts = split(node);
      if (!parts) return std::nullopt;
      parts_[id] = std::move(*parts);
    }
    return parts_of(formula);
  }

 private:
  bool is_free(NodeId id) const { return !parts_.contains(id); }
  LinearParts parts_of(NodeId id) const { return is_free(id) ? LinearParts{{kOffset, id}} : parts_.at(id); }

  template <class Change>
  LinearParts each_part(NodeId id, const Change& change) const {
    LinearParts parts = parts_of(id);
    for (auto& [parameter, part] : parts) part = change(part);
    return parts;
  }

  /// `combine` gets `kNoNode` for a part that one of the two lacks.
  template <class Combine>
  LinearParts each_pair(NodeId a, NodeId b, const Combine& combine) const {
    LinearParts parts = parts_of(a);
    LinearParts others = parts_of(b);
    for (const auto& [parameter, part] : others) parts.try_emplace(parameter, kNoNode);
    for (auto& [parameter, part] : parts) part = combine(part, others.try_emplace(parameter, kNoNode).first->second);
    return parts;
  }

  NodeId times(NodeId part, NodeId factor) {
    return graph_.is_number(part, 1) ? factor : graph_.make(Op::Mul, part, factor);
  }

  std::optional<LinearParts> split(const Node& node) {
    const NodeId a = node.operands[0];
    const NodeId b = node.operands[1];
    const auto or_zero = [&](NodeId part) { return part == kNoNode ? graph_.number(0.0) : part; };
    switch (node.op) {
      case Op::Neg: return each_part(a, [&](NodeId part) { return graph_.make(Op::Neg, part); });
      case Op::Add:
      case Op::Sub:
        return each_pair(a, b, [&](NodeId left, NodeId right) {
          if (left == kNoNode) return node.op == Op::Add ? right : graph_.make(Op::Neg, right);
          return right == kNoNode ? left : graph_.make(node.op, left, right);
        });
      case Op::Mul:
        if (!is_free(a) && !is_free(b)) return std::nullopt;
        return each_part(is_free(a) ? b : a, [&](NodeId part) { return times(part, is_free(a) ? a : b); });
      case Op::Div:
      case Op::Restricted:
        if (!is_free(b)) return std::nullopt;
        return each_part(a, [&](NodeId part) { return graph_.make(node.op, part, b); });
      case Op::If:
        if (!is_free(a)) return std::nullopt;
        return each_pair(b, node.operands[2], [&](NodeId then, NodeId otherwise) {
          const NodeId if_true = or_zero(then);
          return graph_.make(Op::If, a, if_true, or_zero(otherwise));
        });
      default: return std::nullopt;
    }
  }

  Graph& graph_;
  const std::vector<bool>& is_linear_;
  std::unordered_map<NodeId, LinearParts> parts_;  // of the nodes that depend on a linear parameter
};

}  // namespace

bool uses(const Graph& graph, NodeId formula, Op leaf) {
  return std::ranges::any_of(graph.reachable(formula), [&](NodeId id) { return graph[id].op == leaf; });
}

std::optional<LinearParts> linear_parts(Graph& graph, NodeId formula, const std::vector<bool>& is_linear) {
  return Splitter(graph, is_linear).run(formula);
}

NodeId sum_of_parts(Graph& graph, const LinearParts& parts) {
  NodeId sum = kNoNode;
  for (auto [parameter, term] : parts) {
    if (parameter != kOffset) {
      const NodeId leaf = graph.leaf(Op::Parameter, parameter);
      term = graph.is_number(term, 1) ? leaf : graph.make(Op::Mul, leaf, term);
    }
    sum = sum == kNoNode ? term : graph.make(Op::Add, sum, term);
  }
  return sum;
}

}  // namespace hullfit
