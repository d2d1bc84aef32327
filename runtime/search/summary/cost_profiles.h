#pragma once

#include <array>

#include "runtime/search/vocabulary/solution.h"

// The shape of a cost around a cluster's best point, for pictures. Local descents find it, so it is not guaranteed.

namespace hullfit {

/// The least cost when one parameter is held at each of `count` values, which reach somewhat beyond its limits: pairs
/// of value and cost.
std::vector<std::array<double, 2>> cost_profile(const Solution& solution, std::size_t cluster, std::size_t parameter,
                                                int count);

/// The corners, in order, of the outline of a cluster's shadow on the plane of two parameters.
std::vector<std::array<double, 2>> cost_contour(const Solution& solution, std::size_t cluster, std::size_t first,
                                                std::size_t second, int count);

}  // namespace hullfit
