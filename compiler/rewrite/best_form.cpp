#include "compiler/rewrite/best_form.h"

#include <map>
#include <set>
#include <tuple>
#include <unordered_map>

#include "compiler/rewrite/rules.h"

namespace hullfit::rewriting {
namespace {

using Kind = Term::Kind;

/// The search ends when this many forms in a row have led to nothing better.
constexpr int kPatience = 24;
/// A guard costs a test, and the form is of no use on the boxes where it fails.
constexpr double kGuardPrice = 6;

class Search {
 public:
  Search(Algebra& algebra, Domain& domain, TermId start, Goal goal)
      : algebra_(algebra), domain_(domain), goal_(goal), start_cost_(algebra[start].cost), best_{start} {
    offer(best_);
  }

  Step run() {
    while (!open_.empty() && ++idle_ <= kPatience && !algebra_.is_exhausted()) {
      const Step form = std::move(open_.begin()->second);
      open_.erase(open_.begin());
      Steps steps = steps_from(form.term);
      if (goal_ == Goal::Solve) equation_rule().apply(algebra_, form.term, steps);
      for (Step& step : steps) {
        step.guards.insert(step.guards.end(), form.guards.begin(), form.guards.end());
        step.fragile |= form.fragile;
        if (is_allowed(step)) offer(step);
      }
      if (!algebra_[best_.term].cost.has_repeats()) idle_ += kPatience / 4;
    }
    return best_;
  }

 private:
  using Rank = std::pair<double, double>;

  Rank rank(const Step& form) const {
    const Cost& cost = algebra_[form.term].cost;
    return {cost.occurrences(), cost.operations + kGuardPrice * static_cast<double>(form.guards.size())};
  }

  /// Also drops the guards that are proved.
  bool is_allowed(Step& step) {
    step.guards = domain_.unproved(step.guards);
    return goal_ == Goal::Refine || (step.guards.empty() && !step.fragile);
  }

  void offer(const Step& form) {
    if (!seen_.emplace(form.term, form.guards).second) return;
    open_.emplace(rank(form), form);
    if (rank(form) < rank(best_) && improves(algebra_[form.term].cost, start_cost_)) {
      best_ = form;
      idle_ = 0;
    }
  }

  /// Every form that is one allowed step away, at the top of the term or inside it.
  const Steps& steps_from(TermId term) {
    const auto [entry, is_new] = steps_.try_emplace(term);
    Steps& steps = entry->second;
    if (!is_new || !algebra_.has_width(term)) return steps;
    for (const Rule& rule : rules()) rule.apply(algebra_, term, steps);
    std::erase_if(steps, [&](const Step& step) { return step.term == term; });
    Steps allowed;
    for (Step& step : steps) {
      if (is_allowed(step)) allowed.push_back(std::move(step));
    }
    steps = std::move(allowed);
    try {
      add_inner_steps(term, steps);
    } catch (const Abandoned&) {
      return steps;  // The steps found so far are valid.
    }
    return steps;
  }

  void add_inner_steps(TermId id, Steps& steps) {
    const Term& term = algebra_[id];
    const bool is_product = term.kind == Kind::Product;
    const std::size_t count = is_product ? term.factors.size() : term.operands.size();
    for (std::size_t position = 0; position < count; ++position) {
      algebra_.charge(1);
      for (const Step& inner : steps_from(is_product ? term.factors[position].base : term.operands[position])) {
        steps.push_back({with_part(term, position, inner.term), inner.guards, inner.fragile});
      }
    }
  }

  TermId with_part(const Term& term, std::size_t position, TermId part) {
    if (term.kind == Kind::Product) {
      std::vector<Factor> factors = term.factors;
      factors[position].base = part;
      factors.push_back({term.coefficient});
      return algebra_.product(factors);
    }
    std::vector<TermId> operands = term.operands;
    operands[position] = part;
    return term.kind == Kind::Sum ? algebra_.sum(operands) : algebra_.call(term.op, operands);
  }

  Algebra& algebra_;
  Domain& domain_;
  Goal goal_;
  Cost start_cost_;
  Step best_;
  int idle_ = 0;
  std::multimap<Rank, Step> open_;
  std::set<std::pair<TermId, std::vector<Guard>>> seen_;
  std::unordered_map<TermId, Steps> steps_;
};

}  // namespace

Step best_form(Algebra& algebra, Domain& domain, TermId term, Goal goal) {
  return Search(algebra, domain, term, goal).run();
}

}  // namespace hullfit::rewriting
