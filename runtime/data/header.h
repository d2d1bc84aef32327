#pragma once

#include "runtime/data/blocks.h"
#include "runtime/data/layout.h"

namespace hullfit {

/// Finds the names of a block's columns in the lines from `from` to its first row, and sets the layout's `header` and
/// `width`. Moves `begin` if the first row is really a header or units, or a line above it is really a bad row.
void find_header(const Document& document, Cursor from, const Block& block, const Wanted& wanted, Layout& layout);

}  // namespace hullfit
