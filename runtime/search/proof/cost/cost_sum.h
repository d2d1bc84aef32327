#pragma once

#include <bitset>

#include "runtime/search/proof/cost/multipliers.h"
#include "runtime/search/proof/hit_count.h"

namespace hullfit {

/// A solution meets the requirements, and costs no more than the level's ceiling.
///
/// A cell's cost is bounded by adding each row's least, and by planes below the sum. Multipliers that are found in
/// plain floating point say which planes, and only these are rounded outward: Neumaier and Shcherbina's way with linear
/// programs, here for a convex one.
class CostSum final : public Rule {
 public:
  /// What the relaxation showed of a cell, beyond what it proved.
  struct Finding {
    double bound = -kInfinity;             ///< On the cost; the only thing here that is proved.
    double relaxed = 0;                    ///< The relaxation's least cost.
    double slack = kInfinity;              ///< About how much more the cost itself is there.
    bool straddles_clip = false;           ///< Some row is not proved to be on one side of it.
    std::bitset<kMostParameters> is_vast;  ///< For each amplitude, after `contract`: its column dwarfs the ceiling.
    Point point;                           ///< Where, in the enclosure's variables; empty if that is unknown.
  };

  explicit CostSum(HitCount& requirements);

  Inclusion test(Inclusion known, OpenRowsView rows, KernelKind kernel, const Level& level) override;
  void bequeath(int lane, OpenRows& rows) const override;
  double merit(int lane) const override { return -sums_.hi[lane]; }

  LaneMask refute(LaneMask /*lanes*/) const override { return 0; }
  Contraction contract(int lane, std::span<Interval> box) override;
  double likely(int lane, int axis) const override;
  double maximise(int lane, std::span<const double> slopes) override;

  const Finding& finding(int lane) const { return findings_[lane]; }

 private:
  LaneMask add_up(LaneMask alive, KernelKind kernel, std::size_t rows, LaneMask enclosed);
  LaneMask relax_on_subsets(LaneMask alive);
  LaneMask relax(LaneMask alive, std::size_t rows);
  LaneMask fitting_in_memory(LaneMask lanes, std::size_t rows) const;
  const LinearEnclosure& enclosure_of(int lane);
  /// Raises the finding's bound, until that is over the ceiling or the relaxation is solved.
  void minimise(const LinearEnclosure& enclosure, Finding& finding);
  /// Makes `path_` the least point of the model at `point`. Returns false if there is no usable model.
  bool solve_model(const LinearEnclosure& enclosure, const Point& point, double idle_share);
  /// Prepares to tilt `path_`, and returns the level to tilt it to.
  std::optional<double> prepare_tilts(const LinearEnclosure& enclosure, const Finding& finding);
  /// These two fill `planes_`, and return how many there are.
  std::size_t find_tilted_planes(const LinearEnclosure& enclosure, const Finding& finding);
  std::size_t add_planes_of_one_row(const LinearEnclosure& enclosure, Finding& finding, std::size_t count);
  void certify(const LinearEnclosure& enclosure, const Point& step, Plane& plane);

  HitCount& requirements_;
  const Criteria& criteria_;
  Cells& cells_;
  Work& work_;
  TermEvaluator evaluator_;
  Level level_;
  CostBounds sums_;
  std::array<Finding, kLanes> findings_;
  std::array<Point, kLanes> likely_;
  std::array<std::size_t, kLanes> rows_{};   // that each finding is about
  std::vector<LinearEnclosure> enclosures_;  // those of the lanes in `enclosed_`, in their order
  LaneMask enclosed_ = 0;
  MultiplierSearch search_;
  ActiveSetPath path_;
  ActiveSetPath tilted_;
  Box steps_;
  std::vector<Plane> planes_;
};

}  // namespace hullfit
