#pragma once

#include <vector>

#include "runtime/search/cover/outline.h"

namespace hullfit {

/// For each of the criterion's rows, in the order of its table, whether all of the region's cells hit it, or none.
std::vector<RowState> row_states(const Paving& paving, const Region& region, const Outline& outline,
                                 std::size_t criterion, Workers& workers);

}  // namespace hullfit
