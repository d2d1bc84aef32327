#include "compiler/rewrite/cancellation.h"

#include <algorithm>
#include <cstdlib>

#include "compiler/rewrite/difference.h"
#include "compiler/rewrite/factors.h"
#include "compiler/rewrite/write_term.h"
#include "runtime/model/derivative.h"

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

class Mender {
 public:
  Mender(Graph& graph, Census& census, Algebra& algebra, Domain& domain)
      : graph_(graph), census_(census), algebra_(algebra), domain_(domain) {}

  Mended run(TermId term) { return {mend(term), std::move(wrapped_)}; }

 private:
  TermId mend(TermId term) {
    algebra_.charge(1);
    if (!algebra_[term].cost.has_repeats()) return term;
    if (algebra_.is(term, Kind::Sum)) return mend_sum(term);
    return algebra_.is(term, Kind::Product) ? mend_product(term) : term;
  }

  TermId mend_sum(TermId sum) {
    std::vector<TermId> summands = algebra_[sum].operands;
    for (auto first = summands.begin(); first != summands.end(); ++first) {
      for (auto second = first + 1; second != summands.end(); ++second) {
        algebra_.charge(1);
        if ((algebra_[*first].cost.variables & algebra_[*second].cost.variables) == 0) continue;
        if (const std::optional<TermId> pair = mend_if_close(algebra_.add(*first, *second))) {
          *first = *pair;
          *second = kZero;
        }
      }
      *first = mend(*first);
    }
    return algebra_.sum(summands);
  }

  /// Data are unknown here, so arguments count as close if they differ by something simpler than either.
  std::optional<TermId> mend_if_close(TermId pair) {
    const std::optional<Difference> difference = as_difference(algebra_, pair);
    if (!difference || difference->a == kZero ||
        (algebra_[difference->a].cost.variables & algebra_[difference->b].cost.variables) == 0) {
      return std::nullopt;
    }
    const TermId gap = gap_of(*difference);
    const TermId share = algebra_.divide(gap, difference->a);
    if (algebra_.is_number(share) && 4 * abs(algebra_.value(share)) > 1) return std::nullopt;
    if (occurrences(gap) > std::min(occurrences(difference->a), occurrences(difference->b))) return std::nullopt;
    return beside(pair, algebra_.product({{difference->cofactor}, {gap}, {mean_slope(*difference)}}));
  }

  TermId mend_product(TermId product) {
    std::vector<Factor> factors = algebra_[product].factors;
    for (const Factor& factor : factors) {
      if (const std::optional<TermId> mended = remove_singularity(product, factor)) return mend(*mended);
    }
    for (Factor& factor : factors) factor.base = mend(factor.base);
    factors.push_back({algebra_[product].coefficient});
    return algebra_.product(factors);
  }

  /// Where `factor` is a difference whose gap a - b cancels against other factors.
  std::optional<TermId> remove_singularity(TermId product, const Factor& factor) {
    const std::optional<Difference> difference = as_difference(algebra_, factor.base);
    if (!difference) return std::nullopt;
    const int exponent = factor.exponent * difference->power;
    const TermId rest =
        algebra_.product({{without(algebra_, product, {factor})}, {difference->cofactor, factor.exponent}});
    const TermId gap = in_terms_of(rest, gap_of(*difference));
    const TermId cancelled = times_power(rest, gap, exponent);
    const auto cancels = [&](bool only_zeros) {
      return std::ranges::any_of(algebra_[rest].factors, [&](const Factor& other) {
        return algebra_.has_width(other.base) && (!only_zeros || other.exponent * exponent < 0) &&
               std::abs(exponent_in(algebra_, cancelled, other.base)) < std::abs(other.exponent);
      });
    };
    if (!cancels(false) || !domain_.unproved(guards_of(algebra_, cancelled)).empty()) return std::nullopt;
    const auto with = [&](TermId slope) { return algebra_.product({{cancelled}, {slope, exponent}}); };
    const std::optional<TermId> exact = exact_slope(*difference);
    if (exact && !difference->narrows_domain && occurrences(with(*exact)) <= occurrences(product)) return with(*exact);
    if (!cancels(true)) return std::nullopt;
    return beside(product, with(exact ? *exact : mean_slope(*difference)));
  }

  double occurrences(TermId term) const { return algebra_[term].cost.occurrences(); }

  TermId gap_of(const Difference& difference) {
    return factored(algebra_, algebra_.subtract(difference.a, difference.b));
  }

  /// The gap with a sum among the factors of `product` as its own factor, as t/p - t/q is (q - p)*t/(p*q).
  TermId in_terms_of(TermId product, TermId gap) {
    for (const Factor& own : algebra_[gap].factors) {
      for (const Factor& other : algebra_[product].factors) {
        if (own.exponent != 1 || !algebra_.is(own.base, Kind::Sum) || !algebra_.is(other.base, Kind::Sum)) continue;
        for (const TermId summand : algebra_[own.base].operands) {
          const TermId ratio = algebra_.divide(summand, algebra_[other.base].operands.front());
          if (algebra_.distribute(other.base, ratio) != own.base) continue;
          return algebra_.product({{without(algebra_, gap, {own})}, {other.base}, {ratio}});
        }
      }
    }
    return gap;
  }

  /// A power of a product is kept whole, so it cancels only against one that is whole too.
  TermId times_power(TermId term, TermId base, int exponent) {
    if (exponent_in(algebra_, term, algebra_[base].monomial) != 0) return algebra_.product({{term}, {base, exponent}});
    std::vector<Factor> factors = algebra_[base].factors;
    for (Factor& factor : factors) factor.exponent *= exponent;
    factors.insert(factors.end(), {{term}, {algebra_[base].coefficient, exponent}});
    return algebra_.product(factors);
  }

  /// (f(a) - f(b))/(a - b), where it is a function of the table.
  std::optional<TermId> exact_slope(const Difference& difference) {
    const Op f = difference.f;
    if (difference.b != kZero || (f != Op::Sin && f != Op::Exp && f != Op::Expm1)) return std::nullopt;
    return algebra_.call(f == Op::Sin ? Op::Sinc : Op::Exprel, {difference.a});
  }

  /// Encloses (f(a) - f(b))/(a - b). By the midpoint rule it is f'(m) + (a - b)^2/24 f'''(u), which is tight to second
  /// order. By the mean value theorem it is f'(v), which keeps its sign on wide boxes. Both u and v lie between a and
  /// b.
  TermId mean_slope(const Difference& difference) {
    const auto derivative_at = [&](NodeId x, int order) {
      NodeId formula = graph_.make(difference.f, x);
      for (int step = 0; step < order; ++step) formula = derivative(graph_, formula, x);
      return formula;
    };
    const NodeId between = graph_.make(Op::Between, write(difference.a), write(difference.b));
    const TermId twice_middle = factored(algebra_, algebra_.add(difference.a, difference.b));
    const NodeId middle = write(algebra_.divide(twice_middle, algebra_.number(2)));
    const NodeId weight = graph_.make(Op::Div, graph_.power(write(gap_of(difference)), 2), graph_.number(24));
    const NodeId remainder = graph_.make(Op::Mul, weight, derivative_at(between, 3));
    // A number cannot stand for the variable of differentiation.
    const NodeId at_middle =
        graph_.substitute(derivative_at(between, 1), [&](NodeId id) { return id == between ? middle : kNoNode; });
    return refined(graph_.make(Op::Add, at_middle, remainder), derivative_at(between, 1));
  }

  /// The old form with the new one beside it. The factors that they share stay outside.
  TermId beside(TermId old_form, TermId new_form) {
    std::vector<Factor> shared = common_factors(algebra_, {old_form, new_form});
    wrapped_.push_back(without(algebra_, old_form, shared));
    const TermId both = refined(write(wrapped_.back()), write(without(algebra_, new_form, shared)));
    shared.push_back({both});
    return algebra_.product(shared);
  }

  TermId refined(NodeId original, NodeId better) {
    const NodeId node = graph_.make(Op::Refined, original, better, graph_.number(1));
    return algebra_.atom(node, census_.occurrences(node));
  }

  NodeId write(TermId term) { return write_term(graph_, algebra_, term); }

  Graph& graph_;
  Census& census_;
  Algebra& algebra_;
  Domain& domain_;
  std::vector<TermId> wrapped_;
};

}  // namespace

Mended mend_cancellation(Graph& graph, Census& census, Algebra& algebra, Domain& domain, TermId term) {
  return Mender(graph, census, algebra, domain).run(term);
}

}  // namespace hullfit::rewriting
