#pragma once

#include "compiler/rewrite/algebra.h"
#include "compiler/rewrite/domain.h"

namespace hullfit::rewriting {

/// Adds a term to the graph. In each sum and product, what depends on data alone is put together, and so is what
/// depends on parameters alone, for the code generator to hoist.
NodeId write_term(Graph& graph, Algebra& algebra, TermId term);

/// The condition that all the guards hold; the number 1 if there are none.
NodeId write_guards(Graph& graph, Algebra& algebra, const std::vector<Guard>& guards);

}  // namespace hullfit::rewriting
