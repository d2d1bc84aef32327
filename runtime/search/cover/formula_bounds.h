#pragma once

#include "runtime/search/vocabulary/solution.h"

namespace hullfit {

struct FormulaBounds {
  Interval hull;     ///< Guaranteed; empty if the formula is defined nowhere in the cluster.
  Interval reached;  ///< Spanned by its values at proved solutions; empty if there are none.
};

/// The limits of a formula over a cluster. Each is a best-first search of its own.
/// `graph` is the model's or an extended copy; `variables` gives the limits of each variable that the formula uses.
/// `effort` scales the work after which tightening ends. Thread-safe.
FormulaBounds enclose_over(const Solution& solution, std::size_t cluster, const Graph& graph, NodeId formula,
                           std::span<const Interval> variables, double effort = 1);

}  // namespace hullfit
