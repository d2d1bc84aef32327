#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace hullfit {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// The real numbers from `lo` to `hi`. An infinite bound means "unbounded": infinity is never a member.
/// Bounds are never NaN. The operators round outward, and keep exact results exact.
struct Interval {
  double lo = 0;
  double hi = 0;

  static constexpr Interval point(double value) { return {value, value}; }
  static constexpr Interval entire() { return {-kInfinity, kInfinity}; }
  /// The neutral element of `hull`.
  static constexpr Interval nothing() { return {kInfinity, -kInfinity}; }

  bool is_empty() const { return lo > hi; }
  bool is_point() const { return lo == hi; }
  bool is_finite() const { return std::isfinite(lo) && std::isfinite(hi); }
  bool contains(double value) const { return lo <= value && value <= hi; }
  bool contains(const Interval& other) const { return lo <= other.lo && other.hi <= hi; }
  bool touches(const Interval& other) const { return lo <= other.hi && other.lo <= hi; }
  /// Rounded to nearest, like `mid`: for choices and estimates, not for proofs.
  double width() const { return hi - lo; }
  double mid() const { return lo == hi ? lo : 0.5 * lo + 0.5 * hi; }
  double magnitude() const { return std::max(std::abs(lo), std::abs(hi)); }

  bool operator==(const Interval&) const = default;
};

inline Interval hull(const Interval& a, const Interval& b) { return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)}; }
inline Interval intersect(const Interval& a, const Interval& b) { return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)}; }
inline Interval operator-(const Interval& a) { return {-a.hi, -a.lo}; }

Interval operator+(const Interval& a, const Interval& b);
Interval operator-(const Interval& a, const Interval& b);
Interval operator*(const Interval& a, const Interval& b);
/// Unbounded when `b` holds zero.
Interval operator/(const Interval& a, const Interval& b);

}  // namespace hullfit
