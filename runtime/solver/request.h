#pragma once

#include "api/hullfit/hullfit.h"
#include "runtime/analysis/result.h"
#include "runtime/support/default_arithmetic.h"

// Between the analysis and the plain types of the C and C++ interfaces.

namespace hullfit {

/// Throws `InputError` for a setting that is out of range.
AnalysisOptions analysis_options_of(const api::Request& request);

api::Answer answer_for(const CompiledModel& model, const AnalysisOptions& options);

/// The names of the parameters, then of the derived quantities.
std::vector<std::string> quantity_names(const Description& model);

api::SolutionCluster estimates_of(const Result& result, const ClusterResult& cluster);

}  // namespace hullfit
