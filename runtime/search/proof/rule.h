#pragma once

#include <span>

#include "runtime/search/proof/criteria.h"

namespace hullfit {

/// What is proved of eight cells.
struct Inclusion {
  LaneMask alive = 0;  ///< Not proved free of solutions.
  LaneMask inner = 0;  ///< Proved to hold nothing else.
};

enum class Contraction : std::uint8_t { Unchanged, Contracted, Empty };

/// What makes a point a solution. The search knows no more of hits or costs than this.
/// A rule works on the cells that it was made with; all but `test` speak of a lane that its last test left alive.
class Rule {
 public:
  virtual ~Rule() = default;

  /// Narrows what is known. `rows` must hold for all the cells, and outlive the results.
  virtual Inclusion test(Inclusion known, OpenRowsView rows, KernelKind kernel, const Level& level) = 0;
  /// What the parts of the cell inherit; empty if that would be too long to be worth its memory.
  virtual void bequeath(int lane, OpenRows& rows) const = 0;
  /// How good all points of the cell are proved to be: their hits, or minus their cost.
  virtual double merit(int lane) const = 0;

  // The relaxation, after a linear test. It sees that rows which each allow a solution do not allow one together.

  /// Those of the lanes that a cheap look at all rows together proves free of solutions.
  virtual LaneMask refute(LaneMask lanes) const = 0;
  /// Shrinks `box`, the cell in this lane, without losing a solution.
  virtual Contraction contract(int lane, std::span<Interval> box) = 0;
  /// After `contract`, a coordinate of the point most likely to be a solution.
  virtual double likely(int lane, int axis) const = 0;
  /// An upper bound on `slopes . t` over the solutions in the cell, or minus infinity if there are none.
  virtual double maximise(int lane, std::span<const double> slopes) = 0;
};

}  // namespace hullfit
