#pragma once

#include <string>

#include "runtime/analysis/result.h"

namespace hullfit {

/// The result as JSON, format 1 (docs/command-line.md).
std::string render_json(const Result& result);

}  // namespace hullfit
