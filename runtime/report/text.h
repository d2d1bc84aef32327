#pragma once

#include <string>

#include "runtime/analysis/result.h"

namespace hullfit {

/// The report for people. Its length is bounded however many clusters or rows there are.
std::string render_text(const Result& result, bool colour = false);

}  // namespace hullfit
