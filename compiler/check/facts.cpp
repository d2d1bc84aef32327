#include "compiler/check/facts.h"

#include <gmpxx.h>

#include <array>
#include <cmath>
#include <string>

#include "runtime/interval/decimal.h"
#include "runtime/model/interpreter.h"

namespace hullfit {
namespace {

/// Absent for an irrational number, and for a fraction too long to be worth keeping.
using Fraction = std::optional<mpq_class>;

constexpr long kFractionBits = 4096;

long bits_of(const mpq_class& x) {
  return static_cast<long>(mpz_sizeinbase(x.get_num_mpz_t(), 2) + mpz_sizeinbase(x.get_den_mpz_t(), 2));
}

Fraction power(const mpq_class& base, long exponent) {
  if ((exponent < 0 && base == 0) || std::abs(exponent) > kFractionBits / bits_of(base)) return {};
  mpq_class result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), std::abs(exponent));
  mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), std::abs(exponent));
  return exponent < 0 ? mpq_class(1 / result) : result;
}

Fraction root(const mpq_class& x, int degree) {
  mpq_class result;
  const bool is_exact = (x >= 0 || degree % 2 == 1) &&
                        mpz_root(result.get_num_mpz_t(), x.get_num_mpz_t(), degree) != 0 &&
                        mpz_root(result.get_den_mpz_t(), x.get_den_mpz_t(), degree) != 0;
  return is_exact ? Fraction(result) : std::nullopt;
}

Fraction from_numeral(const std::string& numeral) {
  const std::optional<ExactDecimal> number = exact_decimal(numeral);
  const Fraction scale = number ? power(10, number->exponent) : std::nullopt;
  return scale ? Fraction(mpz_class("0" + number->digits, 10) * *scale * (number->is_negative ? -1 : 1)) : std::nullopt;
}

Fraction apply_exactly(const Node& node, const mpq_class& a, const mpq_class& b) {
  switch (node.op) {
    case Op::Neg: return -a;
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::Div: return b != 0 ? Fraction(a / b) : std::nullopt;
    case Op::PowInt: return power(a, node.index);
    case Op::Abs: return abs(a);
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    case Op::Sqrt: return root(a, 2);
    case Op::Cbrt: return root(a, 3);
    case Op::Less: return a < b ? 1 : 0;
    case Op::LessEqual: return a <= b ? 1 : 0;
    case Op::Equal: return a == b ? 1 : 0;
    case Op::And: return std::min(a, b);
    case Op::Or: return std::max(a, b);
    case Op::Not: return 1 - a;
    default: return {};
  }
}

}  // namespace

struct Facts::Fact {
  unsigned uses = kUsesNothing;
  Enclosure value{};
  Fraction exact;
  bool can_be_set = false;
};

Facts::Facts(const Description& model) : model_(model) {}
Facts::~Facts() = default;

const Facts::Fact& Facts::of(NodeId node) {
  // Catching up with the whole graph keeps the references of earlier calls valid until the graph grows again.
  while (facts_.size() < model_.graph.size()) {
    Fact fact = derive(static_cast<NodeId>(facts_.size()));
    if (fact.exact && bits_of(*fact.exact) > kFractionBits) fact.exact.reset();
    const Enclosure& value = fact.value;
    if (fact.uses == kUsesNothing && !fact.exact && !value.partial && value.lo == value.hi) fact.exact = value.lo;
    facts_.push_back(std::move(fact));
  }
  return facts_[node];
}

Facts::Fact Facts::derive(NodeId id) const {
  const Node& node = model_.graph[id];
  switch (node.op) {
    case Op::Number: {
      const Literal& literal = model_.graph.literal(id);
      return {kUsesNothing, enclosure(literal.value),
              literal.value.is_point() ? Fraction() : from_numeral(literal.text)};
    }
    case Op::Constant: {
      const Fact& definition = facts_[model_.constants[node.index].value];
      return {kUsesNothing, definition.value, definition.exact, true};
    }
    case Op::Parameter: return {kUsesParameter};
    case Op::Variable: return {model_.variables[node.index].data >= 0 ? kUsesMeasurement : kUsesLimits};
    case Op::Column: return {kUsesColumn};
    default: break;
  }
  Fact fact;
  std::array<Enclosure, 3> operands{};
  const std::span<const NodeId> arguments = node.arguments();
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    fact.uses |= facts_[arguments[i]].uses;
    fact.can_be_set = fact.can_be_set || facts_[arguments[i]].can_be_set;
    operands[i] = facts_[arguments[i]].value;
  }
  if (fact.uses != kUsesNothing) return fact;
  fact.value = apply(node, std::span<const Enclosure>(operands.data(), arguments.size()));
  const Fraction& first = facts_[arguments.front()].exact;
  const Fraction& last = facts_[arguments.back()].exact;
  if (first && node.op == Op::If) {
    fact.exact = facts_[arguments[*first != 0 ? 1 : 2]].exact;
  } else if (first && last) {
    fact.exact = apply_exactly(node, *first, *last);
  }
  return fact;
}

unsigned Facts::uses(NodeId node) { return of(node).uses; }
Enclosure Facts::value(NodeId node) { return of(node).value; }
bool Facts::is_exact(NodeId node) { return of(node).exact.has_value(); }

bool Facts::can_be_set(NodeId node) { return of(node).can_be_set; }

std::optional<WholeNumber> Facts::whole_number(NodeId node) {
  const Fraction& exact = of(node).exact;
  if (!exact || exact->get_den() != 1) return {};
  // GMP does not say what converting a number beyond the doubles does.
  const double value = bits_of(*exact) < 1000 ? exact->get_d() : std::copysign(kInfinity, sgn(*exact));
  return WholeNumber{value, mpz_tstbit(exact->get_num_mpz_t(), 0) == 1};
}

std::partial_ordering Facts::compare(NodeId a, NodeId b) {
  const Fact& x = of(a);
  const Fact& y = of(b);
  if (a == b) return std::partial_ordering::equivalent;
  if (x.exact && y.exact) return cmp(*x.exact, *y.exact) <=> 0;
  if (x.value.hi < y.value.lo) return std::partial_ordering::less;
  return x.value.lo > y.value.hi ? std::partial_ordering::greater : std::partial_ordering::unordered;
}

double Facts::nearest(NodeId node, int divisor) {
  const Fact& fact = of(node);
  if (!fact.exact || bits_of(*fact.exact) >= 1000) return bounds(fact.value).mid() / divisor;
  return fact.exact->get_num().get_d() / (fact.exact->get_den().get_d() * divisor);
}

}  // namespace hullfit
