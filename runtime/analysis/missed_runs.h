#pragma once

#include <optional>

#include "runtime/analysis/result.h"

namespace hullfit {

/// Neighbouring rows that one solution misses, all of them.
struct MissedRun {
  std::size_t length = 0;
  int variable = -1;  ///< The input along which they are neighbours.
  Interval span;      ///< Of that input.
};

/// The longest such run that a look at some solutions finds, if misses that fall at random would not explain it.
/// The quorum only counts the rows, so it lets a curve skip a whole edge or peak.
std::optional<MissedRun> find_missed_run(const Result& result, std::size_t fit);

}  // namespace hullfit
