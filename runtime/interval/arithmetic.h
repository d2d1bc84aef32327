#pragma once

#include "runtime/interval/rounding.h"

// Interval arithmetic without branches. Exact zeros and known signs survive the outward rounding.
//
// A `side` is 0, or else picks one side of a pole or jump: the enclosures for +1 and -1 together cover the one for 0,
// and may leave a gap that it cannot show.

namespace hullfit {

/// These bounds, with the flags of an operation that is defined and continuous wherever `a` and `b` are.
template <class V>
EnclosureOf<V> joined(const V& lo, const V& hi, const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return {lo, hi, a.empty || b.empty, a.partial || b.partial};
}

template <class V>
EnclosureOf<V> negate(const EnclosureOf<V>& a) {
  return {-a.hi, -a.lo, a.empty, a.partial};
}

template <class V>
EnclosureOf<V> add(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return joined(sum_down(a.lo + b.lo), sum_up(a.hi + b.hi), a, b);
}

template <class V>
EnclosureOf<V> subtract(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return joined(sum_down(a.lo - b.hi), sum_up(a.hi - b.lo), a, b);
}

template <class V>
EnclosureOf<V> multiply(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  // 0 * inf is NaN and is passed over: the other three products hold the extremes, unless a factor is exactly zero.
  V lo(kLargest);
  V hi(-kLargest);
  for (const V& product : {a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi}) {
    lo = lesser(product, lo);
    hi = greater(product, hi);
  }
  lo = lo - (abs(lo) * V(kUlp) + V(kTiny));
  hi = hi + (abs(hi) * V(kUlp) + V(kTiny));

  const V zero(0.0);
  const auto a_plus = a.lo >= zero;
  const auto a_minus = a.hi <= zero;
  const auto b_plus = b.lo >= zero;
  const auto b_minus = b.hi <= zero;
  const auto is_zero = (a_plus && a_minus) || (b_plus && b_minus);
  lo = select(is_zero || (((a_plus && b_plus) || (a_minus && b_minus)) && lo < zero), zero, lo);
  hi = select(is_zero || (((a_plus && b_minus) || (a_minus && b_plus)) && hi > zero), zero, hi);
  return joined(lo, hi, a, b);
}

template <class V>
EnclosureOf<V> absolute(const EnclosureOf<V>& a) {
  return {greater(greater(a.lo, -a.hi), V(0.0)), greater(a.hi, -a.lo), a.empty, a.partial};
}

/// `a` on one side of zero, if it has two.
template <class V>
EnclosureOf<V> on_side(const EnclosureOf<V>& a, const V& side) {
  const V zero(0.0);
  const auto both = a.lo < zero && a.hi > zero;
  return {select(both && side > zero, zero, a.lo), select(both && side < zero, zero, a.hi), a.empty, a.partial};
}

template <class V>
EnclosureOf<V> reciprocal(const EnclosureOf<V>& a) {
  const V zero(0.0);
  const V from_hi = round_down(V(1.0) / a.hi);
  const V from_lo = round_up(V(1.0) / a.lo);
  const V lo = select(a.hi < zero, from_hi, select(a.lo >= zero && a.hi > zero, greater(from_hi, zero), V(-kInfinity)));
  const V hi = select(a.lo > zero, from_lo, select(a.hi <= zero && a.lo < zero, lesser(from_lo, zero), V(kInfinity)));
  return {lo, hi, a.empty || (a.lo >= zero && a.hi <= zero), a.partial || (a.lo <= zero && a.hi >= zero)};
}

/// `base` to a positive power by repeated squaring, with this multiplication.
template <class T, class Times>
T repeated_product(T base, unsigned exponent, const Times& times) {
  for (; exponent % 2 == 0; exponent /= 2) base = times(base, base);
  T result = base;
  while ((exponent /= 2) != 0) {
    base = times(base, base);
    if (exponent % 2 == 1) result = times(result, base);
  }
  return result;
}

template <class V>
EnclosureOf<V> positive_power(const EnclosureOf<V>& a, unsigned exponent) {
  const V zero(0.0);
  const auto down = [&](const V& x) {
    return repeated_product(x, exponent, [&](const V& p, const V& q) { return greater(round_down(p * q), zero); });
  };
  const auto up = [&](const V& x) {
    return select(x > zero, repeated_product(x, exponent, [](const V& p, const V& q) { return round_up(p * q); }),
                  zero);
  };
  if (exponent % 2 == 0) {
    const EnclosureOf<V> size = absolute(a);
    return {down(size.lo), up(size.hi), a.empty, a.partial};
  }
  return {select(a.lo < zero, -up(abs(a.lo)), down(abs(a.lo))), select(a.hi < zero, -down(abs(a.hi)), up(abs(a.hi))),
          a.empty, a.partial};
}

template <class V>
EnclosureOf<V> integer_power(const EnclosureOf<V>& a, int exponent) {
  if (exponent == 0) return {V(1.0), V(1.0), a.empty, a.partial};
  if (exponent > 0) return positive_power(a, exponent);
  return reciprocal(positive_power(a, 0U - static_cast<unsigned>(exponent)));
}

template <class V>
EnclosureOf<V> minimum(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return joined(lesser(a.lo, b.lo), lesser(a.hi, b.hi), a, b);
}

template <class V>
EnclosureOf<V> maximum(const EnclosureOf<V>& a, const EnclosureOf<V>& b) {
  return joined(greater(a.lo, b.lo), greater(a.hi, b.hi), a, b);
}

/// `a` cut down to [lo, hi], which also encloses it. A NaN bound is passed over.
template <class V>
EnclosureOf<V> narrowed(const EnclosureOf<V>& a, const V& lo, const V& hi) {
  const V new_lo = lesser(greater(lo, a.lo), lesser(a.hi, V(kLargest)));
  return {new_lo, greater(lesser(hi, a.hi), greater(new_lo, V(-kLargest))), a.empty, a.partial};
}

}  // namespace hullfit
