#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <deque>
#include <exception>
#include <map>
#include <unordered_map>
#include <vector>

#include "compiler/rewrite/cost.h"

namespace hullfit::rewriting {

using TermId = std::int32_t;
inline constexpr TermId kZero = 0;
inline constexpr TermId kOne = 1;
inline constexpr TermId kMinusOne = 2;

/// Ends one attempt: the work allowed is spent, a number or exponent grew too large, or a divisor is zero.
struct Abandoned : std::exception {};

struct Factor {
  TermId base;
  int exponent = 1;

  auto operator<=>(const Factor&) const = default;
};

/// An expression in a normal form in which the order and grouping of sums and products play no part.
struct Term {
  enum class Kind : std::uint8_t {
    Number,
    Atom,     ///< A node of the graph that the rules do not look into.
    Sum,      ///< Of two or more `operands`: no sums, no two with one monomial, the number last.
    Product,  ///< `coefficient` times `factors`. A base that is a sum has a positive first term.
    Call,     ///< `op` of `operands`.
  };

  Kind kind = Kind::Number;
  Op op = Op::Number;
  NodeId node = kNoNode;
  std::vector<TermId> operands;
  /// Every term is `coefficient` times `monomial`, and `monomial` is the product of `factors`: none for a number, and
  /// the term itself for anything else but a product.
  TermId coefficient = kOne;
  TermId monomial = kOne;
  std::vector<Factor> factors;
  Cost cost;
};

/// Makes terms, with one id for equal ones. Making a term collects and cancels like terms and powers, in exact
/// rational arithmetic. The result has the same value wherever the operands are defined, and may be defined elsewhere.
class Algebra {
 public:
  Algebra();

  const Term& operator[](TermId id) const { return terms_[id]; }
  bool is(TermId id, Term::Kind kind) const { return terms_[id].kind == kind; }
  bool is_number(TermId id) const { return is(id, Term::Kind::Number); }
  bool is_call(TermId id, Op op) const { return is(id, Term::Kind::Call) && terms_[id].op == op; }
  bool has_width(TermId id) const { return terms_[id].cost.has_width(); }
  const mpq_class& value(TermId number) const { return *values_.at(number); }
  /// Whether the coefficient is negative; for a sum, that of its first term.
  bool is_negative(TermId id) const;
  /// The terms of a sum, or else the term itself.
  std::vector<TermId> summands(TermId id) const;

  TermId number(const mpq_class& value);
  TermId atom(NodeId node, const Cost& cost);
  TermId sum(const std::vector<TermId>& terms);
  TermId product(const std::vector<Factor>& factors);
  TermId call(Op op, const std::vector<TermId>& arguments);
  /// Any operation of the graph on numbers; `exponent` is for `PowInt`.
  TermId operation(Op op, const std::vector<TermId>& operands, int exponent = 0);

  TermId add(TermId a, TermId b) { return sum({a, b}); }
  TermId subtract(TermId a, TermId b) { return sum({a, negate(b)}); }
  TermId negate(TermId a) { return scale(a, kMinusOne); }
  TermId multiply(TermId a, TermId b) { return product({{a}, {b}}); }
  TermId divide(TermId a, TermId b) { return product({{a}, {b, -1}}); }
  TermId power(TermId base, int exponent) { return product({{base, exponent}}); }
  /// Multiplies each summand.
  TermId distribute(TermId terms, TermId multiplier);

  /// Work is counted in operands visited. `charge` throws `Abandoned` once more is spent than was last allowed.
  void allow(std::int64_t work) { limit_ = spent_ + work; }
  void charge(std::size_t work);
  bool is_exhausted() const { return spent_ > limit_; }
  std::int64_t spent() const { return spent_; }

 private:
  struct KeyHash {
    std::size_t operator()(const std::vector<int>& key) const;
  };

  TermId intern(Term term);
  Cost cost_of(const Term& term) const;
  TermId times(TermId a, TermId b, int exponent = 1);
  TermId scale(TermId term, TermId number);
  TermId assemble(TermId coefficient, std::vector<Factor> factors);

  std::deque<Term> terms_;  // references stay valid as it grows
  std::unordered_map<std::vector<int>, TermId, KeyHash> ids_;
  std::map<mpq_class, TermId> numbers_;
  std::unordered_map<TermId, const mpq_class*> values_;
  std::int64_t spent_ = 0;
  std::int64_t limit_ = INT32_MAX;
};

}  // namespace hullfit::rewriting
