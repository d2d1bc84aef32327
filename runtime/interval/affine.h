#pragma once

#include <algorithm>
#include <vector>

#include "runtime/interval/operations.h"

namespace hullfit {

/// Affine arithmetic beside intervals. The box is described by coordinates t in [-1, 1]^n, and wherever the formula
/// is defined, its value lies in `range` and within `error` of `centre + slopes . t`.
///
/// Unlike an interval, the linear part remembers how values depend on each other, so the overestimate shrinks with
/// the square of the box's size. Missing slopes are zero. If `error` is not finite, only `range` means anything.
template <class V>
struct AffineOf {
  EnclosureOf<V> range;
  V centre;
  V error;
  V radius;  ///< At least the sum of |slopes|.
  std::vector<V> slopes;
};

namespace affine {

template <class V>
AffineOf<V> from_range(const EnclosureOf<V>& range) {
  const V centre = V(0.5) * range.lo + V(0.5) * range.hi;
  return {range, centre, greater(range.hi - centre, centre - range.lo) * V(1 + kUlp), V(0.0), {}};
}

template <class V>
V radius_of(const std::vector<V>& slopes) {
  if (slopes.empty()) return V(0.0);
  V sum = abs(slopes.front());
  for (std::size_t k = 1; k < slopes.size(); ++k) sum = sum + abs(slopes[k]);
  return sum * V(1 + 128 * kUlp);
}

/// Completes a form whose centre and slopes have just been rounded, and narrows its range.
template <class V>
AffineOf<V> settled(const EnclosureOf<V>& range, const V& centre, const V& error, std::vector<V> slopes) {
  const V radius = radius_of(slopes);
  const V whole_error = error_up(error + (abs(centre) + radius) * V(kUlp));
  // The error exceeds a unit in the last place of the centre and the radius by enough to round these two outward.
  const V reach = radius + V(2.0) * (abs(centre) + radius) * V(kUlp) + whole_error;
  return {narrowed(range, centre - reach, centre + reach), centre, whole_error, radius, std::move(slopes)};
}

template <class V>
AffineOf<V> select_form(const MaskOf<V>& mask, const AffineOf<V>& a, const AffineOf<V>& b,
                        const EnclosureOf<V>& range) {
  std::vector<V> slopes;
  const auto slope = [](const AffineOf<V>& x, std::size_t k) { return k < x.slopes.size() ? x.slopes[k] : V(0.0); };
  for (std::size_t k = 0; k < std::max(a.slopes.size(), b.slopes.size()); ++k) {
    slopes.push_back(select(mask, slope(a, k), slope(b, k)));
  }
  return {range, select(mask, a.centre, b.centre), select(mask, a.error, b.error), select(mask, a.radius, b.radius),
          std::move(slopes)};
}

/// Falls back on the interval where the form's error alone is wider.
template <class V>
AffineOf<V> unless_worse(const AffineOf<V>& x) {
  const AffineOf<V> plain = from_range(x.range);
  return select_form(x.error < plain.error, x, plain, x.range);
}

template <class V>
AffineOf<V> negated(AffineOf<V> x) {
  x.range = negate(x.range);
  x.centre = -x.centre;
  for (V& slope : x.slopes) slope = -slope;
  return x;
}

template <class V>
std::vector<V> summed(std::vector<V> a, const std::vector<V>& b) {
  for (std::size_t k = 0; k < b.size(); ++k) {
    if (k < a.size()) {
      a[k] = a[k] + b[k];
    } else {
      a.push_back(b[k]);
    }
  }
  return a;
}

template <class V>
std::vector<V> scaled(std::vector<V> slopes, const V& factor) {
  for (V& slope : slopes) slope = slope * factor;
  return slopes;
}

template <class V>
AffineOf<V> sum(const AffineOf<V>& a, const AffineOf<V>& b) {
  return settled(add(a.range, b.range), a.centre + b.centre, a.error + b.error, summed(a.slopes, b.slopes));
}

/// A bound on |value - centre|.
template <class V>
V deviation(const AffineOf<V>& x) {
  if (x.slopes.empty()) return x.error;
  return lesser(greater(x.range.hi - x.centre, x.centre - x.range.lo), x.radius + x.error);
}

/// With a = ca + da and b = cb + db: ab = ca cb + ca db + cb da + da db, and the last term is all error.
template <class V>
AffineOf<V> product(const AffineOf<V>& a, const AffineOf<V>& b) {
  const V error = abs(a.centre) * (b.error + b.radius * V(kUlp)) + abs(b.centre) * (a.error + a.radius * V(kUlp)) +
                  deviation(a) * deviation(b);
  const AffineOf<V> result = settled(multiply(a.range, b.range), a.centre * b.centre, error,
                                     summed(scaled(a.slopes, b.centre), scaled(b.slopes, a.centre)));
  return a.slopes.empty() || b.slopes.empty() ? result : unless_worse(result);
}

/// f(x), given f's range and chord over x's range.
template <class V>
AffineOf<V> along(const AffineOf<V>& x, const EnclosureOf<V>& range, const ChordOf<V>& chord) {
  const V shift = chord.slope * (x.centre - chord.at);
  const V error = chord.error + abs(chord.slope) * x.error + abs(shift) * V(2 * kUlp);
  return settled(range, chord.value + shift, error, scaled(x.slopes, chord.slope));
}

template <class V>
AffineOf<V> through(const AffineOf<V>& x, const EnclosureOf<V>& range, const ChordOf<V>& chord) {
  return unless_worse(along(x, range, chord));
}

/// x^2 = m^2 + 2m(x - m) + (x - m)^2, and the last term lies between 0 and the squared half width.
template <class V>
AffineOf<V> squared(const AffineOf<V>& x) {
  const AffineOf<V> span = from_range(x.range);
  const V half_gap = V(0.5) * span.error * span.error;
  const V value = span.centre * span.centre + half_gap;
  const ChordOf<V> line{span.centre, value, V(2.0) * span.centre, error_up(half_gap + value * V(2 * kUlp))};
  return through(x, positive_power(x.range, 2), line);
}

template <class V>
AffineOf<V> inverted(const AffineOf<V>& x) {
  const EnclosureOf<V> range = reciprocal(x.range);
  if (x.slopes.empty()) return from_range(range);
  const V at_lo = V(1.0) / x.range.lo;
  const V at_hi = V(1.0) / x.range.hi;
  const V size = V(2.0) * abs(mean_bend(at_lo * at_lo * at_lo, at_hi * at_hi * at_hi));
  const V bend = select(x.range.lo > V(0.0) || x.range.hi < V(0.0), size, V(kInfinity));
  const Bend<V> bends{select(x.range.hi < V(0.0), V(0.0), bend), select(x.range.lo > V(0.0), V(0.0), bend)};
  return through(x, range, chord(x.range.lo, x.range.hi, at_lo, at_hi, bends, 1));
}

/// `x`, which is a form of the same formula as `range` encloses, with the tighter of the two ranges.
template <class V>
AffineOf<V> within(AffineOf<V> x, const EnclosureOf<V>& range) {
  x.range = narrowed(range, x.range.lo, x.range.hi);
  return x;
}

template <class V>
AffineOf<V> raised(const AffineOf<V>& x, int exponent) {
  if (exponent == 0) return from_range(integer_power(x.range, 0));
  const unsigned size = exponent > 0 ? exponent : 0U - static_cast<unsigned>(exponent);
  const auto times = [](const AffineOf<V>& a, const AffineOf<V>& b) { return &a == &b ? squared(a) : product(a, b); };
  AffineOf<V> power = repeated_product(x, size, times);
  if (size > 2) power = within(power, positive_power(x.range, size));
  return exponent > 0 ? power : inverted(power);
}

template <class V>
AffineOf<V> mapped(Op op, const AffineOf<V>& x, int order = 0) {
  const ImageOf<V> image = elementary(op, order, x.range, x.range, V(0.0), !x.slopes.empty());
  const EnclosureOf<V> range = restricted(image.range, x.range);
  return x.slopes.empty() ? from_range(range) : through(x, range, image.chord);
}

/// f(x, y), for a function whose chord is a plane.
template <class V>
AffineOf<V> mapped(Op op, const AffineOf<V>& x, const AffineOf<V>& y) {
  const ImageOf<V> image = elementary(op, 0, x.range, y.range, V(0.0), true);
  const EnclosureOf<V> unknown{V(-kInfinity), V(kInfinity)};
  const ChordOf<V> along_y{image.second_at, V(0.0), image.second_slope, V(0.0)};
  return unless_worse(within(sum(along(x, unknown, image.chord), along(y, unknown, along_y)),
                             restricted(restricted(image.range, x.range), y.range)));
}

/// Of two forms of one value, the one with the smaller error; `other` only where it is `valid`.
template <class V>
AffineOf<V> tighter(const AffineOf<V>& form, const MaskOf<V>& valid, const AffineOf<V>& other,
                    const EnclosureOf<V>& range) {
  return select_form(valid && other.error < V(kInfinity) && !(form.error <= other.error), other, form, range);
}

/// `a` where `use_a`, `b` where `use_b`, and elsewhere nothing but the range.
template <class V>
AffineOf<V> either(const MaskOf<V>& use_a, const AffineOf<V>& a, const MaskOf<V>& use_b, const AffineOf<V>& b,
                   const EnclosureOf<V>& range) {
  return select_form(use_a, a, select_form(use_b, b, from_range(range), range), range);
}

/// `form` where it is valid and continuous, narrowed to `range`; elsewhere nothing but the range.
template <class V>
AffineOf<V> where_valid(const MaskOf<V>& valid, const AffineOf<V>& form, const EnclosureOf<V>& range) {
  const AffineOf<V> tight = within(form, range);
  const auto use = valid && !form.range.partial;
  const EnclosureOf<V> both{select(use, tight.range.lo, range.lo), select(use, tight.range.hi, range.hi), range.empty,
                            range.partial};
  return select_form(use, form, from_range(range), both);
}

}  // namespace affine

/// One operation in affine arithmetic. `index` is `Node::index`.
template <class V>
AffineOf<V> linearise(Op op, int index, std::span<const AffineOf<V>> operands) {
  using namespace affine;
  const AffineOf<V>& a = operands.front();
  const AffineOf<V>& b = operands[operands.size() > 1 ? 1 : 0];
  const V zero(0.0);
  const auto natural = [&] {
    std::vector<EnclosureOf<V>> ranges;
    ranges.reserve(operands.size());
    for (const AffineOf<V>& operand : operands) ranges.push_back(operand.range);
    return enclose<V>(op, index, ranges, zero);
  };
  const bool is_flat = std::ranges::all_of(operands, [](const AffineOf<V>& x) { return x.slopes.empty(); });
  if (is_flat || is_condition(op) || op == Op::Between) return from_range(natural());
  switch (op) {
    case Op::Neg: return negated(a);
    case Op::Add: return sum(a, b);
    case Op::Sub: return sum(a, negated(b));
    case Op::Mul: return product(a, b);
    case Op::Div: return product(a, inverted(b));
    case Op::PowInt: return raised(a, index);
    case Op::Pow: return where_valid(a.range.lo > zero, mapped(Op::Exp, product(b, mapped(Op::Log, a))), natural());
    case Op::Atan2: return where_valid(b.range.lo > zero, mapped(Op::Atan, product(a, inverted(b))), natural());
    case Op::Hypot: return where_valid(!MaskOf<V>{}, mapped(Op::Sqrt, sum(squared(a), squared(b))), natural());
    case Op::Abs: return either(a.range.lo >= zero, a, a.range.hi <= zero, negated(a), natural());
    case Op::Min: return either(a.range.hi <= b.range.lo, a, b.range.hi <= a.range.lo, b, natural());
    case Op::Max: return either(a.range.lo >= b.range.hi, a, b.range.lo >= a.range.hi, b, natural());
    case Op::If: return either(!truth_of(a.range).may_fail, b, !truth_of(a.range).may_hold, operands[2], natural());
    case Op::FaddeevaRe:
    case Op::FaddeevaIm: return mapped(op, a, b);
    case Op::Restricted: return {natural(), a.centre, a.error, a.radius, a.slopes};
    case Op::Refined: return tighter(a, refinement_applies(b.range, operands[2].range), b, natural());
    default: return mapped(op, a, index);
  }
}

}  // namespace hullfit
