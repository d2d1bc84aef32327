#include "runtime/search/strategy/survey.h"

#include <algorithm>

#include "runtime/search/local/descent.h"
#include "runtime/search/proof/roots.h"

namespace hullfit {
namespace {

// The steps of a climb: with fewer than the least it does not move, and by the most it has long converged.
// Further groups are climbed only if each gets a useful number.
constexpr std::size_t kLeastSteps = 10;
constexpr std::size_t kUsefulSteps = 200;
constexpr std::size_t kMostSteps = 4000;
constexpr std::size_t kMostGroupsClimbed = 8;
/// The budget for each descent of `kLanes` starts.
constexpr std::uint64_t kDescentCost = 2'000'000;

bool has_proved(const PointGroup& group) { return std::ranges::any_of(group.points, &FeasiblePoint::proved); }

/// The double in the interval with the most trailing zero bits.
double roundest_in(const Interval& x) {
  if (x.contains(0)) return 0;
  const auto far = std::bit_cast<std::uint64_t>(x.lo > 0 ? x.hi : x.lo);
  const auto just_nearer = std::bit_cast<std::uint64_t>(x.lo > 0 ? x.lo : x.hi) - 1;
  return std::bit_cast<double>(far & ~(std::bit_floor(far ^ just_nearer) - 1));
}

class Survey {
 public:
  Survey(const Paving& paving, Region& region, const Policy& policy, std::uint64_t budget, Workers& workers)
      : paving_(paving),
        criteria_(paving.criteria),
        region_(region),
        policy_(policy),
        budget_(budget),
        workers_(workers),
        random_(region.label()) {}

  void run() {
    if (region_.has_inner_cells() && region_.feasible.groups.empty()) {
      const Stratum inner{region_.patches(), region_.extent().inner_volumes, Stratum::Part::Inner};
      add(draw_points(paving_, region_, pick(inner, 2), 0, workers_));
    }
    if (region_.extent().boundary_cells == 0) return;
    sample_boundary();
    if (!region_.is_confirmed()) try_roundest_point();
    if (policy_.is_paved() && region_.is_confirmed()) return;
    if (policy_.has_tight_bounds(region_)) return;
    try_towards_zero();

    const std::vector<Patch> unexplained =
        paving_.wanted_patches(region_, policy_.hull_demand(region_, false), region_.patches(), workers_);
    std::vector<double> counts;
    counts.reserve(unexplained.size());
    for (const Patch& patch : unexplained) counts.push_back(std::popcount(patch.lanes));
    const Stratum stratum{unexplained, counts};
    add(draw_points(paving_, region_, pick(stratum, std::min(affordable_picks(), 4 * unexplained.size())),
                    random_.next(), workers_));

    const bool sampling_suffices =
        !policy_.is_thin() && !policy_.keeps_groups_apart(region_) && (region_.is_minor || region_.acceptance > 0.01);
    if (!sampling_suffices) descend_from(stratum);
    region_.feasible.tidy(policy_.keeps_groups_apart(region_));
    if (!policy_.is_thin() && criteria_.free_axes.size() > 1) climb_to_bounds();
  }

 private:
  std::size_t affordable_picks() const {
    return std::clamp<std::size_t>(budget_ / 8 / criteria_.cost_of_all_rows, 8, 2048);
  }

  std::vector<Pick> pick(const Stratum& stratum, std::size_t count) {
    return pick_cells(paving_, region_, stratum, count, random_.uniform());
  }

  void add(std::vector<Draw> draws) {
    for (Draw& draw : draws) region_.feasible.add(std::move(draw.feasible), policy_.keeps_groups_apart(region_));
  }

  void sample_boundary() {
    const bool is_nearly_done =
        region_.is_confirmed() && !region_.is_minor && !policy_.is_paved() && policy_.has_tight_bounds(region_);
    if (is_nearly_done && criteria_.free_axes.size() > kFewParameters)
      weigh_parallelotopes(paving_, region_, policy_.effort() / 16, workers_);
    const Stratum boundary = boundary_of(region_);
    std::size_t count = 0;
    std::size_t solutions = 0;
    std::size_t open = 0;

    for (std::size_t more = 8; solutions + open < 32 && count < affordable_picks(); count += more, more *= 4) {
      std::vector<Draw> draws = draw_points(paving_, region_, pick(boundary, more), random_.next(), workers_);
      for (const Draw& draw : draws) ++(draw.feasible.proved ? solutions : open);
      add(std::move(draws));
    }

    region_.acceptance = static_cast<double>(solutions) / static_cast<double>(count * kLanes);
    const double boundary_volume = region_.extent().boundary_volume;
    region_.solution_share = region_.acceptance * (boundary_volume > 0 ? total_weight(boundary) / boundary_volume : 1);
    region_.open_share = static_cast<double>(open) / static_cast<double>(count * kLanes);
    region_.feasible.tidy(policy_.keeps_groups_apart(region_));
    region_.feasible.make_room();
  }

  /// A lone solution at a number such as 0 or 1.5 can be proved by evaluating there, but no sample will meet it.
  void try_roundest_point() {
    Point point;
    std::ranges::transform(region_.extent().hull, std::back_inserter(point), roundest_in);
    workers_.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
      inclusion.test_points(std::span(&point, 1));
      if (inclusion.inner() == 0 || !paving_.owns(region_, inclusion.cells.parameters(0))) return;
      region_.feasible.add(inclusion.feasible_point(0), policy_.keeps_groups_apart(region_));
    });
  }

  /// Solutions that span decades often go on to zero, and following them there decade by decade would take long.
  void try_towards_zero() {
    const std::vector<double> relative = policy_.hull_demand(region_, false).relative_margins;
    for (const int axis : criteria_.used_axes) {
      if (relative[axis] == 0) continue;
      for (PointGroup& group : region_.feasible.groups) {
        const auto size = [&](const FeasiblePoint& each) { return each.box[axis].magnitude(); };
        std::vector<Point> points(kLanes, centre_of(std::ranges::min_element(group.points, {}, size)->box));
        const std::array<double, kLanes> factors{0, 1e-64, 1e-32, 1e-16, 1e-8, 1e-4, 1e-2, 1e-1};
        const Interval limits = intersect(region_.extent().hull[axis], criteria_.sure_ranges[axis]);
        for (int lane = 0; lane < kLanes; ++lane)
          points[lane][axis] = std::min(std::max(points[lane][axis] * factors[lane], limits.lo), limits.hi);
        workers_.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
          inclusion.test_points(points);
          if (inclusion.inner() == 0) return;
          FeasiblePoint lowest = inclusion.feasible_point(std::countr_zero(inclusion.inner()));
          if (paving_.owns(region_, lowest.box)) group.add(std::move(lowest));
        });
      }
    }
  }

  std::vector<FeasiblePoint> descend_group(std::span<const Pick> picks, SplitMix random,
                                           InclusionTest& inclusion) const {
    const Frame& frame = paving_.frame_of(region_);
    std::vector<Point> points;
    for (const Pick& each : picks) points.push_back(random.point_in(each.cell));
    points = descend(inclusion, frame, region_.extent().coordinates, points);
    for (Point& point : points) point = frame.parameters_of(point);
    inclusion.test_points(points);
    const LaneMask proved = inclusion.inner();
    std::vector<FeasiblePoint> found;
    for (const int lane : lanes_in(inclusion.alive())) found.push_back(inclusion.feasible_point(lane));
    for (const int lane : lanes_in(policy_.is_thin() ? first_lanes(points.size()) & ~proved : 0)) {
      if (auto root = prove_root_near(inclusion, points[lane], region_.extent().hull))
        found.push_back(std::move(*root));
    }
    return found;
  }

  void descend_from(const Stratum& stratum) {
    // Among very many regions each gets a descent only now and then.
    const std::size_t affordable = (budget_ + random_.below(kDescentCost)) / kDescentCost;
    const std::size_t groups =
        policy_.is_thin() ? std::clamp<std::size_t>(affordable, 1, 64) : std::min<std::size_t>(affordable, 16);
    if (groups == 0) return;
    const std::uint64_t seed = random_.next();
    const std::vector<Pick> picks = pick(stratum, std::min(groups * kLanes, kLanes * stratum.patches.size()));
    std::vector<std::vector<FeasiblePoint>> found(Workers::chunk_count(picks.size(), kLanes));
    workers_.for_each_chunk(
        picks.size(), kLanes, [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
          if (workers_.must_stop()) return;
          found[job] = descend_group(std::span(picks).subspan(first, last - first), SplitMix(seed + job), inclusion);
        });
    for (FeasiblePoint& feasible : joined(std::move(found))) {
      if (paving_.owns(region_, feasible.box))
        region_.feasible.add(std::move(feasible), policy_.keeps_groups_apart(region_));
    }
  }

  /// Pushes a population towards each bound of each group.
  void climb_to_bounds() {
    const std::size_t bounds = 2 * criteria_.used_axes.size();
    const std::size_t step_cost = criteria_.cost_of_all_rows * 5 / 4 + 1000;
    // One long climb lets a group take in its neighbours, where many short ones would get nowhere.
    const std::size_t affordable = std::clamp<std::size_t>(
        budget_ / std::max<std::size_t>(bounds, 1) / step_cost / kUsefulSteps, 1, kMostGroupsClimbed);
    std::vector<PointGroup*> groups;
    for (std::size_t k = 0, first = random_.next() >> 1;
         k < region_.feasible.groups.size() && groups.size() < affordable; ++k) {
      PointGroup& group = region_.feasible.groups[(first + k) % region_.feasible.groups.size()];
      if (has_proved(group)) groups.push_back(&group);
    }
    const std::size_t jobs = bounds * groups.size();
    const std::size_t steps = jobs == 0 ? 0 : std::min(budget_ / jobs / step_cost, kMostSteps);
    if (steps < kLeastSteps) return;
    const std::uint64_t seed = random_.next();
    std::vector<std::vector<FeasiblePoint>> found(jobs);
    workers_.for_each(jobs, [&](std::size_t job, InclusionTest& inclusion) {
      if (workers_.must_stop()) return;
      const int axis = criteria_.used_axes[job % bounds / 2];
      const double sign = job % 2 == 0 ? 1 : -1;
      Walkers walkers = start_walkers(paving_, region_, *groups[job / bounds], inclusion, seed + job, steps / 4);
      found[job] = walkers.points();
      walkers.climb(steps, [&](const Point& point, double) { return sign * point[axis]; }, false);
      std::vector<FeasiblePoint> top = walkers.points();
      found[job].resize(std::min<std::size_t>(found[job].size(), 8));
      found[job].push_back(std::move(
          *std::ranges::max_element(top, {}, [&](const FeasiblePoint& each) { return sign * each.box[axis].lo; })));
      std::erase_if(found[job], [&](const FeasiblePoint& each) { return !paving_.owns(region_, each.box); });
    });
    for (std::size_t job = 0; job < jobs; ++job) {
      for (FeasiblePoint& feasible : found[job]) groups[job / bounds]->add(std::move(feasible));
    }
    region_.feasible.tidy(policy_.keeps_groups_apart(region_));
  }

  const Paving& paving_;
  const Criteria& criteria_;
  Region& region_;
  const Policy& policy_;
  std::uint64_t budget_;
  Workers& workers_;
  SplitMix random_;
};

/// Directions in which the rows near this solution change least, as columns of parameters.
Matrix shape_near(const Paving& paving, const Region& region, const FeasiblePoint& feasible, InclusionTest& inclusion) {
  const Frame& frame = paving.frame_of(region);
  const std::vector<int>& axes = paving.criteria.free_axes;
  const Point centre = centre_of(frame.coordinates_of(feasible.box));
  const Matrix factor =
      information_at(inclusion, frame, region.extent().coordinates, std::span(&centre, 1)).front().inverse;
  Matrix shape(frame.dimension(), axes.size());
  for (std::size_t column = 0; column < axes.size(); ++column) {
    Point step(frame.dimension());
    for (std::size_t k = 0; k < axes.size(); ++k) {
      step[axes[k]] = factor(k, column) * scale_of(region.extent().coordinates[axes[k]]);
    }
    step = frame.parameters_of(step);
    for (int axis = 0; axis < frame.dimension(); ++axis) shape(axis, column) = step[axis];
  }
  return shape;
}

}  // namespace

void survey(const Paving& paving, Region& region, const Policy& policy, std::uint64_t budget, Workers& workers) {
  Survey(paving, region, policy, budget, workers).run();
}

Walkers start_walkers(const Paving& paving, const Region& region, const PointGroup& group, InclusionTest& inclusion,
                      std::uint64_t seed, std::size_t steps) {
  Walkers walkers(group, inclusion, seed);
  if (!walkers.is_complete()) {
    walkers.fill(shape_near(paving, region, *std::ranges::find_if(group.points, &FeasiblePoint::proved), inclusion));
  }
  walkers.mix(steps);
  return walkers;
}

void raise_hits(const Paving& paving, Region& region, std::uint64_t budget, Workers& workers) {
  const std::size_t steps = std::min(budget / (paving.criteria.cost_of_all_rows + 1000), kMostSteps);
  std::vector<PointGroup>& groups = region.feasible.groups;
  if (steps < kLeastSteps || paving.criteria.equalities > 0 || paving.criteria.free_axes.empty()) return;
  workers.for_each(std::min(groups.size(), kMostGroupsClimbed), [&](std::size_t index, InclusionTest& inclusion) {
    if (std::ranges::count_if(groups[index].points, &FeasiblePoint::proved) < kLanes) return;
    Walkers walkers(groups[index], inclusion, region.label());
    walkers.climb(steps, [](const Point&, double hits) { return hits; }, true);
    for (FeasiblePoint& feasible : walkers.points()) {
      if (paving.owns(region, feasible.box)) groups[index].add(std::move(feasible));
    }
  });
}

}  // namespace hullfit
