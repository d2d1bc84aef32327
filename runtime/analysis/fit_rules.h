#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// Resolves each fit's options for the rows it has. Throws `InputError` if they cannot be met.
std::vector<FitResult> choose_rules(const Description& model, const Inputs& inputs);

/// Fits that share a row are not independent, so their risks add up; the others multiply.
std::optional<Coverage> overall_coverage(const Description& model, const Inputs& inputs,
                                         std::span<const FitResult> fits);

}  // namespace hullfit
