#include "compiler/rewrite/transformations.h"

#include <algorithm>
#include <cstdlib>
#include <set>

#include "compiler/rewrite/factors.h"
#include "compiler/rewrite/polynomial.h"
#include "runtime/interval/function_facts.h"

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

/// A ratio of two numbers up to this size costs a few bits at most.
constexpr int kModerate = 16;

/// The distinct factors with width of the terms of a sum.
std::set<Factor> wide_factors(Algebra& algebra, TermId sum) {
  std::set<Factor> found;
  for (const TermId term : algebra.summands(sum)) {
    algebra.charge(1);
    for (const Factor& factor : algebra[term].factors) {
      if (algebra.has_width(factor.base)) found.insert(factor);
    }
  }
  return found;
}

/// Calls `visit(a, b)` for each ordered pair of a product's factors that share a variable with width.
template <class Visit>
void for_related_factors(Algebra& algebra, TermId product, const Visit& visit) {
  const std::vector<Factor>& factors = algebra[product].factors;
  for (const Factor& a : factors) {
    algebra.charge(factors.size());
    for (const Factor& b : factors) {
      if (a != b && (algebra[a.base].cost.variables & algebra[b.base].cost.variables) != 0) visit(a, b);
    }
  }
}

/// The product with two of its factors replaced by one.
TermId replace_pair(Algebra& algebra, TermId product, const Factor& a, const Factor& b, const Factor& replacement) {
  return algebra.product({{product}, {a.base, -a.exponent}, {b.base, -b.exponent}, replacement});
}

bool are_numbers(const Algebra& algebra, std::initializer_list<TermId> terms) {
  return std::ranges::all_of(terms, [&](TermId term) { return algebra.is_number(term); });
}

/// The n for which `call` is `other`^n, as exp(2*x) is exp(x)^2; 0 if there is none.
int power_relation(Algebra& algebra, TermId call, TermId other) {
  const Term& a = algebra[call];
  const Term& b = algebra[other];
  const bool are_exponentials = algebra.is_call(call, Op::Exp) && algebra.is_call(other, Op::Exp);
  const bool are_powers =
      algebra.is_call(call, Op::Pow) && algebra.is_call(other, Op::Pow) && a.operands[0] == b.operands[0];
  if (call == other || !(are_exponentials || are_powers) || b.operands.back() == kZero) return 0;
  const TermId ratio = algebra.divide(a.operands.back(), b.operands.back());
  if (!algebra.is_number(ratio)) return 0;
  const mpq_class& value = algebra.value(ratio);
  return value.get_den() == 1 && abs(value) <= kModerate ? static_cast<int>(value.get_num().get_si()) : 0;
}

}  // namespace

void factor_out(Algebra& algebra, TermId term, Steps& steps) {
  if (!algebra.is(term, Kind::Sum)) return;
  for (const Factor& part : polynomial_parts(algebra, term, 2)) {
    std::vector<TermId> inside;
    std::vector<TermId> outside;
    for (const TermId summand : algebra[term].operands) {
      (exponent_in(algebra, summand, part.base) * part.exponent > 0 ? inside : outside).push_back(summand);
    }
    if (inside.size() < 2) continue;
    std::vector<Factor> common = common_factors(algebra, inside);
    for (TermId& summand : inside) summand = without(algebra, summand, common);
    common.push_back({algebra.sum(inside)});
    outside.push_back(algebra.product(common));
    steps.push_back({algebra.sum(outside)});
  }
}

void nest_powers(Algebra& algebra, TermId term, Steps& steps) {
  for (const Factor& part : polynomial_parts(algebra, term, 2)) {
    const Polynomial polynomial = as_polynomial(algebra, term, part);
    TermId nested = kZero;
    for (int power = polynomial.degree(); power >= 0; --power) {
      nested = algebra.add(algebra.multiply(nested, polynomial.unknown), polynomial.coefficients[power]);
    }
    steps.push_back({nested, {}, polynomial.fragile});
  }
}

void complete_square(Algebra& algebra, TermId term, Steps& steps) {
  for (const Factor& part : polynomial_parts(algebra, term, 2)) {
    const Polynomial polynomial = as_polynomial(algebra, term, part);
    if (polynomial.degree() != 2) continue;
    const TermId c = polynomial.coefficients[0];
    const TermId half_b = algebra.divide(polynomial.coefficients[1], algebra.number(2));
    const TermId a = polynomial.coefficients[2];
    const TermId shift = algebra.divide(half_b, a);
    const TermId square = algebra.product({{a}, {algebra.add(polynomial.unknown, shift), 2}});
    const TermId rest = algebra.subtract(c, algebra.multiply(half_b, shift));
    const bool never_cancels =
        rest == kZero || (are_numbers(algebra, {a, rest}) && algebra.is_negative(a) == algebra.is_negative(rest));
    steps.push_back({algebra.add(square, rest), guards_of(algebra, shift), polynomial.fragile || !never_cancels});
  }
}

void quarter_squares(Algebra& algebra, TermId term, Steps& steps) {
  for_related_factors(algebra, term, [&](const Factor& a, const Factor& b) {
    if (a.base > b.base || a.exponent != b.exponent) return;
    if (!algebra.is(a.base, Kind::Sum) || !algebra.is(b.base, Kind::Sum)) return;
    const TermId half = algebra.number(mpq_class(1, 2));
    const TermId mean = algebra.distribute(algebra.add(a.base, b.base), half);
    const TermId gap = algebra.distribute(algebra.subtract(a.base, b.base), half);
    const TermId mean_squared = algebra.power(mean, 2);
    const TermId difference = algebra.subtract(mean_squared, algebra.power(gap, 2));
    steps.push_back({replace_pair(algebra, term, a, b, {difference, a.exponent}), {}, true});
  });
}

void divide_linear_forms(Algebra& algebra, TermId term, Steps& steps) {
  for_related_factors(algebra, term, [&](const Factor& above, const Factor& below) {
    if (below.exponent >= 0 || above.exponent <= 0 || above.exponent % below.exponent != 0) return;
    if (!algebra.is(below.base, Kind::Sum)) return;
    const TermId numerator = algebra.power(above.base, above.exponent / -below.exponent);
    for (const Factor& part : polynomial_parts(algebra, below.base, 1)) {
      const Polynomial p = as_polynomial(algebra, numerator, part);
      const Polynomial q = as_polynomial(algebra, below.base, part);
      if (p.degree() != 1 || q.degree() != 1 || p.unknown != q.unknown) continue;
      const TermId quotient = algebra.divide(p.coefficients[1], q.coefficients[1]);
      const TermId moved = algebra.multiply(quotient, q.coefficients[0]);
      const TermId remainder = algebra.subtract(p.coefficients[0], moved);
      const TermId ratio = algebra.add(quotient, algebra.divide(remainder, below.base));
      // Near a zero of the unknown, what was moved out of the numerator has to cancel again.
      const bool is_harmless = are_numbers(algebra, {moved, remainder}) &&
                               abs(algebra.value(moved)) <= kModerate * abs(algebra.value(p.coefficients[0]));
      steps.push_back({replace_pair(algebra, term, above, below, {ratio, -below.exponent}),
                       guards_of(algebra, quotient), p.fragile || q.fragile || !(is_harmless || remainder == kZero)});
    }
  });
}

void cancel_polynomials(Algebra& algebra, TermId term, Steps& steps) {
  for_related_factors(algebra, term, [&](const Factor& above, const Factor& below) {
    if (above.exponent <= 0 || below.exponent >= 0) return;
    if (!algebra.is(above.base, Kind::Sum) || !algebra.is(below.base, Kind::Sum)) return;
    for (const Factor& part : polynomial_parts(algebra, below.base, 1)) {
      std::optional<Step> step = divide_exactly(algebra, above.base, below.base, part);
      if (!step) continue;
      step->term = replace_pair(algebra, term, {above.base, 1}, {below.base, -1}, {step->term});
      steps.push_back(std::move(*step));
    }
  });
}

void divide_through(Algebra& algebra, TermId term, Steps& steps) {
  for_related_factors(algebra, term, [&](const Factor& outer, const Factor& sum) {
    if (!algebra.is(sum.base, Kind::Sum) || outer.exponent % sum.exponent != 0) return;
    const int exponent = outer.exponent / sum.exponent;
    const TermId multiplier = algebra.power(outer.base, exponent);
    const auto add_step = [&](TermId inside) {
      steps.push_back({replace_pair(algebra, term, outer, sum, {inside, sum.exponent}), {nonzero(outer.base)}});
    };
    if (wide_factors(algebra, sum.base).contains({outer.base, -exponent})) {
      add_step(algebra.distribute(sum.base, multiplier));
    } else if (exponent == -1) {
      // The sum may hold the terms of the outer factor, as in (a + b)/(a + b + c).
      const TermId rest = algebra.subtract(sum.base, outer.base);
      if (algebra.summands(rest).size() + algebra.summands(outer.base).size() == algebra[sum.base].operands.size()) {
        add_step(algebra.add(kOne, algebra.multiply(rest, multiplier)));
      }
    }
  });
}

void divide_under_root(Algebra& algebra, TermId term, Steps& steps) {
  for_related_factors(algebra, term, [&](const Factor& outer, const Factor& root) {
    if (!algebra.is_call(root.base, Op::Sqrt) || outer.exponent % root.exponent != 0) return;
    const int exponent = 2 * outer.exponent / root.exponent;
    const TermId radicand = algebra[root.base].operands[0];
    if (!wide_factors(algebra, radicand).contains({outer.base, -exponent})) return;
    const TermId inside = algebra.call(Op::Sqrt, {algebra.distribute(radicand, algebra.power(outer.base, exponent))});
    steps.push_back({replace_pair(algebra, term, outer, root, {inside, root.exponent}), {positive(outer.base)}});
  });
}

void distribute_power(Algebra& algebra, TermId term, Steps& steps) {
  for (const Factor& power : algebra[term].factors) {
    if (!algebra.is(power.base, Kind::Product) || !algebra.has_width(power.base)) continue;
    std::vector<Factor> factors{{without(algebra, term, {power})}};
    for (const Factor& inner : algebra[power.base].factors) {
      factors.push_back({inner.base, inner.exponent * power.exponent});
    }
    steps.push_back({algebra.product(factors), {}, std::abs(power.exponent) > 2});
  }
}

void relate_exponentials(Algebra& algebra, TermId term, Steps& steps) {
  if (!algebra.is(term, Kind::Sum)) return;
  std::set<Factor> calls = wide_factors(algebra, term);
  std::erase_if(calls, [&](const Factor& factor) { return !algebra.is(factor.base, Kind::Call); });
  for (const Factor& unit : calls) {
    std::vector<TermId> summands = algebra[term].operands;
    for (TermId& summand : summands) {
      algebra.charge(1);
      for (const Factor& factor : algebra[summand].factors) {
        const int power = power_relation(algebra, factor.base, unit.base);
        if (power == 0) continue;
        summand = algebra.product({{summand}, {factor.base, -factor.exponent}, {unit.base, power * factor.exponent}});
      }
    }
    if (summands != algebra[term].operands) steps.push_back({algebra.sum(summands)});
  }
}

void use_parity(Algebra& algebra, TermId term, Steps& steps) {
  const Term& call = algebra[term];
  if (call.kind != Kind::Call || !algebra.is_negative(call.operands[0])) return;
  const Parity parity = is_elementary(call.op) ? facts_of(call.op).parity
                        : call.op == Op::Abs   ? Parity::Even
                                               : Parity::Neither;
  if (parity == Parity::Neither) return;
  const TermId mirrored = algebra.call(call.op, {algebra.negate(call.operands[0])});
  steps.push_back({parity == Parity::Odd ? algebra.negate(mirrored) : mirrored});
}

void add_harmonics(Algebra& algebra, TermId term, Steps& steps) {
  if (!algebra.is(term, Kind::Sum)) return;
  for (const Factor& sine : wide_factors(algebra, term)) {
    if (!algebra.is_call(sine.base, Op::Sin) || sine.exponent != 1) continue;
    const TermId angle = algebra[sine.base].operands[0];
    const TermId cosine = algebra.call(Op::Cos, {angle});
    const Polynomial in_sine = as_polynomial(algebra, term, sine);
    const Polynomial in_cosine = as_polynomial(algebra, in_sine.coefficients[0], {cosine});
    if (in_sine.degree() != 1 || in_cosine.degree() != 1) continue;
    if (in_sine.unknown != sine.base || in_cosine.unknown != cosine) continue;
    const TermId a = in_sine.coefficients[1];
    const TermId b = in_cosine.coefficients[1];
    const TermId amplitude = algebra.call(Op::Hypot, {a, b});
    const TermId wave = algebra.call(Op::Sin, {algebra.add(angle, algebra.call(Op::Atan2, {b, a}))});
    // Adding the phase rounds the angle, which loses a small result or a large exact angle.
    steps.push_back(
        {algebra.add(algebra.multiply(amplitude, wave), in_cosine.coefficients[0]), {nonzero(amplitude)}, true});
  }
}

void scale_equation(Algebra& algebra, TermId term, Steps& steps) {
  if (algebra.is(term, Kind::Product)) {
    steps.push_back({algebra[term].monomial});
    for (const Factor& factor : algebra[term].factors) {
      steps.push_back({without(algebra, term, {factor}), {nonzero(factor.base)}});
    }
  } else if (algebra.is(term, Kind::Sum)) {
    for (const auto& [base, exponent] : wide_factors(algebra, term)) {
      // Dividing by exp(x) trades the overflow of one term for that of another.
      if (algebra.is(base, Kind::Call) && exponent > 0) continue;
      steps.push_back({algebra.distribute(term, algebra.power(base, -exponent)), {nonzero(base)}});
    }
  }
}

}  // namespace hullfit::rewriting
