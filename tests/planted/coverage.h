#pragma once

#include "runtime/search/search.h"
#include "runtime/search/vocabulary/box.h"

namespace hullfit {

/// For each point, the cluster that has a cell with the point in it.
std::vector<std::optional<std::size_t>> clusters_holding(const Solution& solution, std::span<const Point> points);

/// Whether the limits over a cluster of the product of the first and last parameter hold its value at the point.
bool encloses_product(const Solution& solution, std::size_t cluster, const Point& point);

/// The bits of every figure, to compare two searches by.
std::vector<std::uint64_t> figures_of(const Solution& solution);

}  // namespace hullfit
