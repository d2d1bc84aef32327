#pragma once

#include <span>
#include <vector>

#include "runtime/search/paving.h"

namespace hullfit {

/// Cells of a region to draw from. Each patch is picked in proportion to its weight.
struct Stratum {
  std::span<const Patch> patches;
  std::span<const double> weights;
  enum class Part : std::uint8_t { Inner, Boundary, All } part = Part::Boundary;
};

struct Pick {
  std::uint32_t node = 0;
  Box cell;  ///< Coordinates.
};

/// `count` cells at even steps through the stratum's weight, and within a patch by volume. `phase` is in [0, 1).
std::vector<Pick> pick_cells(const Paving& paving, const Region& region, const Stratum& stratum, std::size_t count,
                             double phase);

/// A point that is not proved to be no solution.
struct Draw {
  Point coordinates;
  Witness witness;
  double weight = 1;                ///< Below 1 where the points were drawn from only that share of the cell.
  std::uint64_t first_of_cell = 0;  ///< The index in the sequence that the cell's points began at, plus 1; else 0.
};

/// A lane of the judge's last test of points.
Draw draw_in(const Judge& judge, int lane);

/// Whether points are drawn from each cell's `Slab`.
bool samples_slabs(const Criteria& criteria);

/// Solutions to draw if all the volume is in boundary cells. The error of a mean is then 0.8% of a standard
/// deviation, before stratifying helps.
inline constexpr double kSolutionsWanted = 16'000;

/// About what `draw_points` spends on a cell of this node.
std::uint64_t cost_of_drawing(const Paving& paving, std::uint32_t node);

/// Tests `kLanes` points of a low-discrepancy sequence, from `first_index` on, in each of the cells.
std::vector<Draw> draw_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                              std::uint64_t first_index, Workers& workers);

/// The same for inner cells, whose points need testing only to count their hits. Only every `stride`-th cell is
/// tested; the points of the others are not marked proved, and borrow their hits from it.
std::vector<Draw> draw_inner_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                                    std::size_t stride, Workers& workers);

}  // namespace hullfit
