#include "compiler/rewrite/cost.h"

#include <algorithm>
#include <bit>
#include <ranges>
#include <unordered_map>

namespace hullfit::rewriting {
namespace {

/// Sharing can make counts exponential in the size of the graph.
constexpr double kLargestCount = 1e15;
/// Parameters take the even bits of `Cost::variables`, and uncertain variables the odd ones.
constexpr std::uint64_t kUncertainBits = 0xAAAA'AAAA'AAAA'AAAA;

std::span<const NodeId> counted_operands(const Node& node) {
  if (node.op == Op::Restricted || node.op == Op::Between) return node.arguments().subspan(0, 1);
  if (node.op == Op::Refined) return node.arguments().subspan(1, 1);
  return node.arguments();
}

bool has_width(const Description& model, const Node& node) {
  if (node.op == Op::Parameter) return !model.parameters[node.index].is_fixed();
  if (node.op != Op::Variable) return false;
  const Variable& variable = model.variables[node.index];
  return variable.kind == Variable::Kind::Limits ? variable.below != variable.above : variable.is_uncertain();
}

double additions_for(Op op) {
  switch (op) {
    case Op::Neg:
    case Op::Restricted: return 0.25;
    case Op::Mul:
    case Op::PowInt: return 2;
    case Op::Div:
    case Op::Sqrt: return 4;
    case Op::FaddeevaRe:
    case Op::FaddeevaIm:
    case Op::Pow: return 30;
    case Op::Atan2:
    case Op::Hypot: return 15;
    default: return is_elementary(op) ? 15 : is_leaf(op) ? 0 : 1;
  }
}

}  // namespace

bool Cost::has_repeats() const { return uncertain + parameters > std::popcount(variables); }

double Cost::uncertain_repeats() const { return uncertain - std::popcount(variables & kUncertainBits); }

void Cost::include(const Cost& part) {
  uncertain = std::min(uncertain + part.uncertain, kLargestCount);
  parameters = std::min(parameters + part.parameters, kLargestCount);
  operations = std::min(operations + part.operations, kLargestCount);
  variables |= part.variables;
  stage |= part.stage;
}

double price_of(Op op, Stage stage) {
  constexpr double kHoisted = 1.0 / 16;
  return additions_for(op) * (stage == kPerTest ? 1 : stage == kOnce ? kHoisted * kHoisted : kHoisted);
}

bool improves(const Cost& form, const Cost& other) {
  if (form.occurrences() == other.occurrences()) return form.operations <= other.operations - 1;
  if (form.occurrences() > other.occurrences()) return false;
  return form.uncertain < other.uncertain || form.operations <= 1.5 * other.operations + 1;
}

Cost Census::leaf_cost(const Node& leaf) const {
  Cost cost;
  const bool is_wide = has_width(model_, leaf);
  if (is_wide) cost.variables = std::uint64_t{leaf.op == Op::Parameter ? 1U : 2U} << (2 * (leaf.index % 32));
  if (leaf.op == Op::Parameter) {
    cost.parameters = is_wide ? 1 : 0;
    cost.stage = kPerBox;
  } else if (leaf.op == Op::Variable) {
    cost.uncertain = is_wide ? 1 : 0;
    cost.stage = is_wide ? kPerTest : kPerRow;
  }
  return cost;
}

Cost Census::occurrences(NodeId node) {
  while (std::ssize(costs_) <= node) {
    const Node& next = model_.graph[static_cast<NodeId>(costs_.size())];
    Cost cost = leaf_cost(next);
    for (const NodeId operand : counted_operands(next)) cost.include(costs_[operand]);
    for (const NodeId operand : next.arguments()) cost.stage |= costs_[operand].stage;
    costs_.push_back(cost);
  }
  return costs_[node];
}

Cost Census::cost(std::span<const NodeId> roots) {
  Cost total;
  for (const NodeId root : roots) total.include(occurrences(root));
  for (const NodeId id : model_.graph.reachable(roots)) {
    total.operations += price_of(model_.graph[id].op, costs_[id].stage);
  }
  return total;
}

std::vector<Repeat> find_repeats(const Description& model, std::span<const NodeId> roots) {
  std::unordered_map<NodeId, double> counts;
  for (const NodeId root : roots) ++counts[root];
  const std::vector<NodeId> nodes = model.graph.reachable(roots);
  for (const NodeId id : std::views::reverse(nodes)) {
    for (const NodeId operand : counted_operands(model.graph[id])) {
      counts[operand] = std::min(counts[operand] + counts[id], kLargestCount);
    }
  }
  std::vector<Repeat> repeats;
  for (const NodeId id : nodes) {
    if (counts[id] > 1 && has_width(model, model.graph[id])) repeats.push_back({id, counts[id]});
  }
  return repeats;
}

}  // namespace hullfit::rewriting
