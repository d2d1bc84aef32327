#pragma once

#include <optional>

#include "runtime/search/cutting/cutter.h"
#include "runtime/search/cutting/smear.h"

namespace hullfit {

/// Cuts by smear where a cell has to vanish, and by length where it only has to be small.
class HitCutter final : public Cutter {
 public:
  HitCutter(InclusionTest& inclusion, const Frame& frame, const Demand& demand)
      : inclusion_(inclusion),
        frame_(frame),
        demand_(demand),
        spare_cells_(frame.dimension()),
        part_(frame.dimension()) {}

  LaneMask look(BoxView box, const Cuts& cuts, KernelKind kernel) override;
  bool contracts(int lane) const override;
  Plan plan(int lane, BoxView cell, bool is_contracted) override;

 private:
  void share_cuts(BoxView box, const Cuts& cuts, LaneMask lanes);
  KernelKind kernel_for(int lane) const;

  InclusionTest& inclusion_;
  const Frame& frame_;
  const Demand& demand_;
  Cells spare_cells_;
  Box part_;
  KernelKind kernel_ = KernelKind::Natural;
  LaneMask off_target_ = 0;
  LaneMask by_smear_ = 0;
  Smear smear_;
  std::optional<Cuts> shared_cuts_;
};

}  // namespace hullfit
