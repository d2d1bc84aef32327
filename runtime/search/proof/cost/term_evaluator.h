#pragma once

#include <functional>

#include "runtime/search/proof/cost/loss.h"
#include "runtime/search/proof/row_tester.h"

namespace hullfit {

/// Calls the kernels of a cost, a run of rows at a time.
class TermEvaluator {
 public:
  /// No sum of rounded terms is longer than this; the bounds on their rounding count on it.
  static constexpr std::size_t kMostRows = 128;

  /// The values of one term on a run of rows, with the cells in the lanes.
  struct Run {
    const CostFit& fit;
    const Term& term;
    std::size_t first_row;
    TermValues values;
  };
  /// Returns whether to go on.
  using Visit = std::function<bool(const Run&)>;

  TermEvaluator(const Criteria& criteria, RowTester& tester) : criteria_(criteria), tester_(tester) {}

  /// Visits each term on the rows from `first` up to `last`, of every fit that has them.
  /// See `KernelCall` for `residual`.
  void evaluate(Cells& cells, KernelKind kind, std::size_t first, std::size_t last, const Visit& visit,
                double residual = kInfinity);

 private:
  const Criteria& criteria_;
  RowTester& tester_;
  std::vector<Lanes> fields_;
};

/// What is proved of the cost on eight cells.
struct CostBounds {
  Lanes lo{};
  Lanes hi{};
  LaneMask undefined = 0;   ///< Everywhere.
  LaneMask straddling = 0;  ///< Some row may be clipped and may not.

  /// Starts with the terms of the measured constants.
  CostBounds(const Criteria& criteria, const Cells& cells);
  CostBounds() = default;

  /// The upper bounds are infinite after a linear kernel.
  void add(const TermEvaluator::Run& run, KernelKind kind);
};

/// Moves one lane of these fields into runs of `packs`, one after another, and fills them up with zeros.
void gather_lane(const TermValues& values, int lane, int field_count, Lanes* runs);

}  // namespace hullfit
