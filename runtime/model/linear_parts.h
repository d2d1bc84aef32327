#pragma once

#include <map>
#include <optional>
#include <vector>

#include "runtime/model/graph.h"

namespace hullfit {

inline constexpr int kOffset = -1;

/// Formulas can be thousands of nodes deep, and share them; the forms that costs look for end above this depth.
inline constexpr int kDeepestForm = 8;

/// Whether the formula has a leaf of this kind.
bool uses(const Graph& graph, NodeId formula, Op leaf);

/// A formula as `offset + c1 f1 + c2 f2 + ...`, where no part depends on the parameters c: the coefficient of each,
/// and under `kOffset` the offset. Parts that are absent are zero. The formula is defined where all parts are.
using LinearParts = std::map<int, NodeId>;

/// Nothing unless the formula is linear in all the marked parameters together.
std::optional<LinearParts> linear_parts(Graph& graph, NodeId formula, const std::vector<bool>& is_linear);

/// The formula that has these parts.
NodeId sum_of_parts(Graph& graph, const LinearParts& parts);

}  // namespace hullfit
