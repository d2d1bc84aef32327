#pragma once

#include <optional>

#include "compiler/rewrite/algebra.h"

namespace hullfit::rewriting {

/// A term seen as `cofactor * (f(a) - f(b))^power`, with f a function of the table.
struct Difference {
  Op f;
  TermId a;
  TermId b;
  TermId cofactor = kOne;
  int power = 1;
  /// It has x^y as exp(y*log(x)), which is undefined at x = 0.
  bool narrows_domain = false;
};

/// Sees through sums with a common part, as in Phi(b) - Phi(a), and knows one value of most functions, so that
/// sin(u), log(u), 1 - exp(u) and 1 - cos(u) are differences too.
std::optional<Difference> as_difference(Algebra& algebra, TermId term);

/// A sum as its common factors times what is left, in which like terms cancel: (a - m)/s - (b - m)/s is (a - b)/s.
TermId factored(Algebra& algebra, TermId term);

}  // namespace hullfit::rewriting
