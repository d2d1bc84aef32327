#pragma once

#include "runtime/interval/arithmetic.h"

namespace hullfit {

/// A straight line that stays near a function: |f(x) - value - slope * (x - at)| <= error on some interval.
/// An error that is infinite or NaN means that there is no such line.
template <class V>
struct ChordOf {
  V at;
  V value;
  V slope;
  V error;
};

/// Estimates, good to a part in a million, of how far f'' can be above and below zero.
template <class V>
struct Bend {
  V convex;
  V concave;
};

/// Where |f''| is itself convex, the chord strays no further than if |f''| were this constant.
template <class V>
V mean_bend(const V& at_lo, const V& at_hi) {
  return V(0.514) * (at_lo + at_hi);
}

/// The bend of a function that is convex for positive arguments and concave for negative ones, with |f''| <= size.
template <class V>
Bend<V> odd_bend(const V& lo, const V& hi, const V& size) {
  return {select(hi > V(0.0), size, V(0.0)), select(lo < V(0.0), size, V(0.0))};
}

template <class V>
Bend<V> flipped(const Bend<V>& bend) {
  return {bend.concave, bend.convex};
}

/// The chord over [lo, hi], from f at the ends, each good to `ulps` units in the last place.
/// A function differs from its chord by f''(t)/2 * (x - lo)(x - hi), and |(x - lo)(x - hi)| <= (half width)^2.
template <class V>
ChordOf<V> chord(const V& lo, const V& hi, const V& f_lo, const V& f_hi, const Bend<V>& bend, double ulps) {
  const V at = V(0.5) * lo + V(0.5) * hi;
  const V width = hi - lo;
  const V slope = select(width > V(0.0), (f_hi - f_lo) / width, V(0.0));
  const V left = f_lo - slope * (lo - at);
  const V right = f_hi - slope * (hi - at);
  const V reach = width * width * V(0.12501) + V(kTiny);
  const V below = lesser(left, right) - (bend.convex + V(kTiny)) * reach;
  const V above = greater(left, right) + (bend.concave + V(kTiny)) * reach;
  const V rounding = (abs(f_lo) + abs(f_hi)) * V((ulps + 3) * kUlp) + V(4 * kTiny);
  return {at, V(0.5) * below + V(0.5) * above, slope, error_up(V(0.5) * (above - below) + rounding)};
}

/// An upper bound on a function of modest size over an interval, from upper bounds at its ends and f'' >= -concave:
/// the top of the parabola through them.
template <class V>
V bulge(const V& at_lo, const V& at_hi, const V& concave, const V& width) {
  const V curve = lesser((concave + V(kTiny)) * (width * width) * V(0.50001), V(1e300));
  const V excess = curve - abs(at_hi - at_lo);
  return round_up(greater(at_lo, at_hi) + select(excess > V(0.0), V(0.25) * excess * (excess / curve), V(0.0)));
}

}  // namespace hullfit
