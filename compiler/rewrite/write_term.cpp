#include "compiler/rewrite/write_term.h"

#include <algorithm>
#include <cstdlib>
#include <unordered_map>

#include "compiler/rewrite/numeral.h"

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

/// An operand of a sum or product. It is subtracted, or divided by, if `inverted`.
struct Operand {
  NodeId node;
  bool inverted;
  Stage stage;
};

class Writer {
 public:
  Writer(Graph& graph, Algebra& algebra) : graph_(graph), algebra_(algebra) {}

  NodeId write(TermId id) {
    if (const auto found = nodes_.find(id); found != nodes_.end()) return found->second;
    return nodes_.emplace(id, translate(id)).first->second;
  }

 private:
  NodeId translate(TermId id) {
    const Term& term = algebra_[id];
    switch (term.kind) {
      case Kind::Atom: return term.node;
      case Kind::Sum: return write_sum(term);
      case Kind::Call: {
        const NodeId first = write(term.operands[0]);
        return graph_.make(term.op, first, term.operands.size() > 1 ? write(term.operands[1]) : kNoNode);
      }
      default: return write_product(term);
    }
  }

  /// The position of a factor such as (a - 1) that can take in a minus sign, or -1.
  int sign_absorber(const Term& product) const {
    const auto found = std::ranges::find_if(product.factors, [&](const Factor& factor) {
      const auto is_negative = [&](TermId term) { return algebra_.is_negative(term); };
      return factor.exponent % 2 != 0 && algebra_.is(factor.base, Kind::Sum) &&
             std::ranges::any_of(algebra_[factor.base].operands, is_negative);
    });
    return found == product.factors.end() ? -1 : static_cast<int>(found - product.factors.begin());
  }

  NodeId write_sum(const Term& sum) {
    std::vector<Operand> operands;
    for (const TermId term : sum.operands) {
      const bool is_negative = algebra_.is_negative(term);
      operands.push_back({write(is_negative ? algebra_.negate(term) : term), is_negative, algebra_[term].cost.stage});
    }
    const Operand whole = join(group_by_stage(operands, Op::Add, Op::Sub), Op::Add, Op::Sub);
    return whole.inverted ? graph_.make(Op::Neg, whole.node) : whole.node;
  }

  std::vector<Operand> coefficient_operands(const mpq_class& size) {
    if (size == 1) return {};
    if (const std::optional<Literal> literal = decimal_literal(size)) return {{graph_.number(*literal), false, kOnce}};
    std::vector<Operand> operands = coefficient_operands(mpq_class(size.get_num()));
    operands.push_back({graph_.number(*decimal_literal(mpq_class(size.get_den()))), true, kOnce});
    return operands;
  }

  /// exp(u) underflows to zero, so 1/exp(u) is not always proved defined, but exp(-u) is.
  Factor without_dividing_by_exp(const Factor& factor) {
    if (factor.exponent > 0 || !algebra_.is_call(factor.base, Op::Exp)) return factor;
    return {algebra_.call(Op::Exp, {algebra_.negate(algebra_[factor.base].operands[0])}), -factor.exponent};
  }

  NodeId write_product(const Term& product) {
    const mpq_class& coefficient = algebra_.value(product.coefficient);
    const int absorber = coefficient < 0 ? sign_absorber(product) : -1;
    std::vector<Operand> operands = coefficient_operands(abs(coefficient));
    for (int position = 0; position < std::ssize(product.factors); ++position) {
      const auto [base, exponent] = without_dividing_by_exp(product.factors[position]);
      const NodeId node = write(position == absorber ? algebra_.negate(base) : base);
      const int size = std::abs(exponent);
      operands.push_back({size == 1 ? node : graph_.power(node, size), exponent < 0, algebra_[base].cost.stage});
    }
    if (std::ranges::all_of(operands, &Operand::inverted)) {
      operands.insert(operands.begin(), {graph_.number(1), false, kPerTest});
    }
    if (coefficient < 0 && absorber < 0) {
      Operand& first = *std::ranges::find(operands, false, &Operand::inverted);
      first.node = graph_.make(Op::Neg, first.node);
    }
    return join(group_by_stage(operands, Op::Mul, Op::Div), Op::Mul, Op::Div).node;
  }

  /// Joins the operands of each stage that can be hoisted. Constants go with the data, or else with the parameters.
  std::vector<Operand> group_by_stage(const std::vector<Operand>& operands, Op op, Op inverse) {
    const bool has_data = std::ranges::count(operands, kPerRow, &Operand::stage) > 0;
    std::vector<std::vector<Operand>> groups;
    std::array<int, kPerTest> group_of{-1, -1, -1};
    for (const Operand& operand : operands) {
      const Stage stage = operand.stage != kOnce ? operand.stage : has_data ? kPerRow : kPerBox;
      if (stage == kPerTest || group_of[stage] < 0) {
        if (stage != kPerTest) group_of[stage] = static_cast<int>(groups.size());
        groups.push_back({operand});
      } else {
        groups[group_of[stage]].push_back(operand);
      }
    }
    std::vector<Operand> joined;
    joined.reserve(groups.size());
    for (const std::vector<Operand>& group : groups) joined.push_back(join(group, op, inverse));
    return joined;
  }

  /// a + b - c - d, or a*b/(c*d). The result is inverted if every operand is.
  Operand join(const std::vector<Operand>& operands, Op op, Op inverse) {
    NodeId plain = kNoNode;
    NodeId inverted = kNoNode;
    const auto append = [&](NodeId& chain, Op link, NodeId node) {
      chain = chain == kNoNode ? node : graph_.make(link, chain, node);
    };
    for (const Operand& operand : operands) {
      if (!operand.inverted) append(plain, op, operand.node);
    }
    for (const Operand& operand : operands) {
      const bool subtract_now = op == Op::Add && plain != kNoNode;
      if (operand.inverted) append(subtract_now ? plain : inverted, subtract_now ? inverse : op, operand.node);
    }
    if (plain == kNoNode) return {inverted, true, kPerTest};
    return {inverted == kNoNode ? plain : graph_.make(inverse, plain, inverted), false, kPerTest};
  }

  Graph& graph_;
  Algebra& algebra_;
  std::unordered_map<TermId, NodeId> nodes_;
};

}  // namespace

NodeId write_term(Graph& graph, Algebra& algebra, TermId term) { return Writer(graph, algebra).write(term); }

NodeId write_guards(Graph& graph, Algebra& algebra, const std::vector<Guard>& guards) {
  NodeId all = kNoNode;
  for (const Guard& guard : guards) {
    const NodeId value = write_term(graph, algebra, guard.term);
    const NodeId zero = graph.number(0);
    const NodeId holds = guard.need == Guard::Need::Positive ? graph.make(Op::Less, zero, value)
                                                             : graph.make(Op::Not, graph.make(Op::Equal, value, zero));
    all = all == kNoNode ? holds : graph.make(Op::And, all, holds);
  }
  return all == kNoNode ? graph.number(1) : all;
}

}  // namespace hullfit::rewriting
