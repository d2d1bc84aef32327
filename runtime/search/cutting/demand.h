#pragma once

#include <vector>

#include "runtime/search/proof/inclusion_test.h"

namespace hullfit {

/// Which of a cluster's boundary cells are to be split, and how hard to test their parts.
struct Demand {
  /// With `aims`, a cell is split unless its parameters lie within one of the targets, or it is within `floor`.
  bool aims = false;
  std::vector<Box> targets;
  std::vector<double> floor;
  /// A target has to exceed a newly found solution by this much, or by this share of its value if that is less.
  std::vector<double> margins;
  std::vector<double> relative_margins;
  /// If not empty, a cell is split while it has a larger half width than this on some axis.
  std::vector<double> finest;
  /// A cell is split while its volume, as a share of that of `extent`, is larger.
  double largest_volume = kInfinity;

  Box extent;            ///< The cluster's coordinates.
  bool relaxes = false;  ///< Whether strips are worth computing even where plain intervals are exact for each row.
  bool contracts = false;
  /// How many splits one round may take before the cluster is looked at again; 0 for as many as are needed.
  std::uint64_t allowance = 0;

  /// Under a cost, a cell is also split while its bound is further than this below the best cost.
  double proof_gap = 0;
  Level level;  ///< The paving sets it.

  double margin_at(std::size_t axis, double value) const {
    return relative_margins[axis] > 0 ? std::min(margins[axis], relative_margins[axis] * std::abs(value))
                                      : margins[axis];
  }
  double least_bound() const { return level.best - proof_gap; }
};

/// Grows a target that is near a newly found solution, to hold it. Returns whether that was news.
bool widen_targets(Demand& demand, BoxView solution);

/// Why cells are to be split.
struct WantedCells {
  LaneMask off_target = 0;
  LaneMask too_long = 0;
  LaneMask too_large = 0;

  LaneMask any() const { return off_target | too_long | too_large; }
};

WantedCells wanted_cells(const Demand& demand, const Criteria& criteria, const Cells& cells, LaneMask lanes);

/// Whether an edge is too short for cutting it to tell anything.
inline bool is_atomic(const Interval& edge) { return half_width(edge) <= 0x1p-51 * edge.magnitude() + kShortestEdge; }

/// The volume of each cell as a share of that of `extent`, over the free axes.
Lanes volume_shares(const Cells& cells, BoxView extent, const std::vector<int>& free_axes);

}  // namespace hullfit
