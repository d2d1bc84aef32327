#pragma once

#include "runtime/search/proof/band.h"
#include "runtime/search/proof/row_tester.h"

namespace hullfit {

/// Bounds the formula once for a block of neighbouring rows, and compares each row's band with that. On a wide cell
/// it decides nearly the same rows as the kernel does, at a fraction of the cost.
class RowBlocks {
 public:
  /// Records are stored in runs of this many neighbours. The first run is a sample of the whole table instead.
  static constexpr std::uint32_t kRun = 512;

  /// Rearranges rows that are evenly spread into such runs, by their values of `key`.
  static std::vector<std::uint32_t> arrange(std::vector<std::uint32_t> spread, std::span<const Interval> key);

  RowBlocks(const Criterion& criterion, VectorWidth width);

  /// Like `RowTester::test`, for ascending rows within one run.
  void test(RowTester& tester, std::size_t criterion, Cells& cells, LaneMask lanes, KernelKind kernel,
            std::span<const std::uint32_t> rows, Verdict* verdicts) const;

 private:
  /// Blocks have 2 to these powers of rows.
  static constexpr std::array<int, 3> kLevels = {9, 6, 3};

  struct Choice {
    int level = -1;
    bool is_tight = false;  ///< Otherwise the kernel has to test the rows that the blocks leave open.
  };

  std::uint32_t block_of(int level, std::uint32_t row) const { return first_[level] + (row >> kLevels[level]); }
  Choice choose(RowTester& tester, std::size_t criterion, Cells& cells, LaneMask lanes,
                std::span<const std::uint32_t> rows) const;

  [[maybe_unused]] VectorWidth width_;
  std::array<std::uint32_t, kLevels.size()> first_{};
  LargeVector<double> records_;
  LargeVector<Band> bands_;
};

/// Steps of about 0.618 of the table visit every row once, and keep every prefix evenly spread.
std::vector<std::uint32_t> spread_order(std::size_t count);

/// Writes a record whose inputs and outer limits hold those of these rows. It has no inner limits, so a kernel calls
/// it hit wherever the formula is defined and not missed.
void store_hull(const Criterion& criterion, std::uint32_t first, std::uint32_t last, double* hull_record);

}  // namespace hullfit
