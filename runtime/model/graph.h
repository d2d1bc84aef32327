#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "runtime/interval/interval.h"
#include "runtime/interval/op.h"

namespace hullfit {

using NodeId = std::int32_t;
inline constexpr NodeId kNoNode = -1;

struct Node {
  Op op = Op::Number;
  std::int32_t index = 0;
  std::array<NodeId, 3> operands{kNoNode, kNoNode, kNoNode};

  std::span<const NodeId> arguments() const { return {operands.data(), static_cast<std::size_t>(arity(op))}; }
  bool operator==(const Node&) const = default;
};

/// One real number. Two numbers can share an enclosure, so `text` is its identity: a decimal numeral, "pi" or "e".
struct Literal {
  Interval value;
  std::string text;
};

/// Expressions with shared subexpressions: equal nodes have one id, and operands have smaller ids than their users.
/// Nothing is simplified here. Graphs can be thousands of nodes deep, so passes loop over `reachable`, not recurse.
class Graph {
 public:
  /// A number that is exactly this double.
  NodeId number(double value);
  NodeId number(const Literal& literal);
  NodeId pi();
  NodeId leaf(Op op, int index) { return add({op, index}); }
  NodeId power(NodeId base, int exponent) { return add({Op::PowInt, exponent, {base, kNoNode, kNoNode}}); }
  NodeId make(Op op, NodeId a, NodeId b = kNoNode, NodeId c = kNoNode) { return add({op, 0, {a, b, c}}); }
  NodeId add(const Node& node);

  /// The reference is invalidated by adding a node.
  const Node& operator[](NodeId id) const { return nodes_[id]; }
  const Literal& literal(NodeId id) const { return literals_[nodes_[id].index]; }
  /// Whether the node is a number equal to this double.
  bool is_number(NodeId id, double value) const;
  std::size_t size() const { return nodes_.size(); }

  /// The nodes that the roots depend on, roots included, operands first. `kNoNode` among the roots is ignored.
  std::vector<NodeId> reachable(std::span<const NodeId> roots) const;
  std::vector<NodeId> reachable(NodeId root) const { return reachable(std::span(&root, 1)); }

  /// `root` with every node for which `replacement` does not return `kNoNode` replaced.
  NodeId substitute(NodeId root, const std::function<NodeId(NodeId)>& replacement);

 private:
  struct NodeHash {
    std::size_t operator()(const Node& node) const;
  };

  std::vector<Node> nodes_;
  std::vector<Literal> literals_;
  std::unordered_map<Node, NodeId, NodeHash> node_ids_;
  std::map<std::string, int> literal_indices_;
};

}  // namespace hullfit
