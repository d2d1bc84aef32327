#pragma once

#include "runtime/search/proof/poll.h"

// A row's strip holds on every part of its cell. Where the formula is nearly linear, the parts can be tested against
// that strip with a few multiplications, whatever the formula costs.

namespace hullfit {

/// Appends to the tally's `kept` planes those of the rows from `first` on that are open in these lanes. A linear
/// kernel has just given their verdicts and strips.
void keep_planes(const Criterion& criterion, LaneMask lanes, std::size_t first, std::size_t count, const Lanes* strips,
                 Tally& tally);

/// Gives the verdicts, and optionally the strips, of the tally's rows from `first` on by their `inherited` planes.
/// The cells must be linearised, and lie within the planes' cell.
void test_by_planes(const Cells& cells, std::size_t first, std::size_t count, Lanes* strips, Tally& tally);

/// The planes of the lane's open rows; none if the kernel would do much better on the cell's parts.
void bequeath_planes(const Cells& cells, int lane, Tally& tally, RowPlanes& planes);

}  // namespace hullfit
