#pragma once

#include <optional>

#include "runtime/model/graph.h"

namespace hullfit {

/// A formula as `factor * exp(position * rate + shift) + addend`, where the position is the same for all parameters,
/// and the rate and the shift are the same on all rows. The ratio of the first term between two rows is then known even
/// where it overflows.
struct Growth {
  NodeId position = kNoNode;
  NodeId rate = kNoNode;
  NodeId factor = kNoNode;
  NodeId addend = kNoNode;
};

/// Finds that form in such formulas as `1 - exp(-k*x)`, `cos(w*t)*exp(-(t - t0)/tau)` and `x^b`.
std::optional<Growth> growth_of(Graph& graph, NodeId formula);

}  // namespace hullfit
