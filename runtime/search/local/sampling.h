#pragma once

#include <span>
#include <vector>

#include "runtime/search/cover/paving.h"

namespace hullfit {

/// Cells of a region to draw from. Each patch is picked in proportion to its weight.
struct Stratum {
  enum class Part : std::uint8_t { Inner, Boundary, Parallelotopes, All };

  std::span<const Patch> patches;
  std::span<const double> weights;
  Part part = Part::Boundary;
};

/// The region's boundary cells, or their parallelotopes if those have been weighed.
Stratum boundary_of(const Region& region);
double total_weight(const Stratum& stratum);

/// Fills the region's `parallelotope_volumes`, where parallelotopes serve and that costs no more than `budget`.
void weigh_parallelotopes(const Paving& paving, Region& region, std::uint64_t budget, Workers& workers);

struct Pick {
  std::uint32_t node = 0;
  Box cell;  ///< Coordinates.
  /// Instead, for parallelotopes: the node's cells to choose from, and how far through their parallelotopes' volume.
  LaneMask lanes = 0;
  double fraction = 0;
};

/// `count` cells at even steps through the stratum's weight, and within a patch by volume. `phase` is in [0, 1).
std::vector<Pick> pick_cells(const Paving& paving, const Region& region, const Stratum& stratum, std::size_t count,
                             double phase);

/// A point that is not proved to be no solution.
struct Draw {
  Point coordinates;
  FeasiblePoint feasible;
  double weight = 1;
  std::uint64_t first_of_cell = 0;  ///< The index in the sequence that the cell's points began at, plus 1; else 0.
};

/// A lane of the last inclusion test of points.
Draw draw_in(const InclusionTest& inclusion, int lane);

/// Solutions to draw if all the volume is in boundary cells. The error of a mean is then 0.8% of a standard
/// deviation, before stratifying helps.
inline constexpr double kSolutionsWanted = 16'000;

/// About what `draw_points` spends on these picks.
std::uint64_t cost_of_drawing(const Paving& paving, std::span<const Pick> picks);

/// Tests `kLanes` points of a low-discrepancy sequence, from `first_index` on, in each of the cells.
/// Leaves some out if the workers are overdue.
std::vector<Draw> draw_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                              std::uint64_t first_index, Workers& workers);

/// The same for inner cells, whose points need testing only to count their hits. Only every `stride`-th cell is
/// tested; the points of the others are not marked proved, and borrow their hits from it.
std::vector<Draw> draw_inner_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                                    std::size_t stride, Workers& workers);

}  // namespace hullfit
