#pragma once

#include "runtime/search/cutting/cut_choice.h"
#include "runtime/search/cutting/cutter.h"

namespace hullfit {

/// Cuts across the axes that keep the relaxation of a cost furthest from the cost itself. Linear parameters are not
/// among them, unless rows may be clipped or there is nothing else to gain.
class CostCutter final : public Cutter {
 public:
  CostCutter(InclusionTest& inclusion, const Frame& frame, const Demand& demand);

  /// Every cell has a bound of its own to record.
  LaneMask look(BoxView /*box*/, const Cuts& /*cuts*/, KernelKind /*kernel*/) override { return inclusion_.boundary(); }
  bool contracts(int /*lane*/) const override { return true; }
  Plan plan(int lane, BoxView cell, bool is_contracted) override;

 private:
  /// What a probe measures of each row.
  enum class Measure : std::uint8_t {
    Error,  ///< How far apart its linear bounds are.
    Smear,  ///< How much it varies.
  };

  bool is_promising(int lane) const;
  bool has_shrunk(int lane, BoxView cell) const;
  Measure measure_for(int lane) const;
  Lanes probe(Measure measure, BoxView cell);
  Scores scores_of(int lane, BoxView cell, Measure measure, const std::vector<int>& axes);
  Cuts cuts_at_zero(int lane, BoxView cell) const;

  InclusionTest& inclusion_;
  const Criteria& criteria_;
  const Frame& frame_;
  const Demand& demand_;
  TermEvaluator evaluator_;
  Cells probes_;
};

}  // namespace hullfit
