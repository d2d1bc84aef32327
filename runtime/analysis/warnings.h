#pragma once

#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// What the user should know about a result that is otherwise complete, and what to do about it.
std::vector<Warning> find_warnings(const Result& result);

}  // namespace hullfit
