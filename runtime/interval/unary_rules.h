#pragma once

#include "runtime/interval/elementary.h"
#include "runtime/interval/function_table.h"

// Ranges and chords of the functions of one argument, for any lane type: one method for each `FunctionShape`.

namespace hullfit::rules {

/// The values at the two ends of an interval.
template <class V>
struct Ends {
  Estimate<V> lo, hi;

  V least() const { return lesser(below(lo), below(hi)); }
  V most() const { return greater(above(lo), above(hi)); }
};

template <Op op, class V>
Estimate<V> estimate(const V& x, int order) {
  constexpr auto& kValue = kRow<op>.value;
  if constexpr (std::is_same_v<decltype(kValue), const FromSleef&>) {
    return {sleef<op>(x)};
  } else if constexpr (kNumbersDerivatives<op>) {
    return kValue(x, order);
  } else {
    return kValue(x);
  }
}

/// On [lo, hi], a part of the domain of a function that runs from `least` to `most`.
template <Op op, class V>
EnclosureOf<V> monotonic_range(const V& lo, const V& hi, const V& least, const V& most) {
  constexpr FunctionFacts kFacts = kRow<op>.facts;
  constexpr bool kRises = kFacts.shape != FunctionShape::Falling;
  const auto right_of_anchor = lo >= V(kFacts.anchor.x);
  const auto left_of_anchor = hi <= V(kFacts.anchor.x);
  const V floor = select(kRises ? right_of_anchor : left_of_anchor, V(kFacts.anchor.y), V(kFacts.image.lo));
  const V roof = select(kRises ? left_of_anchor : right_of_anchor, V(kFacts.anchor.y), V(kFacts.image.hi));
  return {greater(least, floor), lesser(most, roof)};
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
EnclosureOf<V> wave_range(const V& lo, const V& hi, const Ends<V>& f) {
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
  return {select(may_hold_phase(lo, hi, 2 * kPiUp, kCrest + 0.5), floor, greater(f.least(), floor)),
          select(may_hold_phase(lo, hi, 2 * kPiUp, kCrest), roof, lesser(f.most(), roof))};
}

template <class V>
EnclosureOf<V> tangent_range(const V& lo, const V& hi, const Ends<V>& f, const V& side) {
  const V zero(0.0);
  const auto pole = may_hold_phase(lo, hi, kPiUp, 0.5);
  const EnclosureOf<V> t = in_periods(lo, hi, kPiUp, 0.5);
  const auto single = t.hi - t.lo < V(0.99);
  const V from = select(lo >= zero && lo <= zero, zero, below(f.lo));
  const V to = select(hi >= zero && hi <= zero, zero, above(f.hi));
  return {select(pole && !(single && side > zero), V(-kInfinity), from),
          select(pole && !(single && side < zero), V(kInfinity), to), MaskOf<V>{}, pole};
}

/// From the ends and the bend, within the envelope.
template <Op op, class V>
EnclosureOf<V> ripple_range(const EnclosureOf<V>& x, const Ends<V>& f, int order) {
  constexpr Interval kImage = kRow<op>.facts.image;
  const Bend<V> bend = kRow<op>.bend(Stretch<V>{x.lo, x.hi, f.lo.value, f.hi.value, {}, order});
  const V size = kRow<op>.bend.size(absolute(x).lo, order) * (1 + 64 * kUlp) + kTiny;
  const V least = greater(-bulge(-below(f.lo), -below(f.hi), bend.convex, x.hi - x.lo), -size);
  const V most = lesser(bulge(above(f.lo), above(f.hi), bend.concave, x.hi - x.lo), size);
  if (order > 0) return {least, most};
  return {greater(least, V(kImage.lo)), lesser(most, V(kImage.hi))};
}

/// An interval, or its part on one `side` of the only pole inside it, among poles at 0, -1, -2...
template <class V>
struct Branch {
  V lo, hi;
  V pole;  ///< The last one before `hi`.
  MaskOf<V> starts_at_pole, ends_at_pole, crosses_pole;
};

template <class V>
Branch<V> branch_of(const EnclosureOf<V>& x, const V& side) {
  const V last = select(x.hi > 0, V(0.0), ceiling(x.hi) - 1);
  const auto is_countable = x.lo > -0x1p51;
  const auto single = is_countable && x.lo < last && x.lo >= last - 1;
  const V lo = select(single && side > 0, last, x.lo);
  const V hi = select(single && side < 0, last, x.hi);
  const V pole = select(single && side < 0, last - 1, last);
  return {lo, hi, pole, lo <= pole, pole < 0 && hi >= pole + 1, lo < pole || !is_countable};
}

/// Between two poles, the odd derivatives of log|gamma| rise from -inf. The even ones are convex, like |gamma|, and so
/// lie above their tangents.
template <Op op, class V>
EnclosureOf<V> branch_range(const Branch<V>& x, Ends<V> f, int order) {
  const V unbounded(kInfinity);
  if (order % 2 == 1) {
    return {select(x.starts_at_pole, -unbounded, below(f.lo)), select(x.ends_at_pole, unbounded, above(f.hi))};
  }
  if constexpr (op == Op::Gamma) f = {{abs(f.lo.value), f.lo.error}, {abs(f.hi.value), f.hi.error}};
  const auto tangent = [&](const Estimate<V>& start, const V& descent, const MaskOf<V>& is_pole) {
    const V drop = descent * (op == Op::Gamma ? above(start) : V(1.0)) * (x.hi - x.lo) * (1 + 4 * kUlp) + kTiny;
    const V end = sum_down(below(start) - select(descent > 0, lesser(drop, unbounded), V(0.0)));
    return select(is_pole, -unbounded, end);
  };
  const V floor = order > 0         ? V(0.0)
                  : op == Op::Gamma ? select(x.pole < 0, V(0.0), V(0.8856031944108))
                                    : select(x.pole < 0, -unbounded, V(-0.1214862905359));
  const V least = greater(greater(tangent(f.lo, -below(polygamma(x.lo, order)), x.starts_at_pole),
                                  tangent(f.hi, above(polygamma(x.hi, order)), x.ends_at_pole)),
                          floor);
  const V most = select(x.starts_at_pole || x.ends_at_pole, unbounded, f.most());
  if constexpr (op == Op::Gamma) {
    const auto is_negative = ceiling(0.5 * x.pole) > 0.5 * x.pole;
    return {select(is_negative, -most, least), select(is_negative, -least, most)};
  }
  return {least, most};
}

/// The range of a function with poles at 0, -1, -2...
template <Op op, class V>
EnclosureOf<V> gamma_range(const EnclosureOf<V>& x, const Branch<V>& branch, const Ends<V>& f, int order) {
  const EnclosureOf<V> range = branch_range<op>(branch, f, order);
  const auto empty = x.lo >= x.hi && (branch.ends_at_pole || x.hi <= -0x1p52);
  const auto unknown = branch.crosses_pole || empty;
  return {select(unknown, V(-kInfinity), range.lo), select(unknown, V(kInfinity), range.hi), empty,
          unknown || branch.starts_at_pole || branch.ends_at_pole};
}

template <Op op, class V>
EnclosureOf<V> with_domain(const EnclosureOf<V>& range, const EnclosureOf<V>& x) {
  constexpr FunctionDomain kDomain = kRow<op>.facts.domain;
  const V first(kDomain.ends.lo);
  const V last(kDomain.ends.hi);
  if constexpr (!kDomain.is_open) return {range.lo, range.hi, x.hi < first || x.lo > last, x.lo < first || x.hi > last};
  return {range.lo, range.hi, x.hi <= first || x.lo >= last,
          kDomain.ends.hi < kInfinity ? x.lo <= first || x.hi >= last : x.lo <= first};
}

/// For the shapes that need no more than the ends of the part of `x` that is in the domain, `lo` and `hi`.
template <Op op, class V>
EnclosureOf<V> range_from_ends(const EnclosureOf<V>& x, const V& lo, const V& hi, const Ends<V>& f, const V& side,
                               int order) {
  constexpr FunctionShape kShape = kRow<op>.facts.shape;
  if constexpr (kHasEnvelope<op>) {
    if (kShape == FunctionShape::Ripple || order > 0) return ripple_range<op>(x, f, order);
  }
  if constexpr (kShape == FunctionShape::Tangent) {
    return tangent_range(x.lo, x.hi, f, side);
  } else if constexpr (kShape == FunctionShape::Wave) {
    return wave_range<op>(x.lo, x.hi, f);
  } else if constexpr (kShape == FunctionShape::Valley) {
    const EnclosureOf<V> size = absolute(x);
    return monotonic_range<op>(size.lo, size.hi, select(size.lo > V(0.0), f.least(), V(-kInfinity)), f.most());
  } else if constexpr (kShape == FunctionShape::Falling) {
    return with_domain<op>(monotonic_range<op>(lo, hi, below(f.hi), above(f.lo)), x);
  } else {
    return with_domain<op>(monotonic_range<op>(lo, hi, below(f.lo), above(f.hi)), x);
  }
}

template <Op op, bool with_chord, class V>
ImageOf<V> unary(const EnclosureOf<V>& x, const V& side, int order) {
  constexpr FunctionFacts kFacts = kRow<op>.facts;
  static_assert(kFacts.shape != FunctionShape::Ripple || kHasEnvelope<op>);
  if (!kNumbersDerivatives<op>) order = 0;
  if (order > kHighestOrder) {
    return {{V(-kInfinity), V(kInfinity), MaskOf<V>{}, !MaskOf<V>{}}, {V(0.0), V(0.0), V(0.0), V(kInfinity)}};
  }
  const auto with_ends = [&](const V& lo, const V& hi, const auto& range_of) {
    const Ends<V> f{estimate<op>(lo, order), estimate<op>(hi, order)};
    ImageOf<V> image{range_of(f)};
    if constexpr (with_chord) {
      const Bend<V> bend = kRow<op>.bend(Stretch<V>{lo, hi, f.lo.value, f.hi.value, image.range, order});
      image.chord = chord(lo, hi, f.lo.value, f.hi.value, bend, kLibraryUlps);
      image.chord.error = image.chord.error + (f.lo.error + f.hi.error) * (1 + 4 * kUlp);
    }
    return image;
  };
  if constexpr (kFacts.shape == FunctionShape::Gamma) {
    const Branch<V> branch = branch_of(x, side);
    ImageOf<V> image =
        with_ends(branch.lo, branch.hi, [&](const auto& f) { return gamma_range<op>(x, branch, f, order); });
    image.chord.error = select(image.range.partial, V(kInfinity), image.chord.error);
    return image;
  } else {
    constexpr bool kHasNoLimit =
        kFacts.shape == FunctionShape::Wave || kFacts.shape == FunctionShape::Tangent || kHasEnvelope<op>;
    const V first(kHasNoLimit ? -kLargest : kFacts.domain.ends.lo);
    const V last(kHasNoLimit ? kLargest : kFacts.domain.ends.hi);
    const V lo = lesser(greater(x.lo, first), last);
    const V hi = greater(lesser(x.hi, last), first);
    return with_ends(lo, hi, [&](const auto& f) { return range_from_ends<op>(x, lo, hi, f, side, order); });
  }
}

}  // namespace hullfit::rules
