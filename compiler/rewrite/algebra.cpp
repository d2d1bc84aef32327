#include "compiler/rewrite/algebra.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

/// Keeps every number, its numerator and its denominator well inside the range of doubles.
constexpr std::size_t kMostBits = 900;
constexpr int kLargestExponent = 1000;

int checked_exponent(std::int64_t exponent) {
  if (std::abs(exponent) > kLargestExponent) throw Abandoned();
  return static_cast<int>(exponent);
}

/// Adds the exponents of equal bases, and drops those that come to zero.
std::vector<Factor> merged(std::vector<Factor> factors) {
  std::ranges::sort(factors);
  std::vector<Factor> result;
  for (const Factor& factor : factors) {
    if (result.empty() || result.back().base != factor.base) result.push_back({factor.base, 0});
    result.back().exponent = checked_exponent(result.back().exponent + factor.exponent);
  }
  std::erase_if(result, [](const Factor& factor) { return factor.exponent == 0; });
  return result;
}

/// The price of joining operands with `op`, when those of one stage are joined first.
double price_of_joining(Op op, const std::array<int, 4>& counts, Stage whole) {
  double price = 0;
  int groups = counts[kPerTest];
  for (const Stage stage : {kOnce, kPerRow, kPerBox}) price += std::max(counts[stage] - 1, 0) * price_of(op, stage);
  const int hoisted = std::min(counts[kPerRow], 1) + std::min(counts[kPerBox], 1);
  groups += hoisted > 0 ? hoisted : std::min(counts[kOnce], 1);
  return price + (groups - 1) * price_of(op, whole);
}

}  // namespace

Algebra::Algebra() {
  for (const int value : {0, 1, -1}) number(value);
}

std::size_t Algebra::KeyHash::operator()(const std::vector<int>& key) const {
  return std::hash<std::string_view>()({reinterpret_cast<const char*>(key.data()), key.size() * sizeof(int)});
}

void Algebra::charge(std::size_t work) {
  spent_ += static_cast<std::int64_t>(work);
  if (is_exhausted()) throw Abandoned();
}

bool Algebra::is_negative(TermId id) const {
  const Term& term = terms_[is(id, Kind::Sum) ? terms_[id].operands.front() : id];
  return term.coefficient != kOne && sgn(value(term.coefficient)) < 0;
}

std::vector<TermId> Algebra::summands(TermId id) const {
  return is(id, Kind::Sum) ? terms_[id].operands : std::vector{id};
}

Cost Algebra::cost_of(const Term& term) const {
  Cost cost = term.cost;
  std::array<int, 4> counts{};
  for (const TermId operand : term.operands) {
    cost.include(terms_[operand].cost);
    ++counts[terms_[operand].cost.stage];
  }
  for (const auto& [base, exponent] : term.factors) {
    const Cost& part = terms_[base].cost;
    cost.include(part);
    ++counts[part.stage];
    if (std::abs(exponent) > 1) cost.operations += price_of(Op::PowInt, part.stage);
    if (exponent < 0) cost.operations += price_of(Op::Div, part.stage) - price_of(Op::Mul, part.stage);
  }
  if (term.coefficient != kOne && term.coefficient != kMinusOne) ++counts[kOnce];
  if (term.kind == Kind::Call) cost.operations += price_of(term.op, cost.stage);
  if (term.kind == Kind::Sum) cost.operations += price_of_joining(Op::Add, counts, cost.stage);
  if (term.kind == Kind::Product) cost.operations += price_of_joining(Op::Mul, counts, cost.stage);
  return cost;
}

TermId Algebra::intern(Term term) {
  std::vector<int> key{static_cast<int>(term.kind), static_cast<int>(term.op), term.node, term.coefficient};
  key.insert(key.end(), term.operands.begin(), term.operands.end());
  for (const auto& [base, exponent] : term.factors) key.insert(key.end(), {base, exponent});
  if (const auto found = ids_.find(key); found != ids_.end()) return found->second;

  const bool is_scaled = term.coefficient != kOne;
  if (is_scaled) term.monomial = assemble(kOne, term.factors);
  const auto id = static_cast<TermId>(terms_.size());
  if (!is_scaled) term.monomial = id;
  term.cost = cost_of(term);
  if (term.kind != Kind::Product) term.factors = {{id}};
  terms_.push_back(std::move(term));
  ids_.emplace(std::move(key), id);
  return id;
}

TermId Algebra::number(const mpq_class& value) {
  if (mpz_sizeinbase(value.get_num_mpz_t(), 2) > kMostBits || mpz_sizeinbase(value.get_den_mpz_t(), 2) > kMostBits) {
    throw Abandoned();
  }
  const auto [entry, is_new] = numbers_.try_emplace(value, static_cast<TermId>(terms_.size()));
  if (is_new) {
    terms_.push_back({.coefficient = entry->second});
    values_.emplace(entry->second, &entry->first);
  }
  return entry->second;
}

TermId Algebra::atom(NodeId node, const Cost& cost) { return intern({.kind = Kind::Atom, .node = node, .cost = cost}); }

/// The number a*b^exponent.
TermId Algebra::times(TermId a, TermId b, int exponent) {
  if (b == kOne || exponent == 0) return a;
  if (a == kOne && exponent == 1) return b;
  if (b == kZero && exponent < 0) throw Abandoned();
  mpq_class raised;
  mpz_pow_ui(raised.get_num_mpz_t(), value(b).get_num_mpz_t(), std::abs(exponent));
  mpz_pow_ui(raised.get_den_mpz_t(), value(b).get_den_mpz_t(), std::abs(exponent));
  return exponent > 0 ? number(value(a) * raised) : number(value(a) / raised);
}

/// From factors that are already in normal form.
TermId Algebra::assemble(TermId coefficient, std::vector<Factor> factors) {
  if (coefficient == kZero || factors.empty()) return coefficient;
  if (factors.size() == 1 && factors[0].exponent == 1) {
    if (coefficient == kOne) return factors[0].base;
    if (coefficient == kMinusOne && is(factors[0].base, Kind::Sum)) return negate(factors[0].base);
  }
  return intern({.kind = Kind::Product, .coefficient = coefficient, .factors = std::move(factors)});
}

TermId Algebra::scale(TermId term, TermId number) {
  if (number == kOne) return term;
  if (!is(term, Kind::Sum)) return assemble(times(terms_[term].coefficient, number), terms_[term].factors);
  return number == kMinusOne ? distribute(term, number) : multiply(term, number);
}

TermId Algebra::distribute(TermId terms, TermId multiplier) {
  std::vector<TermId> parts = summands(terms);
  for (TermId& part : parts) part = is_number(multiplier) ? scale(part, multiplier) : multiply(part, multiplier);
  return sum(parts);
}

TermId Algebra::sum(const std::vector<TermId>& terms) {
  std::vector<TermId> flat;
  for (const TermId term : terms) {
    if (is(term, Kind::Sum)) {
      flat.insert(flat.end(), terms_[term].operands.begin(), terms_[term].operands.end());
    } else {
      flat.push_back(term);
    }
  }
  charge(flat.size() + 1);
  std::ranges::sort(flat, {}, [&](TermId term) { return is_number(term) ? INT32_MAX : terms_[term].monomial; });

  std::vector<TermId> collected;
  for (auto next = flat.begin(); next != flat.end();) {
    TermId term = *next++;
    const TermId monomial = terms_[term].monomial;
    if (next != flat.end() && terms_[*next].monomial == monomial) {
      mpq_class total = value(terms_[term].coefficient);
      while (next != flat.end() && terms_[*next].monomial == monomial) total += value(terms_[*next++].coefficient);
      term = scale(monomial, number(total));
    }
    if (term != kZero) collected.push_back(term);
  }
  if (collected.size() <= 1) return collected.empty() ? kZero : collected.front();
  // 3*(a + b) - 2*(a + b) has left a sum among the terms.
  if (std::ranges::any_of(collected, [&](TermId term) { return is(term, Kind::Sum); })) return sum(collected);
  return intern({.kind = Kind::Sum, .operands = std::move(collected)});
}

TermId Algebra::product(const std::vector<Factor>& factors) {
  TermId coefficient = kOne;
  std::vector<Factor> flat;
  for (auto [base, exponent] : factors) {
    checked_exponent(exponent);
    if (is(base, Kind::Sum) && is_negative(base)) {
      base = negate(base);
      coefficient = times(coefficient, kMinusOne, exponent);
    }
    const Term& term = terms_[base];
    coefficient = times(coefficient, term.coefficient, exponent);
    // (x/w)^12 stays whole, since x^12/w^12 can overflow where it does not.
    if (term.factors.size() > 1 && std::abs(exponent) > 1) {
      flat.push_back({term.monomial, exponent});
      continue;
    }
    for (const Factor& inner : term.factors) flat.push_back({inner.base, checked_exponent(inner.exponent * exponent)});
  }
  charge(flat.size() + 1);
  flat = merged(std::move(flat));
  const auto is_nested = [&](const Factor& f) { return std::abs(f.exponent) == 1 && is(f.base, Kind::Product); };
  if (std::ranges::none_of(flat, is_nested)) return assemble(coefficient, std::move(flat));
  flat.push_back({coefficient});
  return product(flat);
}

TermId Algebra::call(Op op, const std::vector<TermId>& arguments) {
  charge(2);
  if (op == Op::Exp && arguments[0] == kZero) return kOne;
  if (op == Op::Log && arguments[0] == kOne) return kZero;
  return intern({.kind = Kind::Call, .op = op, .operands = arguments});
}

TermId Algebra::operation(Op op, const std::vector<TermId>& operands, int exponent) {
  switch (op) {
    case Op::Neg: return negate(operands[0]);
    case Op::Add: return sum(operands);
    case Op::Sub: return subtract(operands[0], operands[1]);
    case Op::Mul: return multiply(operands[0], operands[1]);
    case Op::Div: return divide(operands[0], operands[1]);
    case Op::PowInt: return power(operands[0], exponent);
    default: return call(op, operands);
  }
}

}  // namespace hullfit::rewriting
