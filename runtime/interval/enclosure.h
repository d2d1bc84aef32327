#pragma once

#include <utility>

#include "runtime/interval/interval.h"

namespace hullfit {

/// What comparing two lane values gives: `bool` for a double, a mask for a vector.
template <class V>
using MaskOf = decltype(std::declval<V>() < std::declval<V>());

/// All that is known of a formula over a box. `V` is a double, a vector of doubles, or a value of generated code.
///
/// [lo, hi] holds the formula's value at every point of the box where it is defined. Never NaN, lo < +inf, hi > -inf.
/// A condition has the value 1 where it is true and 0 where it is false.
template <class V>
struct EnclosureOf {
  V lo;
  V hi;
  /// Proved undefined on the whole box. The bounds then mean nothing, and `partial` is set too.
  MaskOf<V> empty{};
  /// Not proved defined and continuous on the whole box.
  MaskOf<V> partial{};
};

using Enclosure = EnclosureOf<double>;

inline Enclosure enclosure(const Interval& x) { return {x.lo, x.hi}; }
inline Interval bounds(const Enclosure& x) { return {x.lo, x.hi}; }

}  // namespace hullfit
