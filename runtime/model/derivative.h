#pragma once

#include "runtime/model/graph.h"

namespace hullfit {

/// The partial derivative of `formula` with respect to the node `leaf`, with zeros and ones folded away.
///
/// On a box where the formula is not `partial`, an enclosure of the result that is not `empty` bounds every
/// difference quotient, also across the corners of abs, min and max.
NodeId derivative(Graph& graph, NodeId formula, NodeId leaf);

}  // namespace hullfit
