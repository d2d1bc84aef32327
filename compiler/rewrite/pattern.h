#pragma once

#include <optional>
#include <vector>

#include "compiler/rewrite/step.h"

namespace hullfit::rewriting {

/// One side of an identity. `Op::Variable` is the wildcard `index`, and `Op::Number` the integer `index`.
struct Pattern {
  Op op = Op::Number;
  int index = 0;
  std::vector<Pattern> operands;
};

/// `from` equals `to` wherever `from` is defined and `positive`, if given, is positive.
///
/// `from` is a sum of products of powers of calls and wildcards. It matches any of the factors of a product, or any of
/// the terms of a sum that share a cofactor, in any order. Read from the left, each wildcard must first appear as the
/// argument of a call, alone or raised to a power.
struct Identity {
  Pattern from;
  Pattern to;
  std::optional<Pattern> positive;
  bool fragile = false;
};

/// Adds to `steps` every way in which the identity applies at the top of `term`.
void apply_identity(const Identity& identity, Algebra& algebra, TermId term, Steps& steps);

}  // namespace hullfit::rewriting
