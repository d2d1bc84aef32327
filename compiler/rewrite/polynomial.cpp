#include "compiler/rewrite/polynomial.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <numeric>

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;
using Coefficients = std::vector<TermId>;

constexpr std::size_t kMostCoefficients = 33;
constexpr int kHighestExpandedPower = 6;
constexpr std::size_t kMostParts = 6;
/// Multiplying out x + c loses at most four bits of an x of ordinary size.
constexpr int kLargestHarmlessOffset = 16;

bool is_expandable(const Algebra& algebra, const Factor& factor) {
  if (algebra.is(factor.base, Kind::Product)) return factor.exponent > 0;
  return algebra.is(factor.base, Kind::Sum) && factor.exponent > 0 && factor.exponent <= kHighestExpandedPower;
}

struct Expander {
  Algebra& algebra;
  Factor part;
  bool fragile = false;

  Coefficients expand(TermId term) {
    algebra.charge(1);
    const std::uint64_t wanted = algebra[part.base].cost.variables;
    if ((algebra[term].cost.variables & wanted) != wanted) return {term};
    if (term == part.base && part.exponent > 0) return {kZero, kOne};
    if (algebra.is(term, Kind::Sum)) return expand_sum(term);
    return algebra.is(term, Kind::Product) ? expand_product(term) : Coefficients{term};
  }

  Coefficients collect(const std::vector<std::vector<TermId>>& columns) {
    Coefficients result;
    for (const std::vector<TermId>& column : columns) result.push_back(algebra.sum(column));
    while (result.size() > 1 && result.back() == kZero) result.pop_back();
    return result;
  }

  Coefficients expand_sum(TermId sum) {
    std::vector<std::vector<TermId>> columns;
    for (const TermId term : algebra[sum].operands) {
      const Coefficients coefficients = expand(term);
      columns.resize(std::max(columns.size(), coefficients.size()));
      for (std::size_t power = 0; power < coefficients.size(); ++power) columns[power].push_back(coefficients[power]);
    }
    return collect(columns);
  }

  Coefficients expand_product(TermId product) {
    Coefficients result{kOne};
    std::vector<Factor> others{{algebra[product].coefficient}};
    for (const Factor& factor : algebra[product].factors) {
      const bool is_part = factor.base == part.base && factor.exponent * part.exponent > 0;
      const Coefficients base = is_part                          ? Coefficients{kZero, kOne}
                                : is_expandable(algebra, factor) ? expand(factor.base)
                                                                 : Coefficients{factor.base};
      if (base.size() == 1) {
        others.push_back({base[0], factor.exponent});
        continue;
      }
      // The powers of a product's factors can overflow where the power of the product does not.
      fragile |= !is_part && factor.exponent > 2;
      for (int count = std::abs(factor.exponent); count > 0; --count) result = multiply(result, base);
    }
    return multiply(result, {algebra.product(others)});
  }

  Coefficients multiply(const Coefficients& a, const Coefficients& b) {
    if (a.size() + b.size() - 1 > kMostCoefficients) throw Abandoned();
    fragile |= spreads(a, b) || spreads(b, a);
    std::vector<std::vector<TermId>> columns(a.size() + b.size() - 1);
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < b.size(); ++j) {
        if (a[i] != kZero && b[j] != kZero) columns[i + j].push_back(algebra.multiply(a[i], b[j]));
      }
    }
    return collect(columns);
  }

  /// Whether multiplying out gives the width of `multiplier` to terms of `sum` that may nearly cancel.
  bool spreads(const Coefficients& sum, const Coefficients& multiplier) const {
    const auto length = [](const Coefficients& p) { return std::ssize(p) - std::ranges::count(p, kZero); };
    if (length(sum) < 2) return false;
    if (length(multiplier) > 1) return true;
    if (multiplier.size() == 1 && !algebra.has_width(multiplier[0])) return false;
    return length(sum) > 2 || sum[0] == kZero || !algebra.is_number(sum[0]) ||
           abs(algebra.value(sum[0])) > kLargestHarmlessOffset;
  }
};

void count_parts(Algebra& algebra, TermId term, std::map<Factor, int>& counts) {
  for (const TermId summand : algebra.summands(term)) {
    algebra.charge(1);
    for (const Factor& factor : algebra[summand].factors) {
      if (!algebra.has_width(factor.base)) continue;
      ++counts[{factor.base, factor.exponent > 0 ? 1 : -1}];
      if (is_expandable(algebra, factor)) count_parts(algebra, factor.base, counts);
    }
  }
}

}  // namespace

Polynomial as_polynomial(Algebra& algebra, TermId term, Factor part) {
  Expander expander{algebra, part};
  const Coefficients dense = expander.expand(term);
  int stride = 0;
  for (int power = 1; power < std::ssize(dense); ++power) {
    if (dense[power] != kZero) stride = std::gcd(stride, power);
  }
  stride = std::max(stride, 1);
  Polynomial polynomial{algebra.power(part.base, part.exponent * stride), {}, expander.fragile};
  for (int power = 0; power < std::ssize(dense); power += stride) polynomial.coefficients.push_back(dense[power]);
  return polynomial;
}

std::optional<Step> divide_exactly(Algebra& algebra, TermId dividend, TermId divisor, Factor part) {
  Expander expander{algebra, part};
  Coefficients rest = expander.expand(dividend);
  const Coefficients by = expander.expand(divisor);
  if (by.size() < 2 || rest.size() <= by.size()) return std::nullopt;
  const TermId unknown = algebra.power(part.base, part.exponent);
  TermId quotient = kZero;
  for (; rest.size() >= by.size(); rest.pop_back()) {
    const TermId digit = algebra.divide(rest.back(), by.back());
    quotient = algebra.add(algebra.multiply(quotient, unknown), digit);
    for (std::size_t power = 0; power + 1 < by.size(); ++power) {
      TermId& coefficient = rest[rest.size() - by.size() + power];
      coefficient = algebra.subtract(coefficient, algebra.multiply(digit, by[power]));
    }
  }
  if (std::ranges::count(rest, kZero) < std::ssize(rest)) return std::nullopt;
  return Step{quotient, {nonzero(by.back())}, expander.fragile};
}

std::vector<Factor> polynomial_parts(Algebra& algebra, TermId term, int times) {
  std::map<Factor, int> counts;
  count_parts(algebra, term, counts);
  std::vector<Factor> parts;
  for (const auto& [part, count] : counts) {
    if (count >= times) parts.push_back(part);
  }
  std::ranges::stable_sort(parts, std::greater(),
                           [&](const Factor& part) { return counts[part] * algebra[part.base].cost.occurrences(); });
  parts.resize(std::min(parts.size(), kMostParts));
  return parts;
}

}  // namespace hullfit::rewriting
