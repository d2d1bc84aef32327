#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "runtime/model/kernel.h"

/// Compiles a function's loops for each vector width. Nothing is reordered, so the bits agree.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define HULLFIT_VECTORISED [[gnu::target_clones("arch=x86-64-v4", "avx2", "default")]]
#else
#define HULLFIT_VECTORISED
#endif

/// Promises GCC that no pass of the next loop reads what another writes.
#if defined(__GNUC__) && !defined(__clang__)
#define HULLFIT_INDEPENDENT_PASSES _Pragma("GCC ivdep")
#else
#define HULLFIT_INDEPENDENT_PASSES
#endif

namespace hullfit {

/// The front end refuses models with more.
inline constexpr int kMostParameters = 64;
/// Up to this many free parameters, paving a whole boundary finely is affordable.
inline constexpr int kFewParameters = 3;
inline constexpr LaneMask kAllLanes = 0xff;

using Box = std::vector<Interval>;
using BoxView = std::span<const Interval>;
using Point = std::vector<double>;

/// Rounding near underflow smears anything shorter.
inline constexpr double kShortestEdge = 1e-307;

/// Unlike the width, this cannot overflow.
inline double half_width(const Interval& x) { return 0.5 * x.hi - 0.5 * x.lo; }

/// The half width of the edge, or a stand-in if it has none.
inline double scale_of(const Interval& edge) {
  return std::max({half_width(edge), 1e-15 * edge.magnitude(), kShortestEdge});
}

inline bool touches(BoxView a, BoxView b) {
  for (std::size_t j = 0; j < a.size(); ++j) {
    if (!a[j].touches(b[j])) return false;
  }
  return true;
}

inline void include(std::span<Interval> into, BoxView other) {
  for (std::size_t j = 0; j < into.size(); ++j) into[j] = hull(into[j], other[j]);
}

/// The box at twice its size.
inline Box surroundings_of(BoxView box) {
  Box wider;
  wider.reserve(box.size());
  for (const Interval& edge : box) wider.push_back({edge.lo - half_width(edge), edge.hi + half_width(edge)});
  return wider;
}

inline Point centre_of(BoxView box) {
  Point centre;
  centre.reserve(box.size());
  for (const Interval& edge : box) centre.push_back(edge.mid());
  return centre;
}

inline LaneMask bit(int lane) { return static_cast<LaneMask>(1U << lane); }
inline LaneMask first_lanes(std::size_t count) {
  return count >= kLanes ? kAllLanes : bit(static_cast<int>(count)) - 1;
}
inline bool has(LaneMask mask, int lane) { return (mask >> lane & 1) != 0; }

/// `for (int lane : lanes_in(mask))`
struct EachLane {
  unsigned mask;

  EachLane begin() const { return *this; }
  static EachLane end() { return {0}; }
  int operator*() const { return std::countr_zero(mask); }
  void operator++() { mask &= mask - 1; }
  bool operator==(const EachLane&) const = default;
};

inline EachLane lanes_in(unsigned mask) { return {mask & kAllLanes}; }

/// The values of these lanes, which must all be finite, and zeros in the others.
inline Lanes only(const Lanes& values, LaneMask lanes) {
  static constexpr std::array<Lanes, 256> kOnes = [] {
    std::array<Lanes, 256> ones{};
    for (unsigned mask = 0; mask < ones.size(); ++mask) {
      for (int lane = 0; lane < kLanes; ++lane) ones[mask].values[lane] = mask >> lane & 1;
    }
    return ones;
  }();
  Lanes kept;
  for (int lane = 0; lane < kLanes; ++lane) kept[lane] = values[lane] * kOnes[lanes][lane];
  return kept;
}

/// The sum of the sizes of a strip's slopes.
inline Lanes radius_of(const Lanes* strip, int dimension) {
  Lanes radius{};
  for (int axis = 0; axis < dimension; ++axis) {
    for (int lane = 0; lane < kLanes; ++lane) radius[lane] += std::abs(strip[kStripSlopes + axis][lane]);
  }
  return radius;
}

inline double sum_of(const Lanes& values) {
  return ((values[0] + values[4]) + (values[2] + values[6])) + ((values[1] + values[5]) + (values[3] + values[7]));
}

}  // namespace hullfit
