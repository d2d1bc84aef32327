#pragma once

#include "runtime/search/cover/formula_bounds.h"
#include "runtime/search/summary/cost_profiles.h"
#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

/// Finds every solution. Unless stopped, the result depends on neither the threads nor the vector width.
/// Throws `InputError` if the constants make a range invalid.
Solution search(const Problem& problem, const SearchOptions& options);

void for_each_box(const Solution& solution, const std::function<void(const PavingBox&)>& visit);

/// Searches only until one solution is proved, none is left, or the effort runs out. It counts hits, so the fits of a
/// cost have to be switched off.
Probe probe(const Problem& problem, const SearchOptions& options);

/// For each fit and row, whether the point is not proved to miss it.
std::vector<std::vector<bool>> rows_hit_at(const Problem& problem, std::span<const double> point);

}  // namespace hullfit
