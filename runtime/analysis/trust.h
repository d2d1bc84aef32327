#pragma once

#include <string>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// A probability as a percentage, rounded down so that it stays a lower bound: "72.6%", "99.92%", "100%".
std::string percent_at_least(double probability);

/// Warnings about each fit's rule for counting hits: its coverage is low, the data contradict the error bars, or
/// another rule would give a narrower region.
std::vector<Warning> judge_rules(const Result& result);

}  // namespace hullfit
