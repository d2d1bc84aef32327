#include "compiler/rewrite/factors.h"

#include <algorithm>

namespace hullfit::rewriting {

int exponent_in(const Algebra& algebra, TermId term, TermId base) {
  const std::vector<Factor>& factors = algebra[term].factors;
  const auto found = std::ranges::find(factors, base, &Factor::base);
  return found == factors.end() ? 0 : found->exponent;
}

std::vector<Factor> common_factors(const Algebra& algebra, const std::vector<TermId>& terms) {
  std::vector<Factor> common = algebra[terms.front()].factors;
  for (const TermId term : terms) {
    for (auto& [base, exponent] : common) {
      const int other = exponent_in(algebra, term, base);
      exponent = exponent > 0 ? std::clamp(other, 0, exponent) : std::clamp(other, exponent, 0);
    }
  }
  return common;
}

TermId without(Algebra& algebra, TermId term, const std::vector<Factor>& removed) {
  std::vector<Factor> factors = algebra[term].factors;
  for (Factor& factor : factors) {
    const auto found = std::ranges::find(removed, factor.base, &Factor::base);
    if (found != removed.end()) factor.exponent -= found->exponent;
  }
  factors.push_back({algebra[term].coefficient});
  return algebra.product(factors);
}

std::vector<Guard> guards_of(const Algebra& algebra, TermId quotient) {
  std::vector<Guard> guards;
  for (const auto& [base, exponent] : algebra[quotient].factors) {
    if (exponent < 0) guards.push_back(nonzero(base));
  }
  return guards;
}

}  // namespace hullfit::rewriting
