#pragma once

#include <array>
#include <vector>

#include "runtime/search/proof/row_tester.h"
#include "runtime/search/vocabulary/feasible_points.h"

namespace hullfit {

/// Counts the votes of the open rows on eight cells at once. Each thread has its own.
class InclusionTest {
 public:
  /// How one criterion fared in the last test.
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

  explicit InclusionTest(const Criteria& criteria);

  /// Tests these lanes of `cells`, which must be placed. `rows` must hold for all of them, and outlive the results.
  void test(LaneMask lanes, OpenRowsView rows, KernelKind kernel);
  /// Tests points given by their parameters. The `inner` ones are proved solutions.
  void test_points(std::span<const Point> points);

  /// For a lane that is alive.
  void open_rows(int lane, OpenRows& rows) const;
  std::int64_t hits(int lane) const;
  /// For a lane that is alive and holds a point.
  FeasiblePoint feasible_point(int lane) const;
  const Tally& tally(std::size_t criterion) const { return tallies_[criterion]; }

  const Criteria& criteria;
  RowTester tester;
  Cells cells;
  LaneMask alive = 0;  ///< Not proved free of solutions.
  LaneMask inner = 0;  ///< Proved to hold nothing else.

 private:
  void poll(std::size_t criterion, KernelKind kernel);

  std::vector<Tally> tallies_;
};

}  // namespace hullfit
