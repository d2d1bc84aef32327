#pragma once

#include <cmath>
#include <limits>

#include "runtime/interval/enclosure.h"

// The evaluators are templates on a lane type V, which is constructible from a double and has + - * /, comparisons,
// `select`, `abs` and `sqrt`. They never change the rounding mode: each result is rounded to nearest, then moved
// outward. So no optimiser can undo the rounding, and SLEEF's error bounds hold.

namespace hullfit {

inline constexpr double kUlp = 0x1p-52;  ///< |x| * kUlp is at least one unit in the last place of x.
inline constexpr double kLargest = std::numeric_limits<double>::max();
inline constexpr double kTiny = std::numeric_limits<double>::min();  ///< More than any error from underflow.

inline double select(bool condition, double a, double b) { return condition ? a : b; }
using std::abs;
using std::sqrt;

/// `b` if either is NaN, like the x86 instructions.
template <class V>
V lesser(const V& a, const V& b) {
  return select(a < b, a, b);
}
template <class V>
V greater(const V& a, const V& b) {
  return select(a > b, a, b);
}

/// A lower bound on a sum that was rounded to `x`. Sums near zero are exact, so zero stays zero.
template <class V>
V sum_down(const V& x) {
  const V finite = lesser(x, V(kLargest));
  return finite - abs(finite) * V(kUlp);
}
template <class V>
V sum_up(const V& x) {
  const V finite = greater(x, V(-kLargest));
  return finite + abs(finite) * V(kUlp);
}

/// A lower bound on any result that was rounded to `x`, which may have underflowed.
template <class V>
V round_down(const V& x) {
  return sum_down(x) - V(kTiny);
}
template <class V>
V round_up(const V& x) {
  return sum_up(x) + V(kTiny);
}

/// An upper bound on a sum of up to 64 non-negative, rounded terms that was computed as `x`.
template <class V>
V error_up(const V& x) {
  return x * V(1 + 128 * kUlp) + V(kTiny);
}

}  // namespace hullfit
