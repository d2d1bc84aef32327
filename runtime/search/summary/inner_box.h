#pragma once

#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

/// A box in a cluster, as large in volume as can be found, all of whose points are proved to be solutions. Empty if
/// none is found. `effort` scales the work; once `must_stop` holds, it ends with what is proved so far. Thread-safe.
std::vector<Interval> find_inner_box(const Solution& solution, std::size_t cluster, double effort,
                                     const std::function<bool()>& must_stop);

}  // namespace hullfit
