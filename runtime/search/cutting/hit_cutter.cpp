#include "runtime/search/cutting/hit_cutter.h"

#include "runtime/search/cutting/cut_choice.h"

namespace hullfit {
namespace {

/// Above this share of nonlinear smear, strips prove nothing that plain intervals do not.
constexpr double kMostNonlinear = 0.6;
/// Below this share, strips stay thin, and serve a cell's parts as planes.
constexpr double kNearlyLinear = 0.05;

/// Of a large table's open rows, a point hits half, give or take half their root. Testing it costs as much as a split.
bool may_reach_quorum(const Poll& poll, int lane) {
  for (std::size_t index = 0; index < poll.tallies.size(); ++index) {
    const Criterion& criterion = poll.criteria.all[index];
    const Tally& tally = poll.tallies[index];
    const double open = tally.possible[lane] - tally.hits[lane];
    const bool has_slack = tally.possible[lane] > criterion.quorum + kMostSlack;
    if (criterion.neighbourhoods != nullptr && has_slack &&
        tally.hits[lane] + open / 2 + std::sqrt(open) < criterion.quorum)
      return false;
  }
  return true;
}

}  // namespace

LaneMask HitCutter::look(BoxView box, const Cuts& cuts, KernelKind kernel) {
  const WantedCells wanted = wanted_cells(demand_, inclusion_.criteria, inclusion_.cells, inclusion_.boundary());
  if (wanted.any() == 0) return 0;
  kernel_ = kernel;
  off_target_ = wanted.off_target;
  by_smear_ = wanted.off_target | wanted.too_large;
  if (by_smear_ != 0) measure_smear(inclusion_, kernel, frame_, demand_.extent, by_smear_, spare_cells_, smear_);
  share_cuts(box, cuts, wanted.any() & ~by_smear_);
  return wanted.any();
}

// Parts of one size that are to be cut by length all get the same cuts.
void HitCutter::share_cuts(BoxView box, const Cuts& cuts, LaneMask lanes) {
  shared_cuts_.reset();
  for (int cut = 0; cut < cuts.count; ++cut) {
    if (!frame_.halves_evenly(box, cuts, cut)) return;
  }
  if (lanes == 0) return;
  inclusion_.cells.copy_box(std::countr_zero(lanes), part_);
  shared_cuts_ = cuts_by_length(demand_, inclusion_.criteria, part_);
}

bool HitCutter::contracts(int lane) const {
  return demand_.contracts && kernel_ == KernelKind::Linear &&
         (!has(by_smear_, lane) || frame_.is_sheared() || smear_.nonlinear[lane] < kMostNonlinear);
}

KernelKind HitCutter::kernel_for(int lane) const {
  const Criteria& criteria = inclusion_.criteria;
  const bool intervals_are_exact = criteria.is_single_use && !frame_.is_sheared();
  const bool planes_are_faster = demand_.relaxes && criteria.has_planes() && criteria.is_nonlinear();
  if (!has(by_smear_, lane))
    return intervals_are_exact && !demand_.contracts && !(criteria.has_planes() && kernel_ == KernelKind::Linear)
               ? KernelKind::Natural
               : KernelKind::Linear;
  if (frame_.is_sheared()) return KernelKind::Linear;
  if (smear_.nonlinear[lane] > kMostNonlinear) return KernelKind::Natural;
  if (smear_.nonlinear[lane] < kNearlyLinear &&
      (planes_are_faster || (demand_.contracts && has(smear_.dwarfs_bars, lane))))
    return KernelKind::Linear;
  const bool rows_conflict =
      criteria.used_axes.size() > kFewParameters || (demand_.contracts && has_little_slack(inclusion_.poll(), lane));
  return !intervals_are_exact || (demand_.relaxes && rows_conflict) ? KernelKind::Linear : KernelKind::Natural;
}

Cutter::Plan HitCutter::plan(int lane, BoxView cell, bool is_contracted) {
  Plan plan{.kernel = kernel_for(lane)};
  if (has(by_smear_, lane)) {
    plan.cuts = cuts_by_smear(demand_, frame_, inclusion_, smear_, lane, cell);
  } else {
    plan.cuts = shared_cuts_ && !is_contracted ? *shared_cuts_ : cuts_by_length(demand_, inclusion_.criteria, cell);
  }
  plan.is_promising = has(off_target_, lane) && !demand_.targets.empty() && smear_.nonlinear[lane] < kMostNonlinear &&
                      may_reach_quorum(inclusion_.poll(), lane);
  return plan;
}

}  // namespace hullfit
