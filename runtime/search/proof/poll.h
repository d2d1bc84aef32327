#pragma once

#include <array>
#include <vector>

#include "runtime/search/proof/row_tester.h"

namespace hullfit {

/// One bit for each axis.
using AxisSet = std::uint64_t;
static_assert(kMostParameters <= 64);

/// The strips of a cell's open rows, in the coordinates of a cell that holds it. See row_planes.h.
struct RowPlanes {
  Point middles;
  Point radii;
  std::vector<double> entries;  ///< Empty if there are none.
};

/// How the rows of one criterion fared on eight cells.
struct Tally {
  OpenRowsView rows;
  std::vector<Verdict> verdicts;
  std::array<std::uint32_t, kLanes> hits{};
  std::array<std::uint32_t, kLanes> possible{};  ///< Hit or open.
  /// Those of the first `strip_rows` rows.
  std::vector<Lanes> strips;
  std::size_t strip_rows = 0;
  const RowPlanes* planes = nullptr;  ///< That the rows were tested by, if any.

  bool is_open(std::size_t index, int lane) const { return !has(verdicts[index].miss | verdicts[index].hit, lane); }
};

/// The votes of every criterion on eight cells.
struct Poll {
  const Criteria& criteria;
  Cells& cells;
  RowTester& tester;
  std::vector<Tally> tallies;
  /// For each lane, the parameters whose widths keep its steep terms from being judged.
  std::array<AxisSet, kLanes> hindrances{};
};

}  // namespace hullfit
