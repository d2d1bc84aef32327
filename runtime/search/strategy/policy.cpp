#include "runtime/search/strategy/policy.h"

#include <algorithm>
#include <numbers>

#include "runtime/search/local/sampling.h"

namespace hullfit {
namespace {

// The effort, as docs/method.md states it. Costs are about a nanosecond each.
constexpr double kDefaultEffort = 8e9;
constexpr double kEffortPerRowCost = 10'000;  // takes over for large tables
/// A cluster with a limit further than this share of its width from a solution gets so many times the effort.
constexpr double kRoughGap = 0.06;
constexpr std::uint64_t kLocatingEffort = 40;
/// Paving a whole boundary to look for gaps gets this share of the effort.
constexpr double kSeparationEffort = 0.2;
/// Past this share no more parallelotopes are split just to be sampled: random walks do nearly as well.
constexpr double kSamplingEffort = 0.2;

// The accuracy, likewise.
/// Solutions whose values differ by this factor span decades. Their limits are tight in ratio: to the tolerance on a
/// logarithmic scale, but to no less than so many tolerances, and no more than half.
constexpr double kWideSpan = 8;
constexpr double kLeastRelativeGap = 10;
/// Solutions that come this close to zero, for their size, are taken to reach it.
constexpr double kAsGoodAsZero = 1e-60;
/// With one parameter the boundary is a few points, and is cheaply pinned down past any printed digit.
constexpr double kOneParameterPrecision = 1e-7;
/// Chance frays the edge of a solution by a few percent of its width, if thousands of rows vote. With three parameters,
/// gaps in it are then looked for only down to so many tolerances.
constexpr double kFrayedGap = 10;
/// With up to two, this much of a cluster is proved inner.
constexpr double kLeastInnerShare = 0.92;

// The length of a round: enough to outweigh looking at all cells again, yet soon over if the targets were wrong.
constexpr std::uint64_t kLeastAllowance = 24;
constexpr std::uint64_t kSplitsPerWantedCell = 2;

// Which work is worth doing.
/// With three parameters a paving this much coarser comes first, and tells whether the fine one is affordable.
constexpr double kCoarser = 4;
/// A boundary of so many cells is not getting any thinner, and is not split below the tolerance.
constexpr std::uint64_t kManyCells = 200'000;
/// Where solutions fill less of the boundary cells than this, most of a cell's parts are false, and worth an effort to
/// drop.
constexpr double kSparseShare = 0.02;
/// Where more of the sampled points than this stay open, smaller cells would decide nothing.
constexpr double kUndecidableShare = 0.1;

std::vector<double> half_widths(BoxView box, double factor) {
  std::vector<double> widths;
  for (const Interval& edge : box) widths.push_back(factor * half_width(edge));
  return widths;
}

/// The volume of the cell that a point of the boundary typically lies in, as a share of the frame box.
double typical_volume(const Paving& paving, const Region& region) {
  double weighted = 0;
  for (std::size_t index = 0; index < region.patches().size(); ++index) {
    const double volume = region.extent().boundary_volumes[index];
    if (volume > 0) weighted += volume * volume / std::popcount(paving.boundary_of(region.patches()[index]));
  }
  return weighted / region.extent().boundary_volume;
}

/// What is left where a parameter near zero multiplies a term that overflows; doubles can decide nothing there.
bool is_lost_in_underflow(const Criteria& criteria, const Region& region) {
  return !region.is_confirmed() && region.feasible.best() != nullptr &&
         std::ranges::any_of(criteria.used_axes, [&](int axis) {
           return region.extent().hull[axis].magnitude() < std::min(1e-280, 1e-100 * half_width(criteria.ranges[axis]));
         });
}

/// Splitting every boundary cell once more about doubles the share of sampled points that are solutions.
bool sampling_costs_more_than_splitting(const Region& region) {
  // A split costs as much as many draws, and a proposal does the work of many more.
  constexpr double kDrawsPerSplit = 400;
  constexpr double kParallelotopeDrawsPerSplit = 16;
  constexpr double kLeastAcceptance = 1e-6;
  const double in_boundary = region.solution_share * region.extent().boundary_volume;
  const double share =
      region.extent().inner_volume > 0 ? in_boundary / (in_boundary + region.extent().inner_volume) : 1;
  const double draws = kSolutionsWanted * share * share / kLanes / std::max(region.acceptance, kLeastAcceptance);
  return draws > (region.parallelotope_volumes.empty() ? kDrawsPerSplit : kParallelotopeDrawsPerSplit) *
                     static_cast<double>(region.extent().boundary_cells);
}

}  // namespace

Policy::Policy(const Paving& paving, const SearchOptions& options, Resolutions resolutions)
    : paving_(paving),
      criteria_(paving.criteria),
      tolerance_(options.tolerance),
      dimension_(static_cast<int>(criteria_.free_axes.size())),
      is_paved_(resolutions == Resolutions::Pave && !criteria_.minimises_cost() &&
                std::ranges::all_of(criteria_.free_axes, [&](int axis) { return criteria_.resolutions[axis] > 0; })),
      effort_(static_cast<std::uint64_t>(std::min(
          1e17, options.effort *
                    std::max(kDefaultEffort, kEffortPerRowCost * static_cast<double>(criteria_.cost_of_all_rows))))) {}

double Policy::allowed_gap(const Region& region, int axis) const {
  const double resolution = criteria_.resolutions[axis];
  const Interval& hull = region.extent().hull[axis];
  const double uncuttable = 0x1p-48 * hull.magnitude() + 4 * kShortestEdge;  // a few atomic edges
  return std::max(resolution > 0 ? resolution : 2 * tolerance_ * half_width(hull), uncuttable);
}

std::vector<double> Policy::relative_gaps(const Region& region) const {
  std::vector<double> shares(criteria_.dimension());
  const std::optional<Box> reach = paving_.reach_of(region, false);
  if (!reach) return shares;
  for (const int axis : criteria_.used_axes) {
    const Interval& edge = (*reach)[axis];
    const double far = edge.magnitude();
    const double near = std::min(std::abs(edge.lo), std::abs(edge.hi));
    const double least = region.extent().hull[axis].contains(0) ? kAsGoodAsZero * far : 0;
    if (edge.contains(0) || far < kWideSpan * near || near < least + 1e6 * kShortestEdge) continue;
    const double span = std::numbers::ln2 * (std::ilogb(far) - std::ilogb(near));
    if (criteria_.resolutions[axis] == 0) shares[axis] = std::min(tolerance_ * std::max(span, kLeastRelativeGap), 0.5);
  }
  return shares;
}

double Policy::looseness(const Region& region, BoxView reach, std::span<const double> relative) const {
  double worst = 0;
  for (const int axis : criteria_.used_axes) {
    const Interval& hull = region.extent().hull[axis];
    for (const auto& [gap, value] :
         {std::pair(reach[axis].lo - hull.lo, reach[axis].lo), std::pair(hull.hi - reach[axis].hi, reach[axis].hi)}) {
      const double in_ratio = !relative.empty() && relative[axis] > 0 ? relative[axis] * std::abs(value) : kInfinity;
      if (gap > 0) worst = std::max(worst, gap / std::min(allowed_gap(region, axis), in_ratio));
    }
  }
  return worst;
}

double Policy::looseness(const Region& region, BoxView reach) const {
  return looseness(region, reach, relative_gaps(region));
}

bool Policy::has_tight_bounds(const Region& region) const {
  const std::optional<Box> reach = paving_.reach_of(region, false);
  return reach && region.feasible.groups.size() <= 1 && looseness(region, *reach) <= 1;
}

// Groups join when climbs make them overlap. A speck cannot afford climbs, and a crowd of groups in cells that are
// full of solutions is only the scatter of the samples. Clearing the space between those would never end.
bool Policy::keeps_groups_apart(const Region& region) const {
  if (criteria_.minimises_cost()) return true;
  const bool is_scatter = region.is_minor || (region.feasible.is_full() && region.solution_share > kSparseShare);
  return dimension_ > kFewParameters && !is_thin() && !is_scatter;
}

Demand Policy::hull_demand(const Region& region, bool gradually) const {
  Demand demand{
      .aims = true, .margins = std::vector<double>(criteria_.dimension()), .extent = region.extent().frame_box};
  demand.allowance = kLeastAllowance;
  demand.relaxes = dimension_ > 1;
  // The moments of a curve come from its cells, which had better be alike.
  const bool is_a_curve = is_thin() && criteria_.equalities < dimension_ && dimension_ <= kFewParameters;
  demand.contracts = demand.relaxes && !is_a_curve;
  // The hull shrinks as the margins are met, and the gaps allowed with it.
  constexpr double kMarginShare = 0.85;
  demand.relative_margins = relative_gaps(region);
  for (const int axis : criteria_.used_axes) {
    demand.margins[axis] = kMarginShare * allowed_gap(region, axis);
    demand.relative_margins[axis] *= kMarginShare;
  }
  if (keeps_groups_apart(region) && !region.feasible.groups.empty()) {
    for (const PointGroup& group : region.feasible.groups) demand.targets.push_back(group.reach);
  } else if (const std::optional<Box> reach = paving_.reach_of(region, false)) {
    demand.targets.push_back(*reach);
  }
  for (Box& target : demand.targets) {
    for (const int axis : criteria_.used_axes) {
      Interval& edge = target[axis];
      const Interval& hull = region.extent().hull[axis];
      const auto margin = [&](double end, double gap) {
        return std::max(demand.margin_at(axis, end), gradually ? std::min(0.4 * gap, half_width(edge)) : 0);
      };
      edge = {edge.lo - margin(edge.lo, edge.lo - hull.lo), edge.hi + margin(edge.hi, hull.hi - edge.hi)};
    }
  }
  // A set without volume may never show a feasible point. It is done when its hull no longer shrinks with its cells.
  if (is_thin() || (dimension_ <= kFewParameters && region.extent().boundary_cells > kManyCells)) {
    demand.floor = half_widths(region.extent().coordinates, tolerance_ / (demand.targets.empty() ? 2 : 8));
  }
  return demand;
}

std::optional<Demand> Policy::resolution_demand(const Region& region) const {
  if (!is_paved_ || !region.paved_to.empty()) return std::nullopt;
  Demand demand{.extent = region.extent().frame_box};
  for (const double resolution : criteria_.resolutions) demand.finest.push_back(resolution / 2);
  return demand;
}

std::optional<Demand> Policy::bounds_demand(const Region& region) const {
  if (is_paved_ && region.is_confirmed()) return std::nullopt;
  if (has_tight_bounds(region) || (!is_thin() && is_lost_in_underflow(criteria_, region))) return std::nullopt;
  return hull_demand(region, true);
}

bool Policy::is_frayed() const {
  return dimension_ == kFewParameters && criteria_.has_planes() && !criteria_.needs_every_row;
}

// Cells of half the tolerance cannot bridge a gap as wide as the tolerance.
std::vector<double> Policy::gap_widths(const Region& region) const {
  const bool wants_digits = dimension_ == 1 && region.extent().boundary_cells < kManyCells / 1000;
  const double share = wants_digits ? kOneParameterPrecision : tolerance_ / 2 * (is_frayed() ? kFrayedGap : 1);
  std::vector<double> widths = half_widths(region.extent().coordinates, share);
  for (const int axis : criteria_.free_axes) {
    if (std::ranges::count(criteria_.used_axes, axis) == 0) widths[axis] = kInfinity;
    widths[axis] = std::max(widths[axis], criteria_.resolutions[axis] / 2);
  }
  return widths;
}

// The hull shrinks a little as it is paved, and a sheared one by more, which is no reason to pave it again.
bool Policy::is_paved_to(const Region& region, const std::vector<double>& widths, double factor) const {
  const double allowed = is_frayed() ? 2.5 : 1.25 * factor;
  return !region.paved_to.empty() && std::ranges::all_of(criteria_.used_axes, [&](int axis) {
    return region.paved_to[axis] <= allowed * widths[axis];
  });
}

std::optional<Demand> Policy::separation_demand(const Region& region) const {
  if (is_paved_ || dimension_ > kFewParameters || region.open_share > kUndecidableShare) return std::nullopt;
  if ((region.is_minor && dimension_ > 1) || is_lost_in_underflow(criteria_, region)) return std::nullopt;
  Demand demand{.extent = region.extent().frame_box};
  demand.relaxes = demand.contracts = dimension_ > 1 && !is_thin() && region.solution_share < kSparseShare;
  demand.finest = gap_widths(region);
  if (is_paved_to(region, demand.finest, 1)) return std::nullopt;
  if (dimension_ == kFewParameters && !is_frayed() && !is_paved_to(region, demand.finest, kCoarser)) {
    for (double& limit : demand.finest) limit *= kCoarser;
  }
  return demand;
}

std::optional<Demand> Policy::affordable_separation_demand(const Region& region) const {
  const bool is_coarse_step = dimension_ == kFewParameters && !is_paved_to(region, gap_widths(region), kCoarser);
  const bool is_dear =
      kCoarser * static_cast<double>(region.paving_cost) > kSeparationEffort * static_cast<double>(effort_);
  return is_dear && !is_coarse_step ? std::nullopt : separation_demand(region);
}

bool Policy::may_have_gaps(const Region& region) const {
  return !region.is_minor && region.is_confirmed() && separation_demand(region).has_value();
}

std::optional<Demand> Policy::volume_demand(const Region& region) const {
  const Extent& extent = region.extent();
  if (is_paved_ || is_thin() || !region.is_confirmed() || region.open_share > kUndecidableShare) return std::nullopt;
  const double inner_share = extent.inner_volume / (extent.inner_volume + extent.boundary_volume);
  const bool needs_inner = dimension_ <= 2 && inner_share < kLeastInnerShare && extent.boundary_cells < kManyCells;
  const bool has_parallelotopes = criteria_.needs_every_row && dimension_ >= kFewParameters;
  const bool needs_samples = !region.is_minor && !has_parallelotopes && sampling_costs_more_than_splitting(region);
  if (!(extent.boundary_volume > 0) || !(needs_inner || needs_samples)) return std::nullopt;
  Demand demand = needs_samples ? hull_demand(region, false) : Demand{.extent = region.extent().frame_box};
  demand.aims = false;
  demand.allowance = kLeastAllowance;
  demand.largest_volume = typical_volume(paving_, region) / (needs_samples ? 4 : 16);
  return demand;
}

std::uint64_t Policy::effort_for(const Region& region) const {
  if (region.is_minor && region.is_confirmed()) return effort_;
  const std::optional<Box> reach = paving_.reach_of(region, false);
  const bool is_outlined =
      reach && (is_thin() || looseness(region, *reach, {}) * tolerance_ <= std::max(kRoughGap, tolerance_));
  return is_outlined ? effort_ : region.is_minor ? 2 * effort_ : kLocatingEffort * effort_;
}

bool Policy::is_exhausted(const Refinement& refinement, std::uint64_t spent) const {
  const bool was_asked_for = is_paved_ && !refinement.demand.finest.empty();
  return !was_asked_for && spent > effort_ && spent > effort_for(*refinement.region);
}

/// One split for each cell of the patches whose parallelotopes are among the largest.
std::optional<Refinement> Policy::parallelotope_refinement(Region& region) const {
  const Stratum parallelotopes = boundary_of(region);
  if (parallelotopes.part != Stratum::Part::Parallelotopes || region.open_share > kUndecidableShare ||
      !sampling_costs_more_than_splitting(region))
    return std::nullopt;
  Refinement refinement{&region, hull_demand(region, false)};
  refinement.demand.aims = false;
  refinement.demand.largest_volume = 0;
  refinement.demand.allowance = 1;
  const double mean = total_weight(parallelotopes) / static_cast<double>(parallelotopes.patches.size());
  for (std::size_t index = 0; index < parallelotopes.patches.size(); ++index) {
    if (parallelotopes.weights[index] > mean / 2)
      refinement.wanted.push_back(
          {parallelotopes.patches[index].node, paving_.boundary_of(parallelotopes.patches[index])});
  }
  return refinement.wanted.empty() ? std::nullopt : std::optional(std::move(refinement));
}

std::optional<Refinement> Policy::next_refinement(Region& region, std::uint64_t spent, Workers& workers) const {
  // Separation has a coarse step and a fine one, and the coarse one may find no cell to split.
  for (const auto stage : {&Policy::resolution_demand, &Policy::bounds_demand, &Policy::affordable_separation_demand,
                           &Policy::affordable_separation_demand, &Policy::volume_demand}) {
    std::optional<Demand> demand = (this->*stage)(region);
    if (!demand) continue;
    Refinement refinement{&region, std::move(*demand)};
    if (is_exhausted(refinement, spent)) return std::nullopt;
    refinement.wanted = paving_.wanted_patches(region, refinement.demand, region.patches(), workers);
    if (!refinement.demand.finest.empty()) region.paved_to = refinement.demand.finest;
    if (refinement.wanted.empty()) continue;
    if (refinement.demand.allowance != 0) {
      refinement.demand.allowance += region.patches().size() / 8;
      for (const Patch& patch : refinement.wanted)
        refinement.demand.allowance += kSplitsPerWantedCell * std::popcount(patch.lanes);
    }
    return refinement;
  }
  region.is_accurate = true;
  const bool can_help_sampling = static_cast<double>(spent) < kSamplingEffort * static_cast<double>(effort_);
  return can_help_sampling ? parallelotope_refinement(region) : std::nullopt;
}

}  // namespace hullfit
