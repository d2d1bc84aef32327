#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/model/description.h"

// Which variables a formula uses. Each list holds indices into the description's variables, in ascending order.

namespace hullfit {

std::vector<int> variables_in(const Graph& graph, std::span<const NodeId> formulas);
std::vector<int> variables_in(const Graph& graph, std::span<const Equation> equations);

/// Without interval literals and constants in limits.
std::vector<int> data_variables_in(const Description& model, std::span<const NodeId> formulas);

/// Whether some `require` has an equality, which leaves the solutions no volume.
bool has_equality(const Description& model);

/// An equation with a data variable alone on one side, and not on the other.
struct ExplicitForm {
  int measured = -1;
  NodeId formula = kNoNode;
  std::vector<int> inputs;  ///< The data variables of the formula.
};

/// If both sides qualify, the left one is the measured variable.
std::optional<ExplicitForm> explicit_form(const Description& model, const Equation& equation);

}  // namespace hullfit
