#pragma once

#include "tests/random/random.h"

namespace hullfit {

/// A function of x: any formula, a sum with strongly correlated terms, or amplitudes times the shapes that people fit.
NodeId random_curve(Random& random, Graph& graph, std::span<const NodeId> parameters, NodeId x);

/// A formula from which y cannot be taken to one side.
NodeId random_implicit_form(Random& random, Graph& graph, NodeId parameter, NodeId y, NodeId curve);

/// Of y about the curve, in the many ways of writing exponentials and squares. It is not normalised.
NodeId random_density(Random& random, Graph& graph, NodeId parameter, NodeId y, NodeId curve);

}  // namespace hullfit
