#pragma once

#include <functional>
#include <string>

#include "compiler/draft/draft.h"
#include "runtime/analysis/analyse.h"

namespace hullfit {

/// Runs the analysis of a model for the proof, as `analyse` does. `round` counts from 0.
using Analyser = std::function<Result(const CompiledModel& model, const AnalysisOptions& options, int round)>;

/// Chooses the draft's ranges and solves it, again with wider ones while they cut solutions off. The model that gave
/// the result is the first of its sources. The time limit is for all of this. Throws `InputError`.
Result fit_draft(const Draft& draft, AnalysisOptions options, const Analyser& analyser = {});

/// "a in [-1000, 1000], tau in [0.01, 100]"
std::string describe_ranges(const Result& result);

}  // namespace hullfit
