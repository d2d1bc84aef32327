#pragma once

#include <cstdint>
#include <vector>

#include "runtime/model/description.h"

namespace hullfit {

/// A convex function of a formula's value m.
enum class Loss : std::uint8_t {
  Square,    ///< m^2, or less under `clip`
  Deviance,  ///< 2 (m - n + n log(n/m)), for a count n
  Identity,  ///< m
};

/// A row costs the sum of the losses of a few formulas. In them a variable stands for its measured value.
struct CostFormula {
  Loss loss = Loss::Square;
  NodeId value = kNoNode;
  NodeId count = kNoNode;
  /// If a square has one divisor that depends on both the parameters and the row: that, and the value times it.
  NodeId divisor = kNoNode;
  NodeId cleared = kNoNode;
};

/// `graph` is the model's or an extended copy.
std::vector<CostFormula> cost_formulas(const Description& model, const Fit& fit, Graph& graph);

/// Marks as many parameters as it can in which all formulas of all fits are linear together: amplitudes and offsets.
std::vector<bool> linear_parameters(const Description& model);

}  // namespace hullfit
