#include "runtime/search/strategy/cost_strategy.h"

#include <set>
#include <utility>

#include "runtime/search/proof/roots.h"

namespace hullfit {
namespace {

// Descents from new starts. Before the first cut they get a few milliseconds, since a good point prunes most.
constexpr std::int64_t kFirstCredit = 3'000'000;
constexpr std::size_t kMostStarts = 512;
constexpr std::size_t kRowsForStarts = 1024;  ///< Of a larger table, they first see only this many.
constexpr double kRoughAccuracy = 1e-3;
constexpr int kRoughSteps = 40;

// The bottoms of the groups are found to the last digit, as they are what is reported.
constexpr int kFullSteps = 200;
constexpr std::size_t kMostGroupsClimbed = 64;
/// Where descents stall, every pass of climbs gains a little, without end. The next round goes on, within the effort.
constexpr int kMostClimbingPasses = 8;

/// The bound that the cells are to reach, as a share of Δ below the best cost. The promise is 1%.
constexpr double kProofGap = 0.009;
/// The work after which the proof is given up: about 30 s on two cores. A very large table gets the policy's effort.
constexpr double kDefaultEffort = 48e9;
/// A quick look ends when it has spent this much, and as much again as it took to find its best
/// point.
constexpr double kQuickLook = 3e7;

/// Half of the time, evenly among the orders of magnitude. Linear parameters are fitted first, and start at no size.
double start_in(const Interval& edge, bool is_linear, SplitMix& random) {
  constexpr double kDecadesBelow = 1e-6;
  if (is_linear && edge.width() > std::abs(edge.mid())) return std::clamp(kDecadesBelow * edge.mid(), edge.lo, edge.hi);
  const double evenly = random.point_in({&edge, 1}).front();
  if (random.below(2) == 0) return evenly;
  const double far = evenly < 0 ? edge.lo : edge.hi;
  const double near = edge.contains(0) ? kDecadesBelow * far : evenly < 0 ? edge.hi : edge.lo;
  const auto first = std::bit_cast<std::uint64_t>(near);
  return std::bit_cast<double>(first + random.below(std::bit_cast<std::uint64_t>(far) - first + 1));
}

/// The cost that rounding hides, where one evaluation at the best point encloses it so; 0 if that is negligible.
double hidden_cost_of(const Interval& cost, double delta) {
  // The width is about 2 r sqrt(cost) + r^2, for a root sum square r of the rows' rounding. The planes round more.
  const double squared = cost.lo < 0 ? 0 : cost.width() * (cost.width() / std::max(cost.hi, kTiny));
  const double hidden = 8 * cost.width() + 1e4 * squared;
  return hidden > kProofGap * delta ? hidden : 0;
}

std::vector<CostDescent::Start> starts_at(std::span<const Point> points) {
  std::vector<CostDescent::Start> starts;
  starts.reserve(points.size());
  for (const Point& point : points) starts.push_back({point});
  return starts;
}

}  // namespace

std::vector<Point> CostStrategy::starts_in_cells(std::size_t count) {
  std::vector<Point> starts;
  std::vector<Region*> open;
  for (Region& region : paving_.regions()) {
    if (!region.is_settled) open.push_back(&region);
  }
  Box cell(criteria_.dimension());
  while (starts.size() < count && !open.empty()) {
    // Of two regions, the one with more cells is the likelier to hide something.
    const Region* first = open[random_.below(open.size())];
    const Region* second = open[random_.below(open.size())];
    const Region& region = first->patches().size() >= second->patches().size() ? *first : *second;
    const Patch& patch = region.patches()[random_.below(region.patches().size())];
    LaneMask lanes = patch.lanes;
    for (std::size_t skipped = random_.below(std::popcount(lanes)); skipped > 0; --skipped) lanes &= lanes - 1;
    paving_.frame_of(region).part_of(paving_.tree().box(patch.node), paving_.tree()[patch.node].cuts,
                                     std::countr_zero(lanes), cell);
    Point& start = starts.emplace_back();
    for (int axis = 0; axis < criteria_.dimension(); ++axis) {
      const Interval& range = criteria_.sure_ranges[axis];
      start.push_back(std::min(std::max(start_in(cell[axis], criteria_.is_linear(axis), random_), range.lo), range.hi));
    }
  }
  return starts;
}

void CostStrategy::descend_from(std::span<const Point> starts) {
  const bool is_large = criteria_.longest_table() > 4 * kRowsForStarts;
  const bool has_counts = std::ranges::any_of(criteria_.model->description.fits,
                                              [](const Fit& fit) { return fit.options.method == Method::Poisson; });
  std::vector<std::vector<CostModel>> groups(Workers::chunk_count(starts.size(), kLanes));
  workers_.for_each_chunk(starts.size(), kLanes,
                          [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
                            // Without one descent there would be no best point to report.
                            if (must_stop() && (job > 0 || has_best_point())) return;
                            const std::size_t rows = is_large ? kRowsForStarts : SIZE_MAX;
                            std::vector<CostDescent::Start> group = starts_at(starts.subspan(first, last - first));
                            // In ranges of both signs, hardly any start has a positive mean on every row.
                            if (has_counts && job % 2 == 0) {
                              std::vector<CostModel> ends =
                                  CostDescent(inclusion, {rows, true}).minimise(group, kRoughAccuracy, kRoughSteps);
                              for (std::size_t k = 0; k < ends.size(); ++k) group[k].point = std::move(ends[k].point);
                            }
                            groups[job] = CostDescent(inclusion, {rows}).minimise(group, kRoughAccuracy, kRoughSteps);
                          });
  std::vector<CostModel> ends = joined(std::move(groups));
  std::erase_if(ends, [](const CostModel& end) { return !end.is_feasible(); });
  std::ranges::stable_sort(ends, {}, [](const CostModel& end) { return end.cost.hi; });
  if (is_large && !ends.empty()) {
    // Ends of about one cost are one minimum, and all rows are too dear to spend on it twice.
    const auto is_like = [&](double a, double b) { return std::abs(a - b) < 0.1 * criteria_.delta_at(a); };
    std::vector<Point> distinct;
    for (const CostModel& end : ends) {
      if (distinct.size() == kLanes ||
          std::ranges::any_of(subset_costs_, [&](double cost) { return is_like(cost, end.cost.hi); }))
        continue;
      if (!subset_costs_.empty() &&
          end.cost.hi > std::ranges::min(subset_costs_) + 10 * criteria_.delta_at(end.cost.hi))
        break;
      subset_costs_.push_back(end.cost.hi);
      distinct.push_back(end.point);
    }
    workers_.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
      ends = CostDescent(inclusion).minimise(starts_at(distinct), kRoughAccuracy, must_stop() ? 0 : kRoughSteps);
    });
  }
  for (const CostModel& end : ends) offer(end);
}

void CostStrategy::offer(const CostModel& model) {
  if (!model.is_feasible() || !(model.cost.hi <= paving_.level().ceiling())) return;
  const auto is_known = [&](const Region& region) {
    return std::ranges::any_of(region.feasible.groups, [&](const PointGroup& group) {
      return std::ranges::all_of(criteria_.used_axes,
                                 [&](int axis) { return group.reach[axis].contains(model.point[axis]); });
    });
  };
  const bool is_better = !(model.cost.hi > paving_.level().best - kRoughAccuracy * paving_.level().delta);
  if (!is_better && std::ranges::any_of(paving_.regions(), is_known)) return;
  if (std::optional<FeasiblePoint> point = paving_.offer(model.point, workers_)) adopt(std::move(*point));
}

void CostStrategy::adopt(FeasiblePoint point) {
  for (Region& region : paving_.regions()) {
    if (!paving_.owns(region, point.box)) continue;
    region.feasible.add(std::move(point), true);
    region.is_settled = false;
    return;
  }
}

void CostStrategy::keep_solutions_only() {
  const Level& level = paving_.level();
  const bool has_fallen = climbed_ceiling_ - level.ceiling() > kRoughAccuracy * level.delta / 4;
  if (climbed_ceiling_ - level.ceiling() > level.delta) spent_at_best_ = workers_.work().cost;
  for (Region& region : paving_.regions()) {
    if (has_fallen) region.is_settled = false;
    if (has_fallen) region.idle_rounds = 0;
    FeasibleSet kept;
    for (PointGroup& group : region.feasible.groups) {
      PointGroup rest;
      for (FeasiblePoint& point : group.points) {
        if (-point.merit > level.ceiling()) point.proved = false;
        if (-point.merit <= widest_ceiling()) rest.add(std::move(point));
      }
      rest.is_climbed = group.is_climbed && !has_fallen && rest.points.size() == group.points.size();
      if (!rest.points.empty()) kept.add(std::move(rest));
    }
    region.feasible = std::move(kept);
  }
  if (has_fallen) climbed_ceiling_ = level.ceiling();
}

// Each climb starts from the point of the group that is furthest its way.
std::vector<FeasiblePoint> CostStrategy::climb(const PointGroup& group, const CostModel& bottom) {
  const std::size_t count = 2 * criteria_.used_axes.size();
  std::vector<std::vector<FeasiblePoint>> found(Workers::chunk_count(count, kLanes));
  workers_.for_each_chunk(
      count, kLanes, [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
        if (must_stop()) return;
        std::vector<CostDescent::Climb> climbs;
        std::vector<Point> points;
        for (std::size_t index = first; index < last; ++index) {
          const int axis = criteria_.used_axes[index / 2];
          const double sign = index % 2 == 0 ? 1 : -1;
          climbs.push_back({bottom, Point(criteria_.dimension())});
          climbs.back().direction[axis] = sign;
          const auto height = [&](const FeasiblePoint& point) { return sign * point.box[axis].mid(); };
          points.push_back(centre_of(std::ranges::max_element(group.points, {}, height)->box));
        }
        CostDescent descent(inclusion);
        std::vector<CostModel> models = descent.minimise(starts_at(points), 0, 0);
        for (std::size_t k = 0; k < climbs.size(); ++k) {
          if (models[k].is_feasible()) climbs[k].model = std::move(models[k]);
        }
        descent.climb(climbs, bottom, widest_ceiling());
        for (std::size_t k = 0; k < climbs.size(); ++k) points[k] = climbs[k].model.point;
        found[job] = prove_points(inclusion, points);
      });
  std::vector<FeasiblePoint> ends = joined(std::move(found));
  std::erase_if(ends, [&](const FeasiblePoint& point) { return !(-point.merit <= widest_ceiling()); });
  for (FeasiblePoint& point : ends) point.proved = -point.merit <= paving_.level().ceiling();
  return ends;
}

void CostStrategy::climb_groups() {
  struct Job {
    Region* region;
    PointGroup* group;
  };
  std::vector<Job> jobs;
  for (Region& region : paving_.regions()) {
    region.feasible.tidy(true);
    for (PointGroup& group : region.feasible.groups) {
      if (!group.is_climbed) jobs.push_back({&region, &group});
    }
  }
  std::ranges::stable_sort(jobs, {}, [&](const Job& job) { return -job.group->best().merit; });
  // A region without a climb has no target, and would be split without end, so each gets one beside those.
  std::set<const Region*> served;
  std::vector<Job> chosen;
  for (const Job& job : jobs) {
    const bool is_first = served.insert(job.region).second;
    if (is_concluding_ ? chosen.empty() : is_first || chosen.size() < kMostGroupsClimbed) chosen.push_back(job);
  }
  jobs = std::move(chosen);
  std::vector<CostModel> bottoms(jobs.size());
  workers_.for_each_chunk(
      jobs.size(), kLanes, [&](std::size_t, std::size_t first, std::size_t last, InclusionTest& inclusion) {
        if (must_stop()) return;
        std::vector<Point> points;
        for (std::size_t index = first; index < last; ++index)
          points.push_back(centre_of(jobs[index].group->best().box));
        std::ranges::move(CostDescent(inclusion).minimise(starts_at(points), kFullAccuracy, kFullSteps),
                          &bottoms[first]);
      });
  std::vector<std::size_t> climbed;
  for (std::size_t index = 0; index < jobs.size(); ++index) {
    const CostModel& bottom = bottoms[index];
    jobs[index].group->is_climbed = true;
    if (!bottom.is_feasible() || !bottom.cost.is_finite()) continue;
    // Groups that descend to one point are one, and will be joined by it.
    const auto is_same = [&](std::size_t other) {
      Point step = bottom.point;
      for (int axis = 0; axis < criteria_.dimension(); ++axis) step[axis] -= bottoms[other].point[axis];
      return jobs[other].region == jobs[index].region &&
             std::abs(bottoms[other].quadratic.value(step)) < kRoughAccuracy * paving_.level().delta;
    };
    const auto same = std::ranges::find_if(climbed, is_same);
    if (same != climbed.end()) {
      for (const FeasiblePoint& point : jobs[index].group->points) jobs[*same].group->add(point);
      continue;
    }
    std::optional<FeasiblePoint> point = paving_.offer(bottom.point, workers_);
    if (point && bottom.cost.lo <= paving_.level().best)
      hidden_cost_ = hidden_cost_of(bottom.cost, paving_.level().delta);
    if (point && paving_.owns(*jobs[index].region, point->box)) {
      jobs[index].group->add(std::move(*point));
    } else if (point) {
      leads_.push_back(std::move(*point));  // it may have lowered the level, and then has to be reported
    }
    climbed.push_back(index);
  }
  workers_.for_each(climbed.size(), [&](std::size_t k) {
    const auto& [region, group] = jobs[climbed[k]];
    if (!(bottoms[climbed[k]].cost.hi <= widest_ceiling())) return;
    // A climb can cross a ridge in one step.
    for (FeasiblePoint& point : climb(*group, bottoms[climbed[k]])) {
      if (!point.proved || paving_.owns(*region, point.box)) group->add(std::move(point));
    }
    group->is_climbed = true;
  });
  for (Region& region : paving_.regions()) region.feasible.tidy(true);
}

void CostStrategy::survey(std::uint64_t last_round_cost) {
  if (paving_.region_count() == 0) return;
  const bool is_first = std::exchange(is_first_, false);
  if (is_first && !criteria_.cost_rule.start.empty()) {
    std::vector<CostModel> ends;
    workers_.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
      ends = CostDescent(inclusion).minimise(starts_at({&criteria_.cost_rule.start, 1}), kFullAccuracy, kFullSteps);
    });
    offer(ends.front());
  }
  if (goal_ == Goal::NearestMinimum) return;
  credit_ += is_first ? kFirstCredit : static_cast<std::int64_t>(budget_after(last_round_cost));
  adopt_leads();
  while (credit_ > 0 && !(must_stop() && cost_of_starts_ > 0)) {
    const std::size_t groups =
        cost_of_starts_ == 0 ? 2 : std::min<std::size_t>(credit_ / cost_of_starts_ + 1, kMostStarts / kLanes);
    const std::uint64_t spent = workers_.work().cost;
    descend_from(starts_in_cells(groups * kLanes));
    const std::uint64_t cost = workers_.work().cost - spent + 1000;
    cost_of_starts_ = cost / groups;
    credit_ -= static_cast<std::int64_t>(cost);
  }
  find_limits();
}

void CostStrategy::conclude() {
  if (workers_.stop_reason() != StopReason::Finished) {
    is_concluding_ = criteria_.cost_of_all_rows < kCheapPass;
    adopt_leads();
    find_limits();
  }
  restore_best_point();
}

// A region can forget a point, as when it has too many groups. Cells were discarded against this one, so the limits
// hold only if its cost is the one reported.
void CostStrategy::restore_best_point() {
  const std::optional<FeasiblePoint>& best = paving_.best_point();
  for (Region& region : paving_.regions()) {
    if (!best || !paving_.owns(region, best->box)) continue;
    if (!region.is_confirmed() || region.feasible.best()->merit < best->merit) region.feasible.add(*best, false);
  }
}

void CostStrategy::adopt_leads() {
  std::ranges::stable_sort(leads_, {}, [](const FeasiblePoint& lead) { return -lead.merit; });
  for (FeasiblePoint& lead : std::exchange(leads_, {})) {
    if (lead.proved && -lead.merit <= paving_.level().ceiling()) adopt(std::move(lead));
    if (workers_.is_overdue()) return;
  }
}

// The bottom of a group can be a better point than any before, and then the others have to be climbed again.
void CostStrategy::find_limits() {
  keep_solutions_only();
  double ceiling = kInfinity;
  for (int passes = 0; passes < kMostClimbingPasses; ++passes) {
    if (!(ceiling - paving_.level().ceiling() > kRoughAccuracy * paving_.level().delta / 4)) break;
    ceiling = paving_.level().ceiling();
    climb_groups();
    adopt_leads();
    // A climb can end lower than it began.
    for (const Region& region : paving_.regions()) {
      const FeasiblePoint* best = region.feasible.best();
      if (best == nullptr || !best->proved || !(-best->merit < paving_.level().best)) continue;
      if (std::optional<FeasiblePoint> point = paving_.offer(centre_of(best->box), workers_)) adopt(std::move(*point));
    }
    keep_solutions_only();
  }
}

void CostStrategy::learn_from(const Refinement& refinement) {
  leads_.insert(leads_.end(), refinement.found.begin(), refinement.found.end());
}

Demand CostStrategy::demand_on(const Region& region) const {
  Demand demand = policy_.hull_demand(region, false);
  const Level& level = paving_.level();
  demand.proof_gap = std::max(kProofGap * level.delta, hidden_cost_);
  return demand;
}

std::optional<Refinement> CostStrategy::next_refinement(Region& region, std::uint64_t spent) const {
  Refinement refinement{&region, demand_on(region)};
  if (is_exhausted(refinement, spent)) return std::nullopt;
  refinement.wanted = paving_.wanted_patches(region, refinement.demand, region.patches(), workers_);
  region.is_accurate = refinement.wanted.empty();
  if (region.is_accurate) return std::nullopt;
  refinement.demand.allowance += region.patches().size() / 8;
  for (const Patch& patch : refinement.wanted) refinement.demand.allowance += std::popcount(patch.lanes);
  return refinement;
}

bool CostStrategy::is_exhausted(const Refinement& /*refinement*/, std::uint64_t spent) const {
  if (goal_ == Goal::BestPoint && has_best_point() &&
      static_cast<double>(spent - std::min(spent, 2 * spent_at_best_)) > effort_ * kQuickLook)
    return true;
  if (goal_ == Goal::NearestMinimum) return true;
  return static_cast<double>(spent) > effort_ * kDefaultEffort && spent > policy_.effort();
}

}  // namespace hullfit
