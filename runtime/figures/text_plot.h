#pragma once

#include <string>

#include "runtime/analysis/result.h"

namespace hullfit {

/// The rows of the first fit and its best curve, in characters. Empty unless that fit is a curve of one variable.
std::string render_text_plot(const Result& result);

}  // namespace hullfit
