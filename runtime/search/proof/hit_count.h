#pragma once

#include "runtime/search/proof/relaxation.h"
#include "runtime/search/proof/row_overlaps.h"

namespace hullfit {

/// The paper's rule: a solution hits a quorum of the rows of each criterion. That is the q-relaxed intersection of
/// the rows' sets (Jaulin and Walter, "Guaranteed robust nonlinear minimax estimation", 2002).
class HitCount final : public Rule {
 public:
  HitCount(const Criteria& criteria, Cells& cells, RowTester& tester);

  Inclusion test(Inclusion known, OpenRowsView rows, KernelKind kernel, const Level& level) override;
  void bequeath(int lane, OpenRows& rows) const override;
  double merit(int lane) const override;

  LaneMask refute(LaneMask lanes) const override { return outvoted_everywhere(poll_, lanes); }
  Contraction contract(int lane, std::span<Interval> box) override { return contractor_.contract(poll_, lane, box); }
  double likely(int lane, int axis) const override;
  double maximise(int lane, std::span<const double> slopes) override;

  /// Makes the next test use these planes, one set for each criterion.
  void inherit(const std::vector<RowPlanes>* planes) { planes_ = planes; }
  void bequeath(int lane, std::vector<RowPlanes>& planes) const;

  const Poll& poll() const { return poll_; }

 private:
  void count_votes(std::size_t criterion, KernelKind kernel, Inclusion& known);
  /// Tests some rows from this one on, and returns how many. With `strips`, it fills theirs.
  std::size_t test_run(std::size_t criterion, KernelKind kernel, LaneMask lanes, std::size_t first, Lanes* strips);
  void examine_steep_terms(std::size_t criterion, Inclusion& known);

  Poll poll_;
  Contractor contractor_;
  RowOverlaps overlaps_;
  const std::vector<RowPlanes>* planes_ = nullptr;
};

}  // namespace hullfit
