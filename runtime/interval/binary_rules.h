#pragma once

#include "runtime/interval/elementary.h"
#include "runtime/interval/special_functions.h"

// Ranges of the built-in functions of two arguments, for any lane type.

namespace hullfit::rules {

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

/// A bound on |w''(x + iy)| for |x| >= `near` and y >= `low`. z^3 w''(z) is largest on the real axis, where it reaches
/// 2.86; and w'' is the Fourier transform of a function of one sign, so at each y it is largest for x = 0.
template <class V>
V faddeeva_bend(const V& near, const V& low) {
  const V distance = sqrt(near * near + low * low);
  const V height = 1 + 0.75 * low;
  return lesser(2.87 / distance / distance / distance, 2 / height / height / height) + kTiny;
}

/// A function of two arguments at the corners of a box: `[end of x][end of y]`.
template <class V>
using Corners = std::array<std::array<Estimate<V>, 2>, 2>;

/// The plane through a box on which no second derivative exceeds `bend` in size. The function differs from the
/// bilinear one with the same corners by at most the sum of what each axis alone would allow.
template <class V>
void set_plane(ImageOf<V>& image, const std::array<V, 2>& x, const std::array<V, 2>& y, const Corners<V>& f,
               const V& bend) {
  const V width = x[1] - x[0];
  const V height = y[1] - y[0];
  const V diagonal = f[1][1].value - f[0][0].value;
  const V across = f[1][0].value - f[0][1].value;
  ChordOf<V>& chord = image.chord;
  chord.at = 0.5 * x[0] + 0.5 * x[1];
  chord.slope = select(width > 0, 0.5 * (diagonal + across) / width, V(0.0));
  image.second_at = 0.5 * y[0] + 0.5 * y[1];
  image.second_slope = select(height > 0, 0.5 * (diagonal - across) / height, V(0.0));
  V least(kInfinity);
  V most(-kInfinity);
  V rounding(4 * kTiny);
  for (const int i : {0, 1}) {
    for (const int j : {0, 1}) {
      const V rest = f[i][j].value - chord.slope * (x[i] - chord.at) - image.second_slope * (y[j] - image.second_at);
      least = lesser(least, rest);
      most = greater(most, rest);
      rounding = rounding + f[i][j].error + abs(f[i][j].value) * (12 * kUlp);
    }
  }
  chord.value = 0.5 * least + 0.5 * most;
  chord.error = error_up(0.5 * (most - least) + bend * ((width * width + height * height) * 0.12501) + rounding);
}

/// The real part is the Voigt profile. It falls with |x|. Along log y it is a function with one peak smoothed by a
/// log-concave kernel, so it has one peak too; and it changes by no larger a factor than y does.
template <class V>
EnclosureOf<V> voigt_range(const EnclosureOf<V>& x, const std::array<V, 2>& y, const Corners<V>& f, const V& bend) {
  const auto least_at = [&](int j) { return lesser(below(f[0][j]), below(f[1][j])); };
  const auto most_at = [&](int j) { return greater(above(f[0][j]), above(f[1][j])); };
  V most = lesser(lesser(most_at(0), most_at(1)) * (y[1] / y[0]) * (1 + 4 * kUlp),
                  bulge(most_at(0), most_at(1), bend, y[1] - y[0]));
  const auto holds_centre = x.lo < 0 && x.hi > 0;
  if (Math<V>::any(holds_centre)) most = select(holds_centre, above(erfcx(y[0])), most);
  return {greater(lesser(least_at(0), least_at(1)), V(0.0)), most};
}

template <Op op, bool with_chord, class V>
ImageOf<V> faddeeva_image(const EnclosureOf<V>& first, const EnclosureOf<V>& second) {
  const std::array<V, 2> x{first.lo, first.hi};
  const std::array<V, 2> y{greater(second.lo, V(0.0)), greater(second.hi, V(0.0))};
  Corners<V> f;
  for (const int i : {0, 1}) {
    for (const int j : {0, 1}) f[i][j] = faddeeva<op>(x[i], y[j]);
  }
  const V near = absolute(first).lo;
  const V bend = faddeeva_bend(near, y[0]);
  ImageOf<V> image{};
  if constexpr (op == Op::FaddeevaRe) {
    image.range = voigt_range(first, y, f, bend);
  } else {
    const auto most = [&](double sign) {
      const auto along_y = [&](int i) {
        const auto at = [&](int j) { return above(Estimate<V>{sign * f[i][j].value, f[i][j].error}); };
        return bulge(at(0), at(1), bend, y[1] - y[0]);
      };
      return bulge(along_y(0), along_y(1), bend, x[1] - x[0]);
    };
    image.range = {-most(-1), most(1)};
  }
  const V size = lesser(0.75 / greater(near, y[0]) + kTiny, V(1.0));  // |z w(z)| <= 0.749
  image.range = {greater(image.range.lo, -size), lesser(image.range.hi, size), second.hi < 0, second.lo < 0};
  if constexpr (with_chord) set_plane(image, x, y, f, bend);
  return image;
}

}  // namespace hullfit::rules
