#pragma once

#include <vector>

#include "runtime/search/cover/paving.h"

namespace hullfit {

/// Sorts the patches of one subpaving into connected sets, each in the order of the tree. Cells that touch are
/// connected. Neighbours are found through the tree, in about linear time.
std::vector<std::vector<Patch>> connected_sets(const Tree& tree, const Frame& frame, const std::vector<Patch>& patches,
                                               Workers& workers);

}  // namespace hullfit
