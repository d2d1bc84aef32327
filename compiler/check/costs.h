#pragma once

#include <span>

#include "compiler/check/builder.h"

// What each method asks of a fit's equations, and of the fits together.

namespace hullfit {

/// Checks the equations against the method, puts a count on the left, and notes a scale that no bar gives.
void suit_to_method(Fit& fit, const ast::Fit& written, Builder& builder);

/// Costs add up to one, so the model's fits must agree on the scale and the confidence. What one of them says of the
/// confidence and the limits is copied to all.
void reconcile_fits(std::span<const ast::Fit> written, Builder& builder);

}  // namespace hullfit
