#pragma once

#include "runtime/search/judge.h"
#include "runtime/search/linear_program.h"

// Rows that can each be hit somewhere in a cell often cannot be hit together. Their strips show that.

namespace hullfit {

/// The lanes of the judge's last linear test in which, at every point, too many of the open rows are missed.
LaneMask outvoted_everywhere(const Judge& judge);

class Contractor {
 public:
  enum class Outcome : std::uint8_t { Unchanged, Contracted, Empty };

  explicit Contractor(int dimension) : program_(dimension) {}

  /// Shrinks `box`, the cell in this lane of the judge's last linear test, without losing a solution.
  Outcome contract(Judge& judge, int lane, std::span<Interval> box);

 private:
  /// Returns how many of the rows loaded may be missed, or -1 if loading them is not worth it.
  int load_strips(const Judge& judge, int lane);
  bool spend_slack_on_conflicts(int first_axis, int& slack);
  bool tighten_box(const std::vector<int>& axes);

  LinearProgram program_;
};

}  // namespace hullfit
