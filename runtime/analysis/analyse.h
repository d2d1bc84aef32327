#pragma once

#include "runtime/analysis/options.h"
#include "runtime/analysis/result.h"

namespace hullfit {

/// Reads the data, chooses each fit's rule, finds every solution and says how far it can be trusted.
/// Prints nothing. Throws `InputError` for a fault in the data or the options, before any long search.
/// If `inputs` are given, they stand for the data and the constants of the options.
Result analyse(const CompiledModel& model, const AnalysisOptions& options,
               std::shared_ptr<const Inputs> inputs = nullptr);

}  // namespace hullfit
