#include "compiler/rewrite/isolate.h"

#include "compiler/rewrite/step.h"

namespace hullfit::rewriting {
namespace {

constexpr std::size_t kMostIsolations = 4;

/// Peels terms and factors from `side = value`.
void peel(Algebra& algebra, Domain& domain, TermId side, TermId value, std::vector<Isolation>& found) {
  const Term& term = algebra[side];
  const auto is_promising = [&](TermId part) {
    return found.size() < kMostIsolations && algebra[part].cost.uncertain > 0;
  };
  if (term.kind == Term::Kind::Atom) found.push_back({side, value});
  if (term.kind == Term::Kind::Sum) {
    for (const TermId summand : term.operands) {
      if (!is_promising(summand)) continue;
      peel(algebra, domain, summand, algebra.subtract(value, algebra.subtract(side, summand)), found);
    }
  }
  if (term.kind == Term::Kind::Product) {
    for (const auto& [base, exponent] : term.factors) {
      if (exponent != 1 || !is_promising(base)) continue;
      const TermId cofactor = algebra.divide(side, base);
      if (domain.proves(nonzero(cofactor))) peel(algebra, domain, base, algebra.divide(value, cofactor), found);
    }
  }
}

}  // namespace

std::vector<Isolation> isolations(Algebra& algebra, Domain& domain, TermId difference) {
  std::vector<Isolation> found;
  peel(algebra, domain, difference, kZero, found);
  return found;
}

std::pair<TermId, TermId> split_sides(Algebra& algebra, TermId difference) {
  std::vector<TermId> tested;
  for (const TermId term : algebra.summands(difference)) {
    if (algebra[term].cost.stage == kPerTest) tested.push_back(term);
  }
  const TermId left = tested.empty() ? difference : algebra.sum(tested);
  const TermId right = algebra.subtract(left, difference);
  const bool reads_better_negated = algebra.is_negative(right) || (right == kZero && algebra.is_negative(left));
  if (reads_better_negated) return {algebra.negate(left), algebra.negate(right)};
  return {left, right};
}

}  // namespace hullfit::rewriting
