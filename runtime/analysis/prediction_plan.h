#pragma once

#include <span>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// An explicit equation and the points at which to evaluate it.
struct PredictionPlan {
  Prediction prediction;  ///< Without its values.
  NodeId formula = kNoNode;
  std::vector<int> variables;  ///< The inputs, as indices into the description's variables.
};

/// A plan for each equation `y = f(...)` whose data variables the axes supply. Throws `InputError` if an axis is of
/// no use to any.
std::vector<PredictionPlan> plan_predictions(const Description& model, std::span<const PredictionAxis> axes);

}  // namespace hullfit
