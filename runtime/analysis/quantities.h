#pragma once

#include <functional>
#include <span>
#include <vector>

#include "runtime/analysis/prediction_plan.h"
#include "runtime/analysis/result.h"

// Formulas of the parameters over a cluster: a guaranteed hull from its paving, and moments from its samples, which
// carry the parameters' correlations. Under a cost the moments are the best value and its standard error.

namespace hullfit {

/// One for each `derive`.
std::vector<Quantity> derive_quantities(const Result& result, std::size_t cluster);

/// Once `must_stop`, the points of a long grid get only coarse limits.
std::vector<Prediction> predict(const Result& result, std::size_t cluster, std::span<const PredictionPlan> plans,
                                const std::function<bool()>& must_stop);

}  // namespace hullfit
