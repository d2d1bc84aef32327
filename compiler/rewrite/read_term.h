#pragma once

#include "compiler/rewrite/algebra.h"
#include "compiler/rewrite/domain.h"

namespace hullfit::rewriting {

/// Whether formulas are read through this operation. The others (choices, conditions and the rewriter's own) become
/// atoms, because what holds of the domain inside a branch does not hold outside it.
inline bool is_algebraic(Op op) { return !is_leaf(op) && op < Op::Less; }

/// The normal form of a formula. What it takes for the formula to be defined is noted in `domain`.
TermId read_term(const Graph& graph, NodeId formula, Census& census, Algebra& algebra, Domain& domain);

}  // namespace hullfit::rewriting
