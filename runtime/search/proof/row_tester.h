#pragma once

#include <span>
#include <vector>

#include "runtime/search/proof/criteria.h"
#include "runtime/search/proof/frame.h"

namespace hullfit {

/// The work done so far, counted so that it is the same in every run.
struct Work {
  std::uint64_t boxes = 0;
  std::uint64_t row_tests = 0;
  std::uint64_t cost = 0;  ///< Weighted to be about a nanosecond each.

  Work& operator+=(const Work& other) {
    boxes += other.boxes;
    row_tests += other.row_tests;
    cost += other.cost;
    return *this;
  }
};

/// Makes a buffer at least this long.
template <class T>
void grow(std::vector<T>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size);
}

/// Calls the kernels, and looks closer at the rows that splitting parameters alone would never decide.
class RowTester {
 public:
  explicit RowTester(const Criteria& criteria);

  /// Fills one verdict for each row, good for the given lanes. With `strips`, uses the linear kernel and fills those.
  void test(std::size_t criterion, Cells& cells, LaneMask lanes, std::span<const std::uint32_t> rows, Verdict* verdicts,
            Lanes* strips = nullptr);
  /// The same where the strips are not needed.
  void test(std::size_t criterion, Cells& cells, LaneMask lanes, KernelKind kernel, std::span<const std::uint32_t> rows,
            Verdict* verdicts);
  /// The strips of these rows alone, good until the next call. `records` may replace the criterion's.
  std::span<const Lanes> strips_of(std::size_t criterion, Cells& cells, std::span<const std::uint32_t> rows,
                                   const double* records = nullptr);
  /// The same with a row in each lane, for one cell that fills all lanes. The last row fills up the last strip.
  std::span<const Lanes> strips_across(std::size_t criterion, Cells& cell, std::span<const std::uint32_t> rows);
  /// What the kernel proved in either call.
  std::span<const Verdict> verdicts_with_strips() const { return sides_; }

  /// Fills the terms of a cost on these rows. See `KernelCall` for `residual`.
  void evaluate(const Criterion& fit, KernelKind kind, const Cells& cells, std::span<const std::uint32_t> rows,
                double residual, Lanes* fields);

  Work work;

 private:
  struct Entry {
    Kernel kernel = nullptr;
    KernelCost cost;
  };

  KernelCall call_for(const Criterion& source, const Cells& cells, std::span<const std::uint32_t> rows,
                      Verdict* verdicts) const;
  std::span<const Lanes> run_for_strips(const Criterion& source, Cells& cells, KernelCall call);
  void run(const Criterion& source, KernelKind kind, KernelCall& call);
  void look_past_jumps(std::size_t criterion, const KernelCall& call, LaneMask lanes);
  void subdivide_row(std::size_t criterion, const KernelCall& call, std::uint32_t row, LaneMask lanes,
                     Verdict& verdict);

  const Criteria& criteria_;
  std::vector<std::array<Entry, 2>> kernels_;  // for each test
  std::vector<std::uint32_t> positions_;
  std::vector<std::uint32_t> some_rows_;
  std::vector<Verdict> sides_;
  std::vector<double> pieces_;
  std::vector<Lanes> record_lanes_;
  std::vector<Lanes> spare_strips_;
  std::vector<Lanes> unread_strips_;
};

}  // namespace hullfit
