#pragma once

#include <vector>

#include "compiler/rewrite/step.h"

namespace hullfit::rewriting {

/// 0 if `base` is not among the term's factors.
int exponent_in(const Algebra& algebra, TermId term, TermId base);

std::vector<Factor> common_factors(const Algebra& algebra, const std::vector<TermId>& terms);

/// The term without factors that it has. Unlike a division, this never opens a power of a product.
TermId without(Algebra& algebra, TermId term, const std::vector<Factor>& removed);

/// What it takes for a quotient of two defined terms to be defined, once their common factors have cancelled.
std::vector<Guard> guards_of(const Algebra& algebra, TermId quotient);

}  // namespace hullfit::rewriting
