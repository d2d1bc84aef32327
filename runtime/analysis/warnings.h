#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// Every warning about a result that is otherwise complete.
std::vector<Warning> find_warnings(const Result& result);

bool has_warning(std::span<const Warning> warnings, std::string_view code);

/// Whether the search is done with the cluster, so that its limits are within the tolerance of the tightest.
bool has_tight_limits(const Result& result, const Cluster& cluster);

}  // namespace hullfit
