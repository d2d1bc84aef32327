#pragma once

#include <cstdint>

namespace hullfit {

/// Evaluators always work on this many boxes at once. Narrower CPUs take several instructions for it, so the order
/// of operations, and with it every bit of the result, is the same on all of them.
inline constexpr int kLanes = 8;

/// One number for each lane.
struct alignas(64) Lanes {
  double values[kLanes];

  double& operator[](int lane) { return values[lane]; }
  const double& operator[](int lane) const { return values[lane]; }
};

enum class VectorWidth : std::uint8_t { Portable, Avx2, Avx512 };

/// The widest that this CPU and its operating system support.
VectorWidth widest_vector_width();

}  // namespace hullfit
