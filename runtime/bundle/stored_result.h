#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runtime/analysis/result.h"

// Results that were written as JSON, perhaps by another release: reading them, and comparing two of them.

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

enum class Agreement : std::uint8_t {
  Identical,   ///< Everything outside `run`, bit for bit.
  Close,       ///< The rules, and the solutions to their stated accuracy: what two releases owe each other.
  Compatible,  ///< Neither excludes what the other proved: what holds even of stopped searches.
};

/// One line for each way in which two results fall short of the agreement. Throws like `read_stored_result`.
std::vector<std::string> compare_results(const std::string& stored, const std::string& fresh, Agreement agreement);

}  // namespace hullfit
