#pragma once

#include <vector>

#include "compiler/rewrite/domain.h"

namespace hullfit::rewriting {

struct Mended {
  TermId term;
  /// Parts of the old term that are now inside atoms. They keep their share of its domain.
  std::vector<TermId> wrapped;
};

/// Writes f(a) - f(b) as (a - b) times the mean slope of f, where a and b lie close together or a - b cancels a
/// divisor. The result has the term's value wherever that is defined. Calls are not looked into.
Mended mend_cancellation(Graph& graph, Census& census, Algebra& algebra, Domain& domain, TermId term);

}  // namespace hullfit::rewriting
