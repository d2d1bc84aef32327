#pragma once

#include <string>

#include "runtime/analysis/result.h"

namespace hullfit {

/// The result as JSON, format 1 (docs/command-line.md).
std::string render_json(const Result& result);

/// The same, with nothing in `run` that depends on the machine or the moment, but for the times of a stopped search.
std::string render_portable_json(const Result& result, const std::string& model_path);

}  // namespace hullfit
