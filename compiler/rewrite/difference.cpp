#include "compiler/rewrite/difference.h"

#include "compiler/rewrite/factors.h"
#include "runtime/interval/function_facts.h"

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

/// A summand seen as `cofactor * f(argument)`.
struct Multiple {
  Op f;
  TermId argument;
  TermId cofactor;
  bool is_power = false;
};

std::vector<Multiple> multiples_of_calls(Algebra& algebra, TermId term) {
  std::vector<Multiple> found;
  for (const Factor& factor : algebra[term].factors) {
    const Term& call = algebra[factor.base];
    if (factor.exponent != 1 || call.kind != Kind::Call || !algebra.has_width(factor.base)) continue;
    const TermId cofactor = without(algebra, term, {factor});
    if (is_elementary(call.op)) found.push_back({call.op, call.operands[0], cofactor});
    if (call.op != Op::Pow) continue;
    found.push_back(
        {Op::Exp, algebra.multiply(call.operands[1], algebra.call(Op::Log, {call.operands[0]})), cofactor, true});
  }
  return found;
}

/// A point of the function at which it is smooth; NaN if none is known.
FunctionFacts::Point known_point(Op f) {
  const FunctionFacts& facts = facts_of(f);
  if (f == Op::Sqrt || f == Op::Cbrt) return {1, 1};
  if (f == Op::Cos) return {0, 1};
  if (facts.parity == Parity::Odd) return {0, 0};
  const bool is_inside = facts.domain.ends.lo < facts.anchor.x && facts.anchor.x < facts.domain.ends.hi;
  return is_inside ? facts.anchor : FunctionFacts::Point{};
}

/// Whether `rest` is -cofactor * f(b) for the known point b.
std::optional<Difference> from_known_point(Algebra& algebra, const Multiple& call, TermId rest) {
  const auto [x, y] = known_point(call.f);
  if (std::isnan(x) || rest != algebra.multiply(call.cofactor, algebra.number(-y))) return std::nullopt;
  if (call.f != Op::Cos && call.f != Op::Cosh) {
    return Difference{call.f, call.argument, algebra.number(x), call.cofactor, 1, call.is_power};
  }
  // cos(u) - 1 = -2 sin(u/2)^2
  const bool is_circular = call.f == Op::Cos;
  return Difference{is_circular ? Op::Sin : Op::Sinh, algebra.divide(call.argument, algebra.number(2)), kZero,
                    algebra.multiply(call.cofactor, algebra.number(is_circular ? -2 : 2)), 2};
}

std::optional<Difference> from_pair(Algebra& algebra, TermId first, TermId second) {
  for (const Multiple& call : multiples_of_calls(algebra, first)) {
    for (const Multiple& other : multiples_of_calls(algebra, second)) {
      if (other.f != call.f || other.cofactor != algebra.negate(call.cofactor)) continue;
      return Difference{call.f, call.argument, other.argument, call.cofactor, 1, call.is_power || other.is_power};
    }
    if (const auto difference = from_known_point(algebra, call, second)) return difference;
  }
  return std::nullopt;
}

/// Multiplies out the last factor of each summand that is a sum, if that factor `may_open`.
template <class Predicate>
TermId opened(Algebra& algebra, std::vector<TermId> summands, const Predicate& may_open) {
  for (TermId& summand : summands) {
    const TermId whole = summand;
    for (const Factor& factor : algebra[whole].factors) {
      if (factor.exponent != 1 || !algebra.is(factor.base, Kind::Sum)) continue;
      const TermId cofactor = without(algebra, whole, {factor});
      if (may_open(factor.base, cofactor)) summand = algebra.distribute(factor.base, cofactor);
    }
  }
  return algebra.sum(summands);
}

}  // namespace

std::optional<Difference> as_difference(Algebra& algebra, TermId term) {
  if (algebra.is(term, Kind::Call)) return from_pair(algebra, term, kZero);
  if (!algebra.is(term, Kind::Sum) || algebra[term].operands.size() != 2) return std::nullopt;
  const auto is_wide = [&](TermId sum, TermId /*cofactor*/) { return algebra.has_width(sum); };
  for (const TermId form : {term, opened(algebra, algebra[term].operands, is_wide)}) {
    const std::vector<TermId> pair = algebra.summands(form);
    if (pair.size() != 2) continue;
    if (const auto difference = from_pair(algebra, pair[0], pair[1])) return difference;
    if (const auto difference = from_pair(algebra, pair[1], pair[0])) return difference;
  }
  return std::nullopt;
}

TermId factored(Algebra& algebra, TermId term) {
  if (!algebra.is(term, Kind::Sum)) return term;
  std::vector<TermId> summands = algebra[term].operands;
  std::vector<Factor> factors = common_factors(algebra, summands);
  for (TermId& summand : summands) summand = without(algebra, summand, factors);
  const TermId rest = opened(algebra, summands, [&](TermId /*sum*/, TermId by) { return algebra.is_number(by); });
  factors.push_back({rest == term ? term : factored(algebra, rest)});
  return algebra.product(factors);
}

}  // namespace hullfit::rewriting
