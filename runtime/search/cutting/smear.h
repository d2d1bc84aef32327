#pragma once

#include <array>

#include "runtime/search/proof/inclusion_test.h"

namespace hullfit {

/// How much each axis smears the open rows, in each lane of an inclusion test's last test. The shares of a lane sum
/// to 1.
struct Smear {
  std::array<Lanes, kMostParameters> by_axis;
  /// The share that a linear function of the coordinates does not explain.
  Lanes nonlinear;
  /// For each axis, the lanes in which it smears some row by many orders of magnitude more than its bar.
  std::array<LaneMask, kMostParameters> is_vast{};
  /// The lanes in which the bars are thin slices of the cell. Only probing finds this, and `is_vast`.
  LaneMask dwarfs_bars = 0;

  void clear(int dimension) {
    std::fill_n(by_axis.begin(), dimension, Lanes{});
    nonlinear = {};
    is_vast = {};
    dwarfs_bars = 0;
  }
};

/// Finds the smear of these lanes, in a cluster of this extent. `spare` is overwritten.
void measure_smear(InclusionTest& inclusion, KernelKind kernel, const Frame& frame, BoxView extent, LaneMask lanes,
                   Cells& spare, Smear& smear);

}  // namespace hullfit
