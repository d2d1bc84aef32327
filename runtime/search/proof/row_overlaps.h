#pragma once

#include "runtime/search/proof/row_tester.h"

// Of the rows that are open on a cell, only about half can be hit at any one point: where a curve rises into some bars,
// it rises out of others. Neighbouring rows have nearly parallel strips, so along their common normal each is an
// interval, and no point hits more of them than overlap there (Marzullo, "Maintaining the time in a distributed
// system", 1984). This refutes cells several times as wide as counting all open rows as hit does.

namespace hullfit {

/// Which rows are neighbours. Any answer is sound.
struct Neighbourhoods {
  static constexpr int kCount = 128;

  /// By the quantiles of `key`, which is indexed like the data set.
  Neighbourhoods(const Criterion& criterion, std::span<const Interval> key);

  std::vector<std::uint8_t> of_row;
  std::array<std::uint32_t, kCount> first_row{};
};

/// Bounds how many open rows one point can hit, on eight cells.
class RowOverlaps {
 public:
  /// With fewer rows than this to test, too few are parallel.
  static constexpr std::size_t kFewestRows = 128;

  void begin(RowTester& tester, std::size_t criterion, const Neighbourhoods& neighbourhoods, Cells& cells,
             std::size_t rows);
  /// Each row has one strip.
  void add(std::span<const std::uint32_t> rows, LaneMask lanes, const Verdict* verdicts, const Lanes* strips);
  /// Of the open rows that were added.
  std::array<std::uint32_t, kLanes> most_hits() const;

 private:
  using Counts = std::array<std::int32_t, kLanes>;

  const Neighbourhoods* neighbourhoods_ = nullptr;
  int dimension_ = 0;
  int shift_ = 0;  // a group is 2 to this power of neighbourhoods
  /// For each group: the slopes of its normal, and the bins in one unit along that.
  std::vector<Lanes> normals_;
  /// For each group: how many rows start in each bin, and then how many stop in each.
  std::vector<Counts> ends_;
};

}  // namespace hullfit
