#pragma once

#include "runtime/search/proof/poll.h"

// A row's strip holds on every part of its cell. Where the formula is nearly linear, the parts can be tested against
// that strip with a few multiplications, whatever the formula costs.

namespace hullfit {

/// Finds planes for those criteria that have none yet and are worth it, on the cell that fills all lanes. Their rows
/// that it decides on the way leave `rows`.
void find_planes(const Criteria& criteria, RowTester& tester, Cells& cell, OpenRows& rows,
                 std::vector<RowPlanes>& planes);

/// Gives the verdicts, and optionally the strips, of the tally's rows from `first` on by their planes.
/// The cells must be linearised, and lie within the planes' cell.
void test_by_planes(const Cells& cells, std::size_t first, std::size_t count, Lanes* strips, Tally& tally);

/// The planes of the lane's open rows; none if new ones would do much better on the cell's parts.
void bequeath_planes(const Cells& cells, int lane, const Tally& tally, RowPlanes& planes);

}  // namespace hullfit
