#pragma once

#include <optional>
#include <string>
#include <vector>

#include "verify/stored_analysis.h"

namespace hullfit {

struct Rerun {
  std::optional<Result> result;     ///< Nothing is run if a file is missing or has changed.
  std::vector<std::string> faults;  ///< One line for each such file.
};

/// Gathers the inputs of a stored analysis, checking each against its digest, and runs it with the recorded options.
Rerun replay(const StoredAnalysis& stored, const AnalysisOptions& options);

}  // namespace hullfit
