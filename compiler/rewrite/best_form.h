#pragma once

#include <cstdint>

#include "compiler/rewrite/step.h"

namespace hullfit::rewriting {

/// What a new form must have in common with the old.
enum class Goal : std::uint8_t {
  Replace,  ///< The same values, with every guard proved and no fragile step.
  Solve,    ///< Likewise, but only the same zeros.
  Refine,   ///< The same values where its guards hold. It will serve beside the old form.
};

/// A best-first search through the forms that the rules lead to, until the work allowed in `algebra` is spent.
/// Returns the cheapest with the guards that `domain` does not prove; the term itself if there is none better.
Step best_form(Algebra& algebra, Domain& domain, TermId term, Goal goal);

}  // namespace hullfit::rewriting
