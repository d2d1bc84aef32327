#pragma once

#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// Warnings about the best fit of a model that minimises a cost: it is poor, exact, or not one point.
std::vector<Warning> judge_costs(const Result& result);

}  // namespace hullfit
