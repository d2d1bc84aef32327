#pragma once

#include <utility>
#include <vector>

#include "compiler/rewrite/algebra.h"
#include "compiler/rewrite/domain.h"

namespace hullfit::rewriting {

struct Isolation {
  TermId variable;
  TermId value;
};

/// The first few ways to write `difference = 0` as `variable = value` for an uncertain variable, by subtracting terms
/// and dividing by factors that are proved not to be zero. The variable may still occur in the value.
std::vector<Isolation> isolations(Algebra& algebra, Domain& domain, TermId difference);

/// Two sides with this difference or its negative: on the right what can be hoisted, and on the left the rest.
std::pair<TermId, TermId> split_sides(Algebra& algebra, TermId difference);

}  // namespace hullfit::rewriting
