#pragma once

#include <functional>

#include "runtime/interval/enclosure.h"
#include "runtime/model/graph.h"

namespace hullfit::reference {

/// The natural interval extension of a formula, one operation at a time on Boost.Interval. It shares no arithmetic
/// with the product's evaluators. `leaf_value` supplies the leaves other than numbers.
Enclosure box_value(const Graph& graph, NodeId root, const std::function<Interval(const Node&)>& leaf_value);

}  // namespace hullfit::reference
