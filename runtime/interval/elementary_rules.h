#pragma once

#include <utility>

#include "runtime/interval/elementary.h"

// Ranges and chords of the built-in functions, for any lane type. Included once for each vector width, after
// `Math<V>`, the point functions, has been specialised.

namespace hullfit::rules {

template <class V>
struct Math;

inline constexpr double kPiUp = 0x1.921fb54442d19p+1;
inline constexpr double kLibraryUlps = 2;  // SLEEF promises 1, and 1.5 for erfc

// SLEEF returns infinity somewhat before the true overflow; the least such true value is sinh(709).
template <class V>
V library_down(const V& y) {
  const V finite = select(y > V(kLargest), V(4e307), y);
  return finite - (abs(finite) * V((kLibraryUlps + 0.5) * kUlp) + V(kTiny));
}
template <class V>
V library_up(const V& y) {
  return -library_down(-y);
}

/// A monotonic function's domain and image, and one point that it passes through exactly.
struct Shape {
  Interval domain;
  bool open_domain;
  Interval image;
  double anchor_x, anchor_y;
  bool increasing = true;
};

constexpr Shape shape_of(Op op) {
  constexpr Interval kAll{-kInfinity, kInfinity};
  constexpr Interval kPositive{0, kInfinity};
  constexpr Interval kUnit{-1, 1};
  constexpr Interval kHalfTurn{-kPiUp / 2, kPiUp / 2};
  switch (op) {
    case Op::Sqrt: return {kPositive, false, kPositive, 0, 0};
    case Op::Exp: return {kAll, false, kPositive, 0, 1};
    case Op::Expm1: return {kAll, false, {-1, kInfinity}, 0, 0};
    case Op::Log:
    case Op::Log2:
    case Op::Log10: return {kPositive, true, kAll, 1, 0};
    case Op::Log1p: return {{-1, kInfinity}, true, kAll, 0, 0};
    case Op::Asin: return {kUnit, false, kHalfTurn, 0, 0};
    case Op::Acos: return {kUnit, false, {0, kPiUp}, 1, 0, false};
    case Op::Atan: return {kAll, false, kHalfTurn, 0, 0};
    case Op::Cosh: return {kAll, false, {1, kInfinity}, 0, 1};  // of |x|
    case Op::Tanh:
    case Op::Erf: return {kAll, false, kUnit, 0, 0};
    case Op::Acosh: return {{1, kInfinity}, false, kPositive, 1, 0};
    case Op::Atanh: return {kUnit, true, kAll, 0, 0};
    case Op::Erfc: return {kAll, false, {0, 2}, 0, 1, false};
    default: return {kAll, false, kAll, 0, 0};  // cbrt, sinh, asinh
  }
}

template <Op op, class V>
V point_value(const V& x) {
  using M = Math<V>;
  // SLEEF overflows inside these three for huge arguments, where they equal a logarithm to the last place.
  if constexpr (op == Op::Asinh || op == Op::Acosh || op == Op::Log1p) {
    const V usual = M::template of<op>(x);
    const auto huge = abs(x) > V(1e150);
    if (!M::any(huge)) return usual;
    const V size = M::template of<Op::Log>(abs(x)) + V(op == Op::Log1p ? 0.0 : 0.6931471805599453);
    return select(huge, select(x < V(0.0), -size, size), usual);
  } else if constexpr (op == Op::Sqrt) {
    return sqrt(x);
  } else {
    return M::template of<op>(x);
  }
}

/// Bounds on f'' over [lo, hi], given f at the ends and its range.
template <Op op, class V>
Bend<V> bend_of(const V& lo, const V& hi, const V& f_lo, const V& f_hi, const EnclosureOf<V>& f) {
  const V zero(0.0);
  const V one(1.0);
  const EnclosureOf<V> x = absolute(EnclosureOf<V>{lo, hi});
  const EnclosureOf<V> y = absolute(f);
  const V to_one = (one - x.hi) * (one + x.hi);
  const V hypot2 = one + x.lo * x.lo;
  const auto inverse_squares = [&](const V& a, const V& b) { return mean_bend(one / a / a, one / b / b); };
  switch (op) {
    case Op::Sqrt: return {zero, mean_bend(V(0.25) / lo / f_lo, V(0.25) / hi / f_hi)};
    case Op::Cbrt: return flipped(odd_bend(lo, hi, V(2.0 / 9) * y.hi / x.lo / x.lo));
    case Op::Exp: return {mean_bend(f_lo, f_hi), zero};
    case Op::Expm1: return {mean_bend(f_lo + one, f_hi + one) + V(1e-14), zero};
    case Op::Log: return {zero, inverse_squares(lo, hi)};
    case Op::Log1p: return {zero, inverse_squares(one + lo, one + hi)};
    case Op::Log2: return {zero, V(1.4427) * inverse_squares(lo, hi)};
    case Op::Log10: return {zero, V(0.4343) * inverse_squares(lo, hi)};
    case Op::Sin:
    case Op::Cos: return {greater(-f.lo, zero), greater(f.hi, zero)};
    case Op::Sinh:
    case Op::Cosh: return {greater(f.hi, zero), greater(-f.lo, zero)};
    case Op::Tan: return odd_bend(f.lo, f.hi, V(2.0) * y.hi * (one + y.hi * y.hi));
    case Op::Asin: return odd_bend(lo, hi, x.hi / to_one / sqrt(to_one));
    case Op::Acos: return flipped(odd_bend(lo, hi, x.hi / to_one / sqrt(to_one)));
    case Op::Atan: return flipped(odd_bend(lo, hi, lesser(V(2.0) * x.hi / hypot2 / hypot2, V(0.65))));
    case Op::Tanh: return flipped(odd_bend(lo, hi, lesser(V(2.0) * y.hi * (one - y.lo * y.lo) + V(1e-14), V(0.77))));
    case Op::Asinh: return flipped(odd_bend(lo, hi, lesser(x.hi, one) / hypot2));
    case Op::Acosh: return {zero, lo / (lo + one) / (lo - one) / (sqrt(lo - one) * sqrt(lo + one))};
    case Op::Atanh: return odd_bend(lo, hi, V(2.0) * x.hi / to_one / to_one);
    default: {  // erf and erfc
      const V gauss = Math<V>::template of<Op::Exp>(-(x.lo * x.lo)) + V(kTiny);
      const Bend<V> bend = odd_bend(lo, hi, lesser(V(2.257) * x.hi * gauss, V(0.97)));
      return op == Op::Erf ? flipped(bend) : bend;
    }
  }
}

/// The range of a monotonic function on [lo, hi], a part of its domain, from its values at the ends.
template <Op op, class V>
EnclosureOf<V> monotonic_range(const V& lo, const V& hi, const V& f_lo, const V& f_hi) {
  constexpr Shape kShape = shape_of(op);
  const auto right_of_anchor = lo >= V(kShape.anchor_x);
  const auto left_of_anchor = hi <= V(kShape.anchor_x);
  const V floor = select(kShape.increasing ? right_of_anchor : left_of_anchor, V(kShape.anchor_y), V(kShape.image.lo));
  const V roof = select(kShape.increasing ? left_of_anchor : right_of_anchor, V(kShape.anchor_y), V(kShape.image.hi));
  return {greater(library_down(kShape.increasing ? f_lo : f_hi), floor),
          lesser(library_up(kShape.increasing ? f_hi : f_lo), roof)};
}

/// Bounds on x / period - phase.
template <class V>
EnclosureOf<V> in_periods(const V& lo, const V& hi, double period, double phase) {
  const V from = lo * V(1 / period) - V(phase);
  const V to = hi * V(1 / period) - V(phase);
  return {from - (abs(from) + V(1.0)) * V(3 * kUlp), to + (abs(to) + V(1.0)) * V(3 * kUlp)};
}

/// Whether [lo, hi] may hold a point (k + phase) * period other than 0. No double is such a point.
template <class V>
MaskOf<V> may_hold_phase(const V& lo, const V& hi, double period, double phase) {
  const EnclosureOf<V> t = in_periods(lo, hi, period, phase);
  const V shift(0x1.8p52);  // adding it rounds to an integer
  const V nearest = (V(0.5) * (t.lo + t.hi) + shift) - shift;
  return lo < hi && (!(t.hi - t.lo < V(0.99)) || (t.lo <= nearest && nearest <= t.hi));
}

template <Op op, class V>
EnclosureOf<V> wave_range(const V& lo, const V& hi, const V& f_lo, const V& f_hi) {
  constexpr double kCrest = op == Op::Sin ? 0.25 : 0;
  const V zero(0.0);
  V floor(-1.0);
  V roof(1.0);
  if constexpr (op == Op::Sin) {
    floor = select(lo >= zero && hi < V(3.0), zero, floor);
    roof = select(hi <= zero && lo > V(-3.0), zero, roof);
  } else {
    floor = select(lo >= zero && hi <= zero, roof, floor);
  }
  return {
      select(may_hold_phase(lo, hi, 2 * kPiUp, kCrest + 0.5), floor, greater(library_down(lesser(f_lo, f_hi)), floor)),
      select(may_hold_phase(lo, hi, 2 * kPiUp, kCrest), roof, lesser(library_up(greater(f_lo, f_hi)), roof))};
}

template <class V>
EnclosureOf<V> tangent_range(const V& lo, const V& hi, const V& f_lo, const V& f_hi, const V& side) {
  const V zero(0.0);
  const auto pole = may_hold_phase(lo, hi, kPiUp, 0.5);
  const EnclosureOf<V> t = in_periods(lo, hi, kPiUp, 0.5);
  const auto single = t.hi - t.lo < V(0.99);
  const V from = select(lo >= zero && lo <= zero, zero, library_down(f_lo));
  const V to = select(hi >= zero && hi <= zero, zero, library_up(f_hi));
  return {select(pole && !(single && side > zero), V(-kInfinity), from),
          select(pole && !(single && side < zero), V(kInfinity), to), MaskOf<V>{}, pole};
}

template <Op op, bool with_chord, class V>
ImageOf<V> unary(const EnclosureOf<V>& x, const V& side) {
  constexpr Shape kShape = shape_of(op);
  constexpr bool kPeriodic = op == Op::Sin || op == Op::Cos || op == Op::Tan;
  const V first(kPeriodic ? -kLargest : kShape.domain.lo);
  const V last(kPeriodic ? kLargest : kShape.domain.hi);
  const V lo = lesser(greater(x.lo, first), last);
  const V hi = greater(lesser(x.hi, last), first);
  const V f_lo = point_value<op>(lo);
  const V f_hi = point_value<op>(hi);

  ImageOf<V> image{};
  if constexpr (op == Op::Tan) {
    image.range = tangent_range(x.lo, x.hi, f_lo, f_hi, side);
  } else if constexpr (kPeriodic) {
    image.range = wave_range<op>(x.lo, x.hi, f_lo, f_hi);
  } else if constexpr (op == Op::Cosh) {
    const EnclosureOf<V> size = absolute(x);
    const V least = select(size.lo > V(0.0), lesser(f_lo, f_hi), V(1.0));
    image.range = monotonic_range<op>(size.lo, size.hi, least, greater(f_lo, f_hi));
  } else {
    image.range = monotonic_range<op>(lo, hi, f_lo, f_hi);
    if constexpr (kShape.open_domain) {
      image.range.empty = x.hi <= first || x.lo >= last;
      image.range.partial = kShape.domain.hi < kInfinity ? x.lo <= first || x.hi >= last : x.lo <= first;
    } else {
      image.range.empty = x.hi < first || x.lo > last;
      image.range.partial = x.lo < first || x.hi > last;
    }
  }
  if constexpr (with_chord) {
    image.chord = chord(lo, hi, f_lo, f_hi, bend_of<op>(lo, hi, f_lo, f_hi, image.range), kLibraryUlps);
  }
  return image;
}

/// x^y is monotonic in each argument, so its extremes lie at corners.
template <class V>
EnclosureOf<V> power_range(const EnclosureOf<V>& x, const EnclosureOf<V>& y) {
  const V zero(0.0);
  const V one(1.0);
  const V small = greater(x.lo, zero);
  const V large = greater(x.hi, zero);
  const auto least_at = [&](const V& base) { return Math<V>::pow(base, select(base < one, y.hi, y.lo)); };
  const auto most_at = [&](const V& base) { return Math<V>::pow(base, select(base < one, y.lo, y.hi)); };
  const auto grows = y.hi > zero;
  V lo = least_at(select(grows, small, large));
  V hi = most_at(select(grows, large, small));
  const auto also_falls = grows && y.lo < zero;
  if (Math<V>::any(also_falls)) {
    lo = select(also_falls, lesser(least_at(large), lo), lo);
    hi = select(also_falls, greater(most_at(small), hi), hi);
  }
  const auto only_zero = x.hi <= zero;
  const auto at_least_one = (small >= one && y.lo >= zero) || (large <= one && y.hi <= zero);
  const auto at_most_one = (large <= one && y.lo >= zero) || (small >= one && y.hi <= zero);
  return {select(only_zero, zero, greater(library_down(lo), select(at_least_one, one, zero))),
          select(only_zero, zero, lesser(library_up(hi), select(at_most_one, one, V(kInfinity)))),
          x.hi < zero || (only_zero && y.hi <= zero), x.lo < zero || (x.lo <= zero && y.lo <= zero)};
}

/// The angle jumps from pi to -pi just below the negative x axis, and is undefined at the origin.
template <class V>
EnclosureOf<V> angle_range(const EnclosureOf<V>& y, const EnclosureOf<V>& x, const V& side) {
  const V zero(0.0);
  const auto crosses_axis = y.lo < zero && y.hi >= zero;
  const auto straight_down = y.hi <= zero && x.lo >= zero && x.hi <= zero;
  const auto lower_half = y.hi < zero || straight_down || (crosses_axis && side < zero);
  const auto both_halves = crosses_axis && !straight_down && side >= zero && side <= zero;
  // Mirrored into the upper half plane, heights run from `near` to `far`. Adding zero turns -0 into +0.
  const V near = greater(select(lower_half, -y.hi, y.lo), zero);
  const V far = abs(select(lower_half, y.lo, y.hi));
  const V left = x.lo + zero;
  const V right = x.hi + zero;
  const auto widest = [&](const V& height) { return select(left < zero, near, height); };
  const V top = widest(far);
  const V most = select(top > zero || left < zero, lesser(library_up(Math<V>::atan2(top, left)), V(kPiUp)), zero);
  const V other = Math<V>::atan2(select(both_halves, widest(abs(y.lo)), select(right > zero, near, far)),
                                 select(both_halves || (far <= zero && right <= zero), left, right));
  const V least = select(both_halves, -lesser(library_up(other), V(kPiUp)), greater(library_down(other), zero));
  const auto holds_origin = y.lo <= zero && y.hi >= zero && x.lo <= zero && x.hi >= zero;
  return {select(lower_half, -most, least), select(lower_half, -least, most),
          y.lo >= zero && y.hi <= zero && x.lo >= zero && x.hi <= zero, holds_origin || (crosses_axis && x.lo < zero)};
}

template <class V>
EnclosureOf<V> hypot_range(const EnclosureOf<V>& x, const EnclosureOf<V>& y) {
  const EnclosureOf<V> a = absolute(x);
  const EnclosureOf<V> b = absolute(y);
  const V longest = greater(a.hi, b.hi);
  return {greater(library_down(Math<V>::hypot(a.lo, b.lo)), greater(a.lo, b.lo)),
          select(longest > V(0.0), library_up(Math<V>::hypot(a.hi, b.hi)), longest)};
}

template <Op op>
inline constexpr bool kIsOutOfLine =
    (op >= Op::Sqrt && op <= Op::Erfc) || op == Op::Pow || op == Op::Atan2 || op == Op::Hypot;

template <Op op, bool with_chord, class V>
ImageOf<V> image_of(const EnclosureOf<V>& first, const EnclosureOf<V>& second, const V& side) {
  if constexpr (op == Op::Pow) {
    return {power_range(first, second)};
  } else if constexpr (op == Op::Atan2) {
    return {angle_range(first, second, side)};
  } else if constexpr (op == Op::Hypot) {
    return {hypot_range(first, second)};
  } else {
    return unary<op, with_chord>(first, side);
  }
}

template <Op op, bool with_chord, class V>
[[gnu::flatten]] void on_all_lanes(ElementaryCall* call) {
  using M = Math<V>;
  for (int lane = 0; lane < kLanes; lane += M::kWidth) {
    const auto load = [&](const Lanes& from) { return M::load(from.values + lane); };
    const auto store = [&](Lanes& to, const V& value) { M::store(to.values + lane, value); };
    const EnclosureOf<V> first{load(call->first_lo), load(call->first_hi)};
    const EnclosureOf<V> second{load(call->second_lo), load(call->second_hi)};
    const ImageOf<V> image = image_of<op, with_chord>(first, second, load(call->side));
    store(call->lo, image.range.lo);
    store(call->hi, image.range.hi);
    store(call->empty, select(image.range.empty, V(1.0), V(0.0)));
    store(call->partial, select(image.range.partial, V(1.0), V(0.0)));
    if constexpr (with_chord) {
      store(call->at, image.chord.at);
      store(call->value, image.chord.value);
      store(call->slope, image.chord.slope);
      store(call->error, image.chord.error);
    }
  }
}

/// A table laid out like `ElementaryTable`, of `entry.operator()<op, with_chord>()`.
template <class Function, class Entry>
consteval std::array<Function, 2 * kOpCount> tabulate(const Entry& entry) {
  return [&]<int... kIndex>(std::integer_sequence<int, kIndex...>) {
    const auto at = [&]<int index>() -> Function {
      constexpr Op kOp = static_cast<Op>(index / 2);
      if constexpr (kIsOutOfLine<kOp>) {
        return entry.template operator()<kOp, index % 2 == 1 && kOp >= Op::Sqrt>();
      } else {
        return nullptr;
      }
    };
    return std::array<Function, 2 * kOpCount> { at.template operator()<kIndex>()... };
  }(std::make_integer_sequence<int, 2 * kOpCount>());
}

template <class V>
consteval ElementaryTable table_for() {
  return tabulate<ElementaryFunction>([]<Op op, bool with_chord>() { return &on_all_lanes<op, with_chord, V>; });
}

extern const ElementaryTable kAvx2Table;
extern const ElementaryTable kAvx512Table;

}  // namespace hullfit::rules

// The point functions of `Math<V>`. SLEEF's `cinz` variants give the same bits at every width and need no FMA.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define HULLFIT_SLEEF_FUNCTIONS(V, lanes, isa)                                                 \
  template <Op op>                                                                             \
  static V of(const V& x) {                                                                    \
    if constexpr (op == Op::Cbrt) return Sleef_cinz_cbrtd##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Exp) return Sleef_cinz_expd##lanes##_u10##isa(x);                  \
    if constexpr (op == Op::Expm1) return Sleef_cinz_expm1d##lanes##_u10##isa(x);              \
    if constexpr (op == Op::Log) return Sleef_cinz_logd##lanes##_u10##isa(x);                  \
    if constexpr (op == Op::Log1p) return Sleef_cinz_log1pd##lanes##_u10##isa(x);              \
    if constexpr (op == Op::Log2) return Sleef_cinz_log2d##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Log10) return Sleef_cinz_log10d##lanes##_u10##isa(x);              \
    if constexpr (op == Op::Sin) return Sleef_cinz_sind##lanes##_u10##isa(x);                  \
    if constexpr (op == Op::Cos) return Sleef_cinz_cosd##lanes##_u10##isa(x);                  \
    if constexpr (op == Op::Tan) return Sleef_cinz_tand##lanes##_u10##isa(x);                  \
    if constexpr (op == Op::Asin) return Sleef_cinz_asind##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Acos) return Sleef_cinz_acosd##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Atan) return Sleef_cinz_atand##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Sinh) return Sleef_cinz_sinhd##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Cosh) return Sleef_cinz_coshd##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Tanh) return Sleef_cinz_tanhd##lanes##_u10##isa(x);                \
    if constexpr (op == Op::Asinh) return Sleef_cinz_asinhd##lanes##_u10##isa(x);              \
    if constexpr (op == Op::Acosh) return Sleef_cinz_acoshd##lanes##_u10##isa(x);              \
    if constexpr (op == Op::Atanh) return Sleef_cinz_atanhd##lanes##_u10##isa(x);              \
    if constexpr (op == Op::Erf) return Sleef_cinz_erfd##lanes##_u10##isa(x);                  \
    if constexpr (op == Op::Erfc) return Sleef_cinz_erfcd##lanes##_u15##isa(x);                \
  }                                                                                            \
  static V pow(const V& x, const V& y) { return Sleef_cinz_powd##lanes##_u10##isa(x, y); }     \
  static V atan2(const V& y, const V& x) { return Sleef_cinz_atan2d##lanes##_u10##isa(y, x); } \
  static V hypot(const V& x, const V& y) { return Sleef_cinz_hypotd##lanes##_u05##isa(x, y); }
// NOLINTEND(bugprone-macro-parentheses)
