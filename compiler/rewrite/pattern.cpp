#include "compiler/rewrite/pattern.h"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

constexpr TermId kUnbound = -1;
using Bindings = std::array<TermId, 3>;

/// A summand of a pattern with its sign, or a factor with its exponent.
struct Part {
  const Pattern* pattern;
  int count;
};

void flatten(const Pattern& pattern, Op op, Op inverse, int count, std::vector<Part>& parts) {
  if (pattern.op == op || pattern.op == inverse) {
    flatten(pattern.operands[0], op, inverse, count, parts);
    flatten(pattern.operands[1], op, inverse, pattern.op == op ? count : -count, parts);
  } else if (pattern.op == Op::PowInt && op == Op::Mul) {
    flatten(pattern.operands[0], op, inverse, count * pattern.index, parts);
  } else {
    parts.push_back({&pattern, count});
  }
}

std::vector<Part> parts_of(const Pattern& pattern, Op op, Op inverse) {
  std::vector<Part> parts;
  flatten(pattern, op, inverse, 1, parts);
  return parts;
}

bool is_bound(const Pattern& pattern, const Bindings& bindings) {
  if (pattern.op == Op::Variable) return bindings[pattern.index] != kUnbound;
  return std::ranges::all_of(pattern.operands, [&](const Pattern& operand) { return is_bound(operand, bindings); });
}

/// The function of a pattern's first call, which any term that it matches must have among its factors.
Op leading_call(const Pattern& pattern) {
  return pattern.op > Op::PowInt ? pattern.op : leading_call(pattern.operands.front());
}

/// Some factors of a product that make up a pattern `times` over; `times` is negative for its reciprocal.
struct Match {
  Bindings bindings{kUnbound, kUnbound, kUnbound};
  int times = 0;
  std::vector<Factor> used;
};

class Matcher {
 public:
  Matcher(const Identity& identity, Algebra& algebra, TermId term, Steps& steps)
      : identity_(identity), algebra_(algebra), term_(term), steps_(steps) {}

  void run() {
    const std::vector<Part> summands = parts_of(identity_.from, Op::Add, Op::Sub);
    if (summands.size() > 1) {
      match_sum(summands, Match().bindings, kUnbound, algebra_[term_].operands);
      return;
    }
    for (const Match& match : match_product(identity_.from, term_, Match().bindings)) {
      const TermId rest = cofactor(term_, match, match.times);
      add_step(algebra_.product({{rest}, {instantiate(identity_.to, match.bindings), match.times}}), match.bindings);
      // In the reciprocal of the pattern its divisors are factors, and so may be zero.
      for (const Factor& factor : match.used) {
        if (match.times < 0 && factor.exponent < 0) steps_.back().guards.push_back(nonzero(factor.base));
      }
    }
  }

 private:
  TermId instantiate(const Pattern& pattern, const Bindings& bindings) {
    if (pattern.op == Op::Variable) return bindings[pattern.index];
    if (pattern.op == Op::Number) return algebra_.number(pattern.index);
    std::vector<TermId> operands;
    operands.reserve(pattern.operands.size());
    for (const Pattern& operand : pattern.operands) operands.push_back(instantiate(operand, bindings));
    return algebra_.operation(pattern.op, operands, pattern.index);
  }

  bool bind(const Pattern& pattern, TermId id, Bindings& bindings) {
    const Term& term = algebra_[id];
    if (pattern.op > Op::PowInt) {
      if (!algebra_.is_call(id, pattern.op)) return false;
      for (std::size_t position = 0; position < term.operands.size(); ++position) {
        if (!bind(pattern.operands[position], term.operands[position], bindings)) return false;
      }
      return true;
    }
    if (is_bound(pattern, bindings)) return instantiate(pattern, bindings) == id;
    if (pattern.op == Op::Variable) {
      bindings[pattern.index] = id;
      return true;
    }
    if (term.coefficient != kOne || term.factors.size() != 1) return false;
    const auto [base, exponent] = term.factors.front();
    return exponent % pattern.index == 0 &&
           bind(pattern.operands[0], algebra_.power(base, exponent / pattern.index), bindings);
  }

  std::vector<Match> match_product(const Pattern& pattern, TermId product, const Bindings& bindings) {
    std::vector<Match> matches{{bindings}};
    for (const auto& [wanted, exponent] : parts_of(pattern, Op::Mul, Op::Div)) {
      std::vector<Match> longer;
      for (const Match& match : matches) {
        algebra_.charge(algebra_[product].factors.size());
        for (const Factor& factor : algebra_[product].factors) {
          const int times = factor.exponent / exponent;
          if (times == 0 || times * match.times < 0) continue;
          if (std::ranges::count(match.used, factor.base, &Factor::base) > 0) continue;
          Bindings extended = match.bindings;
          if (!bind(*wanted, factor.base, extended)) continue;
          const bool is_fewer = match.times == 0 || std::abs(times) < std::abs(match.times);
          longer.push_back({extended, is_fewer ? times : match.times, match.used});
          longer.back().used.push_back({factor.base, exponent});
        }
      }
      matches = std::move(longer);
    }
    return matches;
  }

  TermId cofactor(TermId product, const Match& match, int times) {
    std::vector<Factor> factors{{product}};
    for (const Factor& factor : match.used) factors.push_back({factor.base, -times * factor.exponent});
    return algebra_.product(factors);
  }

  /// Finds a term for each of `wanted` among `others`, all with the cofactor `shared`.
  void match_sum(std::span<const Part> wanted, const Bindings& bindings, TermId shared,
                 const std::vector<TermId>& others) {
    if (wanted.empty()) {
      const TermId replacement = algebra_.multiply(shared, instantiate(identity_.to, bindings));
      add_step(algebra_.add(algebra_.sum(others), replacement), bindings);
      return;
    }
    for (const TermId summand : others) {
      for (const Match& match : match_product(*wanted.front().pattern, summand, bindings)) {
        if (match.times < 0) continue;
        const TermId rest = cofactor(summand, match, 1);
        const TermId signed_rest = wanted.front().count > 0 ? rest : algebra_.negate(rest);
        if (shared != kUnbound && signed_rest != shared) continue;
        std::vector<TermId> remaining = others;
        std::erase(remaining, summand);
        match_sum(wanted.subspan(1), match.bindings, signed_rest, remaining);
      }
    }
  }

  void add_step(TermId result, const Bindings& bindings) {
    Step step{result, {}, identity_.fragile};
    if (identity_.positive) step.guards.push_back(positive(instantiate(*identity_.positive, bindings)));
    steps_.push_back(std::move(step));
  }

  const Identity& identity_;
  Algebra& algebra_;
  TermId term_;
  Steps& steps_;
};

}  // namespace

void apply_identity(const Identity& identity, Algebra& algebra, TermId term, Steps& steps) {
  const bool wants_sum = identity.from.op == Op::Add || identity.from.op == Op::Sub;
  if (wants_sum != algebra.is(term, Kind::Sum)) return;
  const Op call = leading_call(identity.from);
  const auto has_call = [&](TermId product) {
    return std::ranges::any_of(algebra[product].factors,
                               [&](const Factor& f) { return algebra.is_call(f.base, call); });
  };
  if (wants_sum ? std::ranges::any_of(algebra[term].operands, has_call) : has_call(term)) {
    Matcher(identity, algebra, term, steps).run();
  }
}

}  // namespace hullfit::rewriting
