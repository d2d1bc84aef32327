#include "runtime/model/graph.h"

#include <algorithm>
#include <charconv>
#include <queue>

namespace hullfit {
namespace {

/// The decimal numeral that equals the double exactly; it can have 767 digits.
std::string exact_numeral(double value) {
  std::array<char, 1100> digits{};
  const auto end = std::to_chars(digits.data(), digits.data() + digits.size(), value, std::chars_format::general, 800);
  return {digits.data(), end.ptr};
}

}  // namespace

std::size_t Graph::NodeHash::operator()(const Node& node) const {
  std::uint64_t hash = static_cast<std::uint64_t>(node.op) << 32 | static_cast<std::uint32_t>(node.index);
  for (const NodeId operand : node.operands) {
    hash = (hash ^ hash >> 29) * 0x9e3779b97f4a7c15 + static_cast<std::uint32_t>(operand);
  }
  return hash;
}

NodeId Graph::number(double value) { return number({Interval::point(value), ""}); }

NodeId Graph::number(const Literal& literal) {
  // All spellings of one double are one number.
  const double exact = literal.value.lo + 0.0;
  Literal canonical = literal.value.is_point() ? Literal{Interval::point(exact), exact_numeral(exact)} : literal;
  const auto [entry, is_new] = literal_indices_.try_emplace(canonical.text, static_cast<int>(literals_.size()));
  if (is_new) literals_.push_back(std::move(canonical));
  return leaf(Op::Number, entry->second);
}

NodeId Graph::pi() { return number({{0x1.921fb54442d18p+1, 0x1.921fb54442d19p+1}, "pi"}); }

NodeId Graph::add(const Node& node) {
  const auto [entry, is_new] = node_ids_.try_emplace(node, static_cast<NodeId>(nodes_.size()));
  if (is_new) nodes_.push_back(entry->first);
  return entry->second;
}

bool Graph::is_number(NodeId id, double value) const {
  return nodes_[id].op == Op::Number && literal(id).value == Interval::point(value);
}

std::vector<NodeId> Graph::reachable(std::span<const NodeId> roots) const {
  // Taking the largest id first meets all copies of a node in a row, at a cost that does not depend on the graph's
  // size.
  std::priority_queue<NodeId> pending(roots.begin(), roots.end());
  std::vector<NodeId> found;
  while (!pending.empty() && pending.top() != kNoNode) {
    const NodeId id = pending.top();
    pending.pop();
    if (!found.empty() && found.back() == id) continue;
    found.push_back(id);
    for (const NodeId operand : nodes_[id].arguments()) pending.push(operand);
  }
  std::ranges::reverse(found);
  return found;
}

NodeId Graph::substitute(NodeId root, const std::function<NodeId(NodeId)>& replacement) {
  std::unordered_map<NodeId, NodeId> replaced{{kNoNode, kNoNode}};
  for (const NodeId id : reachable(root)) {
    NodeId result = replacement(id);
    if (result == kNoNode) {
      Node node = nodes_[id];
      for (NodeId& operand : node.operands) operand = replaced.at(operand);
      result = add(node);
    }
    replaced.emplace(id, result);
  }
  return replaced.at(root);
}

}  // namespace hullfit
