#pragma once

#include <cstdint>
#include <vector>

#include "runtime/search/vocabulary/box.h"

namespace hullfit {

inline double unit_interval(std::uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

/// SplitMix64. The standard library's distributions differ between implementations; results must not.
class SplitMix {
 public:
  explicit SplitMix(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }
  double uniform() { return unit_interval(next()); }
  std::size_t below(std::size_t count) { return next() % count; }
  Point point_in(BoxView box) {
    Point point;
    point.reserve(box.size());
    for (const Interval& edge : box) point.push_back(edge.mid() + 0.99 * (2 * uniform() - 1) * half_width(edge));
    return point;
  }

 private:
  std::uint64_t state_;
};

/// A low-discrepancy sequence in the unit cube: multiples of the powers of 1/g, where g^(n+1) = g + 1, modulo 1.
class Kronecker {
 public:
  explicit Kronecker(std::size_t dimension) : steps_(dimension) {
    double lower = 1;
    double upper = 2;
    for (int halving = 0; halving < 52; ++halving) {
      const double middle = (lower + upper) / 2;
      double power = middle;
      for (std::size_t k = 0; k < dimension; ++k) power *= middle;
      (power > middle + 1 ? upper : lower) = middle;
    }
    double step = 1;
    for (std::uint64_t& each : steps_) each = static_cast<std::uint64_t>((step /= upper) * 0x1p64);
  }

  double at(std::uint64_t index, std::size_t axis) const { return unit_interval((1ULL << 63) + index * steps_[axis]); }

 private:
  std::vector<std::uint64_t> steps_;
};

}  // namespace hullfit
