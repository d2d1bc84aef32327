#pragma once

#include <string>

#include "runtime/analysis/result.h"

// The sentences that the renderings of a fit by cost share. All but the first need the result's `minimum`.

namespace hullfit {

std::string describe_method(const FitResult& fit, const FitOptions& options, const std::string& data_name);

/// A cost, with as many digits as matter beside the threshold.
std::string format_cost(const Minimum& minimum, double cost);

/// How well the best point fits: its cost, the degrees of freedom, and the p-value or the scale.
std::string describe_goodness(const Result& result);

/// What is proved of the least cost and the limits.
std::string describe_proof(const Result& result);

std::string describe_confidence(const Result& result);

}  // namespace hullfit
