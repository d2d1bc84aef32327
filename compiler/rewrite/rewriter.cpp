#include "compiler/rewrite/rewriter.h"

#include <algorithm>
#include <unordered_map>

#include "compiler/rewrite/cancellation.h"
#include "compiler/rewrite/isolate.h"
#include "compiler/rewrite/read_term.h"
#include "compiler/rewrite/write_term.h"

namespace hullfit::rewriting {
namespace {

// Work is counted as `Algebra::charge` does; a unit takes about a quarter of a microsecond.
constexpr std::int64_t kWorkPerModel = 200'000;
constexpr std::int64_t kWorkPerSearch = 30'000;
constexpr std::int64_t kWorkPerTranslation = 100'000;
constexpr std::int64_t kWorkPerRegion = 50;

bool is_comparison(Op op) { return op == Op::Less || op == Op::LessEqual || op == Op::Equal; }

}  // namespace

/// One formula in normal form, with its domain.
struct Rewriter::Region {
  Graph& graph;
  Algebra algebra;
  Domain domain;
  TermId term = kZero;

  Region(Graph& graph, DeclaredRanges& declared) : graph(graph), domain(algebra, declared) {}

  Step search(Goal goal) {
    if (!algebra[term].cost.has_repeats()) return {term};
    // A long formula is allowed a few steps too.
    algebra.allow(kWorkPerSearch + 2 * algebra.spent());
    Step best = best_form(algebra, domain, term, goal);
    algebra.allow(kWorkPerTranslation);
    return best;
  }

  NodeId write(TermId form) { return write_term(graph, algebra, form); }

  /// Writes `form`, restricted so that it and `beside` are together defined just where the formula is.
  NodeId write_restricted(TermId form, std::vector<TermId> beside = {}) {
    NodeId node = write(form);
    beside.insert(beside.begin(), form);
    for (const TermId witness : domain.witnesses_lost_by(beside)) {
      node = graph.make(Op::Restricted, node, write(witness));
    }
    return node;
  }
};

void Rewriter::with_region(NodeId root, const std::function<void(Region&)>& use) {
  if (spent_ > kWorkPerModel) return;
  Region region(model_.graph, declared_);
  region.algebra.allow(kWorkPerTranslation);
  try {
    region.term = read_term(model_.graph, root, census_, region.algebra, region.domain);
    use(region);
  } catch (const Abandoned&) {
    region.algebra.allow(0);  // The formula stays as it is.
  }
  spent_ += region.algebra.spent() + kWorkPerRegion;
}

NodeId Rewriter::keep_cheaper(NodeId old_form, NodeId new_form) {
  return improves(census_.cost(new_form), census_.cost(old_form)) ? new_form : old_form;
}

/// Applies the pass to the whole formula, and before that to each operand of a call, choice or condition. So the
/// witnesses of the domain are already in their best form when the formula around them is read, and are recognised.
NodeId Rewriter::rewrite_regions(NodeId root, RegionPass pass, bool divisors_apart) {
  Graph& graph = model_.graph;
  std::unordered_map<NodeId, NodeId> rebuilt;
  std::unordered_map<NodeId, NodeId> passed;
  const auto pass_once = [&](NodeId id) {
    const auto [entry, is_new] = passed.try_emplace(id, id);
    if (is_new && is_algebraic(graph[id].op)) entry->second = (this->*pass)(id);
    return entry->second;
  };
  for (const NodeId id : graph.reachable(root)) {
    Node node = graph[id];
    for (int position = 0; position < arity(node.op); ++position) {
      const bool is_divisor = node.op == Op::Div ? position == 1 : node.op == Op::PowInt && node.index < 0;
      const NodeId operand = rebuilt.at(node.operands[position]);
      node.operands[position] = node.op > Op::PowInt || (is_divisor && divisors_apart) ? pass_once(operand) : operand;
    }
    // The operands of the rewriter's own operations are finished.
    const NodeId result = is_leaf(node.op) || node.op >= Op::Restricted ? id : graph.add(node);
    rebuilt[id] = is_comparison(node.op) ? merge_sides(result, pass) : result;
  }
  return pass_once(rebuilt.at(root));
}

/// Compares the difference of the sides with zero, if that drops a variable that they share.
NodeId Rewriter::merge_sides(NodeId comparison, RegionPass pass) {
  Graph& graph = model_.graph;
  const Node node = graph[comparison];
  const auto [left, right, unused] = node.operands;
  if ((census_.occurrences(left).variables & census_.occurrences(right).variables) == 0) return comparison;
  const NodeId difference = (this->*pass)(graph.make(Op::Sub, left, right));
  const bool is_better = census_.occurrences(difference).occurrences() < census_.occurrences(comparison).occurrences();
  return is_better ? graph.make(node.op, difference, graph.number(0)) : comparison;
}

NodeId Rewriter::simplify(NodeId root) {
  if (!census_.occurrences(root).has_repeats()) return regroup(root);
  return rewrite_regions(root, &Rewriter::simplify_region, true);
}

NodeId Rewriter::mend(NodeId root) {
  const Node node = model_.graph[root];
  if (node.op == Op::Restricted) return model_.graph.make(node.op, mend(node.operands[0]), node.operands[1]);
  return census_.occurrences(root).has_repeats() ? rewrite_regions(root, &Rewriter::mend_region, false) : root;
}

NodeId Rewriter::refine(NodeId root) {
  if (census_.occurrences(root).uncertain_repeats() == 0) return root;
  return rewrite_regions(root, &Rewriter::refine_region, false);
}

NodeId Rewriter::regroup(NodeId root) {
  if (!is_algebraic(model_.graph[root].op)) return root;
  with_region(root, [&](Region& region) { root = keep_cheaper(root, region.write_restricted(region.term)); });
  return root;
}

NodeId Rewriter::simplify_region(NodeId root) {
  if (!census_.occurrences(root).has_repeats()) return root;
  with_region(root, [&](Region& region) {
    const TermId best = region.search(Goal::Replace).term;
    const NodeId found = keep_cheaper(root, region.write_restricted(best));
    // The witnesses that the best form needs can outweigh its gain.
    root = found == root && best != region.term ? keep_cheaper(root, region.write_restricted(region.term)) : found;
  });
  return root;
}

NodeId Rewriter::mend_region(NodeId root) {
  if (!census_.occurrences(root).has_repeats()) return root;
  with_region(root, [&](Region& region) {
    region.algebra.allow(kWorkPerSearch);
    const auto [term, wrapped] = mend_cancellation(model_.graph, census_, region.algebra, region.domain, region.term);
    region.algebra.allow(kWorkPerTranslation);
    if (term != region.term) root = region.write_restricted(term, wrapped);
  });
  return root;
}

NodeId Rewriter::refine_region(NodeId root) {
  const Cost before = census_.occurrences(root);
  if (before.uncertain_repeats() == 0) return root;
  with_region(root, [&](Region& region) {
    const Step best = region.search(Goal::Refine);
    const Cost& after = region.algebra[best.term].cost;
    // Evaluating two forms pays only if the second is exact in the measurements.
    if (after.uncertain_repeats() > 0 || !improves(after, before)) return;
    const NodeId better = region.write(best.term);
    root = model_.graph.make(Op::Refined, root, better, write_guards(model_.graph, region.algebra, best.guards));
  });
  return root;
}

bool Rewriter::is_lone(NodeId side, const std::vector<NodeId>& others) const {
  const Node& node = model_.graph[side];
  if (node.op != Op::Variable || !model_.variables[node.index].is_uncertain()) return false;
  return !std::ranges::binary_search(model_.graph.reachable(others), side);
}

/// The cheapest form `variable = formula` in which the variable is used nowhere else.
std::optional<Equation> Rewriter::isolate(Region& region, TermId difference, const std::vector<NodeId>& others) {
  std::optional<Equation> best;
  for (const Isolation& isolation : isolations(region.algebra, region.domain, difference)) {
    const Equation candidate{region.write(isolation.variable), region.write_restricted(isolation.value)};
    std::vector<NodeId> rest = others;
    rest.push_back(candidate.right);
    if (!is_lone(candidate.left, rest)) continue;
    if (!best || improves(census_.cost(candidate.right), census_.cost(best->right))) best = candidate;
  }
  return best;
}

/// Moves terms and factors across the equals sign.
Equation Rewriter::solve(const Equation& sides, const std::vector<NodeId>& others) {
  Equation result = sides;
  with_region(model_.graph.make(Op::Sub, sides.left, sides.right), [&](Region& region) {
    const TermId difference = region.search(Goal::Solve).term;
    if (const std::optional<Equation> isolated = isolate(region, difference, others)) {
      result = {isolated->left, simplify(isolated->right)};
      return;
    }
    const auto [left, right] = split_sides(region.algebra, difference);
    const Equation moved{region.write(left), region.write_restricted(right, {left})};
    const Cost before = census_.cost(std::array{sides.left, sides.right});
    const Cost after = census_.cost(std::array{moved.left, moved.right});
    if (after.occurrences() < before.occurrences() && improves(after, before)) result = moved;
  });
  return result;
}

Equation Rewriter::equation(const Equation& written, const std::vector<NodeId>& others) {
  const auto has_lone_side = [&](const Equation& sides) {
    const auto is_lone_beside = [&](NodeId side, NodeId other) {
      std::vector<NodeId> rest = others;
      rest.push_back(other);
      return is_lone(side, rest);
    };
    return is_lone_beside(sides.left, sides.right) || is_lone_beside(sides.right, sides.left);
  };
  Equation sides{simplify(written.left), simplify(written.right)};
  if (!has_lone_side(sides)) sides = solve(sides, others);
  sides = {mend(sides.left), mend(sides.right)};

  const Cost left = census_.occurrences(sides.left);
  const Cost right = census_.occurrences(sides.right);
  const NodeId difference = model_.graph.make(Op::Sub, sides.left, sides.right);
  if (census_.occurrences(difference).uncertain_repeats() > left.uncertain_repeats() + right.uncertain_repeats()) {
    const NodeId refined = refine(difference);
    if (refined != difference) return {refined, model_.graph.number(0)};
  }
  return {refine(sides.left), refine(sides.right)};
}

}  // namespace hullfit::rewriting
