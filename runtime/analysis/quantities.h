#pragma once

#include <functional>

#include <span>
#include <vector>

#include "runtime/analysis/result.h"

// Formulas of the parameters over a cluster: a guaranteed hull from its paving, and moments from its samples, which
// carry the parameters' correlations.

namespace hullfit {

/// One for each `derive`.
std::vector<Quantity> derive_quantities(const Result& result, std::size_t cluster);

/// An explicit equation and the points at which to evaluate it.
struct PredictionPlan {
  Prediction prediction;  ///< Without its values.
  NodeId formula = kNoNode;
  std::vector<int> variables;  ///< The inputs, as indices into the description's variables.
};

/// A plan for each equation `y = f(...)` whose data variables the axes supply. Throws `InputError` if an axis is of
/// no use to any.
std::vector<PredictionPlan> plan_predictions(const Description& model, std::span<const PredictionAxis> axes);

/// Once `must_stop`, the points of a long grid get only coarse limits.
std::vector<Prediction> predict(const Result& result, std::size_t cluster, std::span<const PredictionPlan> plans,
                                const std::function<bool()>& must_stop);

}  // namespace hullfit
