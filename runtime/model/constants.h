#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "runtime/model/description.h"

namespace hullfit {

/// The value of each of the model's constants; `overrides` replaces some by name.
/// Throws `InputError` for one that is undefined or infinite.
std::vector<Interval> evaluate_constants(const Description& model,
                                         const std::map<std::string, Interval>& overrides = {});

/// The value of a formula of numbers and constants. Throws `InputError`, naming `place` and `what`, unless it is
/// defined and finite.
Interval evaluate_constant(const Description& model, NodeId formula, std::span<const Interval> constants,
                           const Place& place, const std::string& what);

}  // namespace hullfit
