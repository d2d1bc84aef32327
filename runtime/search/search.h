#pragma once

#include "runtime/search/cover/formula_bounds.h"
#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

/// Finds every solution. Unless stopped, the result depends on neither the threads nor the vector width.
/// Throws `InputError` if the constants make a range invalid.
Solution search(const Problem& problem, const SearchOptions& options);

void for_each_box(const Solution& solution, const std::function<void(const PavingBox&)>& visit);

/// Under a cost, for pictures; neither is guaranteed. The least cost near a cluster's best point when one parameter is
/// held at each of `count` values, which reach somewhat beyond its limits: pairs of value and cost.
std::vector<std::array<double, 2>> cost_profile(const Solution& solution, std::size_t cluster, std::size_t parameter,
                                                int count);
/// The corners, in order, of the outline of a cluster's shadow on the plane of two parameters.
std::vector<std::array<double, 2>> cost_contour(const Solution& solution, std::size_t cluster, std::size_t first,
                                                std::size_t second, int count);

/// Searches only until one solution is proved, none is left, or the effort runs out.
Probe probe(const Problem& problem, const SearchOptions& options);

/// For each fit and row, whether the point is not proved to miss it.
std::vector<std::vector<bool>> rows_hit_at(const Problem& problem, std::span<const double> point);

}  // namespace hullfit
