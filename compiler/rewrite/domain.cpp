#include "compiler/rewrite/domain.h"

#include <algorithm>

#include "compiler/rewrite/numeral.h"
#include "runtime/interval/function_facts.h"
#include "runtime/model/interpreter.h"

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

constexpr Enclosure kAnything{-kInfinity, kInfinity};

/// Callers ask where a term is defined given that its operands are, so the operands' own flags are dropped.
Enclosure where_defined(const Enclosure& x) { return x.empty ? kAnything : Enclosure{x.lo, x.hi}; }

Enclosure combine(Op op, const Enclosure& a, const Enclosure& b) {
  return hullfit::apply(Node{op}, std::array{where_defined(a), where_defined(b)});
}

/// Whether a function has points outside its domain. The enclosure's `partial` is no test, as it covers jumps too.
bool is_partial(Op op) {
  return is_elementary(op) ? !facts_of(op).is_defined_everywhere()
                           : op == Op::Pow || op == Op::Atan2 || is_faddeeva(op);
}

}  // namespace

Enclosure DeclaredRanges::of(NodeId node) {
  while (std::ssize(ranges_) <= node) ranges_.push_back(evaluate(static_cast<NodeId>(ranges_.size())));
  return ranges_[node];
}

Enclosure DeclaredRanges::between(NodeId lo, NodeId hi) const {
  const auto bound = [&](NodeId id) {
    return where_defined(hullfit::evaluate(model_.graph, id, [](const Node&) { return kAnything; }));
  };
  return enclosure(hull(bounds(bound(lo)), bounds(bound(hi))));
}

Enclosure DeclaredRanges::evaluate(NodeId id) {
  const Node& node = model_.graph[id];
  if (node.op == Op::Number) return enclosure(model_.graph.literal(id).value);
  if (node.op == Op::Parameter) return between(model_.parameters[node.index].lo, model_.parameters[node.index].hi);
  if (node.op == Op::Variable && model_.variables[node.index].data < 0) {
    return between(model_.variables[node.index].below, model_.variables[node.index].above);
  }
  if (is_leaf(node.op)) return kAnything;
  std::vector<Enclosure> operands;
  for (const NodeId operand : node.arguments()) operands.push_back(ranges_[operand]);
  return hullfit::apply(node, operands);
}

void Domain::note_divisor(TermId divisor) {
  if (divisor == kZero) throw Abandoned();
  for (const Factor& factor : algebra_[divisor].factors) {
    if (algebra_.is(factor.base, Kind::Product)) {
      note_divisor(factor.base);
    } else {
      const bool is_negative_sum = algebra_.is_negative(factor.base);
      divisors_.insert(is_negative_sum ? algebra_.negate(factor.base) : factor.base);
    }
  }
}

void Domain::note_defined(TermId call_or_atom) {
  const Term& term = algebra_[call_or_atom];
  if (term.kind == Kind::Atom || (term.kind == Kind::Call && is_partial(term.op))) defined_.insert(call_or_atom);
}

void Domain::note_parts_of(TermId term, std::set<TermId>& seen) {
  if (!seen.insert(term).second) return;
  note_defined(term);
  for (const TermId operand : algebra_[term].operands) note_parts_of(operand, seen);
  for (const auto& [base, exponent] : algebra_[term].factors) {
    if (exponent < 0) note_divisor(base);
    note_parts_of(base, seen);
  }
}

Enclosure Domain::range(TermId term) {
  if (const auto found = ranges_.find(term); found != ranges_.end()) return found->second;
  return ranges_.emplace(term, evaluate(term)).first->second;
}

Enclosure Domain::evaluate(TermId id) {
  const Term& term = algebra_[id];
  if (term.kind == Kind::Number) return enclosure(enclose(algebra_.value(id)));
  if (term.kind == Kind::Atom) return declared_.of(term.node);
  if (term.kind == Kind::Call) {
    std::vector<Enclosure> arguments;
    arguments.reserve(term.operands.size());
    for (const TermId operand : term.operands) arguments.push_back(where_defined(range(operand)));
    return hullfit::apply(Node{term.op}, arguments);
  }
  Enclosure result = range(term.kind == Kind::Sum ? kZero : term.coefficient);
  for (const TermId operand : term.operands) result = combine(Op::Add, result, range(operand));
  if (term.kind == Kind::Sum) return result;
  for (const auto& [base, exponent] : term.factors) {
    result =
        combine(Op::Mul, result, hullfit::apply(Node{Op::PowInt, exponent}, std::array{where_defined(range(base))}));
  }
  return result;
}

bool Domain::is_nonzero(TermId base) {
  return divisors_.contains(base) || algebra_.is_call(base, Op::Exp) || !bounds(where_defined(range(base))).contains(0);
}

bool Domain::is_defined(TermId call_or_atom) {
  if (defined_.contains(call_or_atom) || !range(call_or_atom).partial) return true;
  // The range of exp(x) reaches zero, although exp(x) does not.
  const Term& term = algebra_[call_or_atom];
  const bool takes_any_positive =
      term.op == Op::Pow || term.op == Op::Log || term.op == Op::Log2 || term.op == Op::Log10;
  return takes_any_positive && proves({Guard::Need::Positive, term.operands[0]});
}

void Domain::collect_unproved(const Guard& guard, std::set<Guard>& open) {
  if (guard.need == Guard::Need::Positive) {
    const bool holds = where_defined(range(guard.term)).lo >= 0 && proves({Guard::Need::NonZero, guard.term});
    if (!holds) open.insert(guard);
  } else if (algebra_.is(guard.term, Kind::Product)) {
    for (const auto& [base, exponent] : algebra_[guard.term].factors) {
      if (exponent > 0) collect_unproved({guard.need, base}, open);
    }
  } else if (!is_nonzero(guard.term)) {
    open.insert(guard);
  }
}

std::vector<Guard> Domain::unproved(const std::vector<Guard>& guards) {
  std::set<Guard> open;
  for (const Guard& guard : guards) collect_unproved(guard, open);
  return {open.begin(), open.end()};
}

/// Whether a divisor of this domain is the given sum times something that is never zero here.
bool Domain::has_multiple_of(TermId divisor) {
  const std::vector<TermId> terms = algebra_.summands(divisor);
  return terms.size() > 1 && std::ranges::any_of(divisors_, [&](TermId other) {
           const std::vector<TermId>& candidates = algebra_[other].operands;
           if (!algebra_.is(other, Kind::Sum) || candidates.size() != terms.size()) return false;
           return std::ranges::any_of(candidates, [&](TermId candidate) {
             const TermId ratio = algebra_.divide(candidate, terms.front());
             const auto is_safe = [&](const Factor& factor) { return proves({Guard::Need::NonZero, factor.base}); };
             return std::ranges::all_of(algebra_[ratio].factors, is_safe) &&
                    algebra_.distribute(divisor, ratio) == other;
           });
         });
}

std::vector<TermId> Domain::witnesses_lost_by(const std::vector<TermId>& terms) {
  Domain kept(algebra_, declared_);
  std::set<TermId> seen;
  for (const TermId term : terms) kept.note_parts_of(term, seen);

  // The latest terms are the outermost, and keeping one keeps the witnesses inside it.
  std::set<TermId, std::greater<>> candidates(divisors_.begin(), divisors_.end());
  candidates.insert(defined_.begin(), defined_.end());
  std::vector<TermId> lost;
  const auto keep = [&](TermId witness) {
    lost.push_back(witness);
    kept.note_parts_of(witness, seen);
  };
  for (const TermId term : candidates) {
    if (divisors_.contains(term) && !kept.is_nonzero(term) && !kept.has_multiple_of(term)) {
      keep(algebra_.power(term, -1));
    }
    if (defined_.contains(term) && !kept.is_defined(term)) keep(term);
  }
  return lost;
}

}  // namespace hullfit::rewriting
