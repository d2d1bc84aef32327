#include "compiler/rewrite/read_term.h"

#include <algorithm>
#include <unordered_map>

#include "compiler/rewrite/numeral.h"

namespace hullfit::rewriting {
namespace {

/// Anything deeper is an atom, so that every pass over terms may recurse.
constexpr int kDeepest = 48;

struct Reader {
  const Graph& graph;
  Census& census;
  Algebra& algebra;
  Domain& domain;
  std::unordered_map<NodeId, TermId> terms;
  std::unordered_map<TermId, int> heights;

  TermId read(NodeId id, int depth) {
    auto found = terms.find(id);
    if (found == terms.end()) found = terms.emplace(id, translate(id, depth)).first;
    // A shared part may have been read first near the root, and be met again far below it.
    return depth + height(found->second) > 2 * kDeepest ? atom(id) : found->second;
  }

  int height(TermId id) {
    if (const auto found = heights.find(id); found != heights.end()) return found->second;
    int highest = 0;
    for (const TermId operand : algebra[id].operands) highest = std::max(highest, height(operand));
    for (const Factor& factor : algebra[id].factors) {
      if (factor.base != id) highest = std::max(highest, height(factor.base));
    }
    return heights[id] = highest + 1;
  }

  TermId atom(NodeId id) {
    const TermId term = algebra.atom(id, census.occurrences(id));
    domain.note_defined(term);
    return term;
  }

  TermId translate(NodeId id, int depth) {
    const Node& node = graph[id];
    if (node.op == Op::Number) {
      if (const std::optional<mpq_class> value = exact_value(graph.literal(id))) return algebra.number(*value);
    }
    const bool is_derivative = is_elementary(node.op) && node.index > 0;
    if (!is_algebraic(node.op) || is_derivative || depth > kDeepest) return atom(id);
    if (node.op == Op::Add || node.op == Op::Sub) return read_sum(id, depth);
    if (node.op == Op::Mul || node.op == Op::Div) return read_product(id, depth);

    std::vector<TermId> operands;
    for (const NodeId operand : node.arguments()) operands.push_back(read(operand, depth + 1));
    if (node.op == Op::PowInt && node.index < 0) domain.note_divisor(operands[0]);
    const TermId term = algebra.operation(node.op, operands, node.index);
    domain.note_defined(term);
    return term;
  }

  /// The operands of a chain such as a + b - c in order, each with exponent -1 if it follows `inverse`.
  std::vector<Factor> read_chain(NodeId id, Op op, Op inverse, int depth) {
    std::vector<Factor> chain;
    for (; graph[id].op == op || graph[id].op == inverse; id = graph[id].operands[0]) {
      chain.push_back({graph[id].operands[1], graph[id].op == op ? 1 : -1});
    }
    chain.push_back({id});
    std::ranges::reverse(chain);
    for (Factor& link : chain) link.base = read(link.base, depth + 1);
    return chain;
  }

  TermId read_sum(NodeId id, int depth) {
    std::vector<TermId> summands;
    for (const auto& [term, sign] : read_chain(id, Op::Add, Op::Sub, depth)) {
      summands.push_back(sign > 0 ? term : algebra.negate(term));
    }
    return algebra.sum(summands);
  }

  TermId read_product(NodeId id, int depth) {
    const std::vector<Factor> factors = read_chain(id, Op::Mul, Op::Div, depth);
    for (const Factor& factor : factors) {
      if (factor.exponent < 0) domain.note_divisor(factor.base);
    }
    return algebra.product(factors);
  }
};

}  // namespace

TermId read_term(const Graph& graph, NodeId formula, Census& census, Algebra& algebra, Domain& domain) {
  return Reader{graph, census, algebra, domain}.read(formula, 0);
}

}  // namespace hullfit::rewriting
