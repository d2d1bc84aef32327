#pragma once

#include <string>
#include <utility>
#include <vector>

#include "runtime/analysis/result.h"

// The names and sentences that the different renderings of a result share.

namespace hullfit {

const char* name_of(Status status);
const char* name_of(StopReason reason);
const char* name_of(RowState state);
const char* name_of(VectorWidth width);
const char* name_of(Emptiness::Constraints constraints);

/// What files for programs call the two: "mean" and "sd", or under a cost "best" and "se".
std::pair<const char*, const char*> names_of_moments(const Result& result);

/// The rule of one fit, in a sentence.
std::string describe_rule(const FitResult& fit, const FitOptions& options, const std::string& data_name);

/// How far a result of counted hits can be trusted, in a sentence or two; empty for a model without data.
std::string describe_coverage(const Result& result);

/// Each fit's rule and the coverage, or its method and the confidence: labelled paragraphs.
std::vector<std::string> describe_conditions(const Result& result);

/// Whether no fit has a standard deviation, so that the hull rather than the mean is the answer.
bool has_only_guaranteed_limits(const Result& result);

}  // namespace hullfit
