#pragma once

#include <optional>
#include <string>

#include "runtime/analysis/result.h"

// Results that were written as JSON, perhaps by another release.

namespace hullfit {

/// What a result says of how to repeat it.
struct StoredResult {
  Provenance provenance;
  /// As they were on the command line, and the working directory that they start from. Each may be empty.
  std::string model_path;
  std::string json_path;
  std::string directory;
  /// For a search that was stopped: how long it had run.
  std::optional<double> stopped_after;
};

/// Throws `InputError`, with only the cause, if the text is not a result of a known format.
StoredResult read_stored_result(const std::string& json);

}  // namespace hullfit
