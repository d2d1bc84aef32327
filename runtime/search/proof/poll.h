#pragma once

#include <array>
#include <vector>

#include "runtime/search/proof/row_tester.h"

namespace hullfit {

/// How the rows of one criterion fared on eight cells.
struct Tally {
  OpenRowsView rows;
  std::vector<Verdict> verdicts;
  std::array<std::uint32_t, kLanes> hits{};
  std::array<std::uint32_t, kLanes> possible{};  ///< Hit or open.
  /// Those of the first `strip_rows` rows.
  std::vector<Lanes> strips;
  std::size_t strip_rows = 0;

  bool is_open(std::size_t index, int lane) const { return !has(verdicts[index].miss | verdicts[index].hit, lane); }
};

/// The votes of every criterion on eight cells.
struct Poll {
  const Criteria& criteria;
  Cells& cells;
  RowTester& tester;
  std::vector<Tally> tallies;
};

}  // namespace hullfit
