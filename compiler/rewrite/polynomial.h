#pragma once

#include <optional>
#include <vector>

#include "compiler/rewrite/step.h"

namespace hullfit::rewriting {

/// A term seen as a polynomial in one of its parts. The coefficients may hold that part too, inside calls and divisors.
struct Polynomial {
  /// The part, to the highest power of which every term is a power: x^4 - x^2 is a quadratic in x^2.
  TermId unknown = kOne;
  std::vector<TermId> coefficients;  ///< From the constant one up. The last is zero only if it is the first.
  /// Multiplying out has made terms that may be far larger than their sum, as in a*(x - 2e6).
  bool fragile = false;

  int degree() const { return static_cast<int>(coefficients.size()) - 1; }
};

/// `part` has the exponent 1, or -1 for a polynomial in its reciprocal.
Polynomial as_polynomial(Algebra& algebra, TermId term, Factor part);

/// The exact quotient of two polynomials in `part`; nothing if the division leaves a remainder.
std::optional<Step> divide_exactly(Algebra& algebra, TermId dividend, TermId divisor, Factor part);

/// The first few parts with width that sums and products alone lead to at least `times` times; uncertain ones first.
std::vector<Factor> polynomial_parts(Algebra& algebra, TermId term, int times);

}  // namespace hullfit::rewriting
