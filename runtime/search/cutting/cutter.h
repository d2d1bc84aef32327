#pragma once

#include "runtime/search/cutting/demand.h"

namespace hullfit {

/// Chooses how to go on with the cells of an inclusion test. The parts of a cell cover it, so every choice is sound.
class Cutter {
 public:
  struct Plan {
    Cuts cuts;
    KernelKind kernel = KernelKind::Natural;  ///< For the parts.
    bool is_promising = false;                ///< The cell's likely point is worth a test.
    bool is_retested = false;                 ///< Even without cuts.
  };

  virtual ~Cutter() = default;

  /// Looks at the parts of `box` that have just been tested, and returns those to work on.
  virtual LaneMask look(BoxView box, const Cuts& cuts, KernelKind kernel) = 0;
  virtual bool contracts(int lane) const = 0;
  /// `cell` is the lane's cell, or what contracting has left of it.
  virtual Plan plan(int lane, BoxView cell, bool is_contracted) = 0;
};

}  // namespace hullfit
