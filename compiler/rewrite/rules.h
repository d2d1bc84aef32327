#pragma once

#include <string_view>
#include <variant>
#include <vector>

#include "compiler/rewrite/pattern.h"

namespace hullfit::rewriting {

struct Rule {
  using Transformation = void (*)(Algebra&, TermId, Steps&);

  std::string_view name;
  std::variant<Transformation, Identity> action;

  /// Adds to `steps` every way in which the rule applies at the top of `term`, as far as the work allowed goes.
  void apply(Algebra& algebra, TermId term, Steps& steps) const;
};

/// The rules that keep a term's value. Collecting and cancelling terms and powers is part of the normal form.
const std::vector<Rule>& rules();

/// The rule that keeps only a term's zeros.
const Rule& equation_rule();

}  // namespace hullfit::rewriting
