#include "runtime/search/solver.h"

#include <algorithm>
#include <numeric>

#include "runtime/search/cover/components.h"
#include "runtime/search/strategy/preconditioning.h"
#include "runtime/search/strategy/survey.h"
#include "runtime/search/summary/summary.h"

namespace hullfit {
namespace {

constexpr double kMinorShare = 1e-3;
constexpr int kMostIdleRounds = 8;
constexpr std::uint64_t kLeastSurveyCost = 2'000'000;
constexpr std::uint64_t kMinorCost = 50'000;
constexpr std::uint64_t kSummaryCost = 2'000'000'000;
constexpr std::uint64_t kHastySummaryCost = 100'000'000;

/// What the parts of a region inherit from it.
Region part_of(const Region& whole, std::vector<Patch> patches, std::uint32_t label) {
  return {.subpaving = whole.subpaving,
          .label = label,
          .patches = std::move(patches),
          .is_minor = whole.is_minor,
          .paved_to = whole.paved_to,
          .paving_cost = whole.paving_cost};
}

void inherit_feasible_points(const Paving& paving, const Region& whole, bool is_only_part, Region& part) {
  if (is_only_part) {
    part.feasible = whole.feasible;
    return;
  }
  for (const PointGroup& group : whole.feasible.groups) {
    if (!touches(group.reach, part.extent.hull)) continue;
    PointGroup kept;
    for (const FeasiblePoint& feasible : group.points) {
      if (paving.owns(part, feasible.box)) kept.add(feasible);
    }
    if (!kept.points.empty()) part.feasible.add(std::move(kept));
  }
}

bool comes_first(const Cluster& a, const Cluster& b) {
  const auto rank = [](const Cluster& cluster) {
    return std::tuple(cluster.confirmed, cluster.hits,
                      std::isnan(cluster.volume_estimate) ? 0 : cluster.volume_estimate, cluster.volume_upper);
  };
  return rank(a) > rank(b);
}

}  // namespace

Solver::Solver(const Problem& problem, const SearchOptions& options, Resolutions resolutions)
    : options_(options),
      paving_(std::make_unique<Paving>(problem)),
      workers_(paving_->criteria, options),
      policy_(*paving_, options, resolutions) {}

void Solver::start() {
  const Criteria& criteria = paving_->criteria;
  if (std::ranges::any_of(criteria.ranges, &Interval::is_empty)) return;
  Region whole =
      paving_->add_subpaving({.clip = criteria.ranges, .root = criteria.ranges, .geometric = !policy_.is_paved()}, 0);
  // The kernels are compiled on first use, so asking for them here compiles them side by side.
  const bool needs_strips =
      !criteria.is_single_use || policy_.is_thin() || (criteria.free_axes.size() > 1 && !policy_.is_paved());
  const std::size_t kinds = needs_strips ? 2 : 1;
  workers_.for_each(kinds * criteria.all.size(), [&](std::size_t job) {
    criteria.model->kernel(criteria.all[job / kinds].test, static_cast<KernelKind>(job % kinds));
  });
  workers_.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
    paving_->load(whole, whole.patches.front().node, inclusion.cells);
    inclusion.test(1, criteria.all_rows, KernelKind::Natural);
    paving_->tree[0].alive = inclusion.alive;
    paving_->tree[0].inner = inclusion.inner;
  });
  if (paving_->tree[0].alive == 0) return;
  paving_->measure(whole, workers_);
  paving_->regions.push_back(std::move(whole));
}

void Solver::mark_minor_regions() {
  const auto volume = [&](const Region& region, double boundary_share) {
    return (region.extent.inner_volume + boundary_share * region.extent.boundary_volume) * paving_->volume_unit(region);
  };
  long double largest = 0;
  for (const Region& region : paving_->regions) largest = std::max(largest, volume(region, region.solution_share));
  // A solution of its own, however small, is no speck: specks have broken off the edge of a larger one.
  std::vector<Box> surroundings;
  for (const Region& region : paving_->regions) {
    if (volume(region, region.solution_share) > kMinorShare * largest)
      surroundings.push_back(surroundings_of(region.extent.hull));
  }
  for (Region& region : paving_->regions) {
    region.is_minor =
        volume(region, 1) < kMinorShare * largest &&
        std::ranges::any_of(surroundings, [&](const Box& near) { return touches(near, region.extent.hull); });
  }
}

void Solver::look_at_regions() {
  mark_minor_regions();
  std::vector<Region*> unsettled;
  std::uint64_t majors = 0;
  for (Region& region : paving_->regions) {
    if (region.is_settled || (policy_.is_paved() && region.paved_to.empty())) continue;
    unsettled.push_back(&region);
    majors += region.is_minor ? 0 : 1;
  }
  const std::uint64_t budget = std::max(kLeastSurveyCost, last_round_cost_ / 6);
  workers_.for_each(unsettled.size(), [&](std::size_t index) {
    Region& region = *unsettled[index];
    if (workers_.must_stop()) return;

    survey(*paving_, region, policy_, region.is_minor ? kMinorCost : std::max(budget / majors, kMinorCost), workers_);
  });
  mark_minor_regions();
}

bool Solver::refine_regions() {
  const std::uint64_t before = spent();
  std::vector<std::optional<Refinement>> wishes(paving_->regions.size());
  workers_.for_each(wishes.size(), [&](std::size_t index) {
    Region& region = paving_->regions[index];
    if (!region.is_settled && region.idle_rounds < kMostIdleRounds)
      wishes[index] = policy_.next_refinement(region, before, workers_);
    region.is_settled = !wishes[index];
  });
  std::vector<Refinement> refinements;
  for (std::optional<Refinement>& wish : wishes) {
    if (wish) refinements.push_back(std::move(*wish));
  }
  if (refinements.empty()) return false;
  refine(*paving_, refinements, workers_, [&] {
    report_progress();
    const std::uint64_t so_far = spent();
    return !workers_.must_stop() && so_far < cost_limit_ &&
           !std::ranges::all_of(
               refinements, [&](const Refinement& refinement) { return policy_.is_exhausted(refinement, so_far); });
  });
  last_round_cost_ = spent() - before;
  regroup(refinements);
  return true;
}

void Solver::regroup(std::span<const Refinement> refinements) {
  // Once stopped, the clusters are left as they were: they still cover every solution.
  const bool is_stopped = workers_.stop_reason() != StopReason::Finished;
  std::vector<std::vector<std::vector<Patch>>> sets(refinements.size());
  workers_.for_each(refinements.size(), [&](std::size_t index) {
    Region& region = *refinements[index].region;
    for (const FeasiblePoint& feasible : refinements[index].found)
      region.feasible.add(feasible, policy_.keeps_groups_apart(region));
    if (!refinements[index].demand.finest.empty()) region.paving_cost = refinements[index].cost;
    if (is_stopped && !region.patches.empty()) {
      sets[index].push_back(std::move(region.patches));
    } else {
      sets[index] = connected_sets(paving_->tree, paving_->frame_of(region), region.patches, workers_);
    }
  });
  std::vector<Region> parts;
  std::vector<std::size_t> origins;
  for (std::size_t index = 0; index < refinements.size(); ++index) {
    for (std::vector<Patch>& patches : sets[index]) {
      parts.push_back(part_of(*refinements[index].region, std::move(patches), paving_->new_label()));
      parts.back().idle_rounds = refinements[index].splits == 0 ? refinements[index].region->idle_rounds + 1 : 0;
      origins.push_back(index);
    }
  }
  workers_.for_each(parts.size(), [&](std::size_t k) { paving_->measure(parts[k], workers_); });
  workers_.for_each(parts.size(), [&](std::size_t k) {
    inherit_feasible_points(*paving_, *refinements[origins[k]].region, sets[origins[k]].size() == 1, parts[k]);
  });
  std::erase_if(paving_->regions, [](const Region& region) { return !region.is_settled; });
  std::ranges::move(parts, std::back_inserter(paving_->regions));
}

void Solver::report_progress() {
  if (!options_.on_progress) return;
  // How long a search takes cannot be known, so this approaches 1 as the work grows past the usual effort.
  const auto cost = static_cast<double>(spent());
  progress_ = std::max(progress_, cost / (cost + 0.5 * static_cast<double>(policy_.effort())));
  options_.on_progress({progress_, workers_.work().boxes, paving_->regions.size()});
}

Solution Solver::solve() {
  start();
  do {
    look_at_regions();
    // A new frame starts from one cell again, so it needs work to follow.
    if (!workers_.must_stop()) precondition_where_useful(*paving_, policy_, workers_);
  } while (refine_regions() && workers_.stop_reason() == StopReason::Finished);

  std::vector<Region>& regions = paving_->regions;
  Solution solution;
  const auto majors = std::max<std::uint64_t>(1, std::ranges::count(regions, false, &Region::is_minor));
  std::vector<Cluster> clusters(regions.size());
  std::vector<std::optional<Outline>> outlines(regions.size());
  workers_.for_each(regions.size(), [&](std::size_t index) {
    Region& region = regions[index];
    const std::uint64_t budget = (workers_.must_stop() ? kHastySummaryCost : kSummaryCost) / majors;
    outlines[index].emplace(*paving_, region);
    clusters[index] = summarise(*paving_, region, *outlines[index], policy_,
                                region.is_minor ? 4 * kMinorCost : std::max(budget, kMinorCost), workers_);
  });

  std::vector<std::size_t> ranking(regions.size());
  std::iota(ranking.begin(), ranking.end(), 0);
  std::ranges::stable_sort(ranking,
                           [&](std::size_t a, std::size_t b) { return comes_first(clusters[a], clusters[b]); });
  auto finished = std::make_shared<FinishedPaving>();
  std::vector<Region> unordered = std::exchange(regions, {});
  for (const std::size_t index : ranking) {
    solution.clusters.push_back(std::move(clusters[index]));
    finished->outlines.push_back(std::move(*outlines[index]));
    regions.push_back(std::move(unordered[index]));
  }
  if (!regions.empty()) solution.stop = workers_.stop_reason();
  solution.boxes_tested = workers_.work().boxes;
  solution.row_tests = workers_.work().row_tests;
  finished->paving = std::move(paving_);
  solution.paving = std::move(finished);
  return solution;
}

Probe Solver::probe() {
  cost_limit_ = policy_.effort();
  std::vector<Region>& regions = paving_->regions;
  const auto has_proof = [](const Region& region) {
    return region.feasible.best() != nullptr && region.feasible.best()->proved;
  };
  start();
  for (look_at_regions(); std::ranges::none_of(regions, has_proof); look_at_regions()) {
    precondition_where_useful(*paving_, policy_, workers_);
    if (workers_.must_stop() || spent() >= cost_limit_ || !refine_regions()) break;
  }

  Probe result{.outcome = regions.empty() ? Probe::Outcome::None : Probe::Outcome::Undecided};
  if (regions.empty()) return result;
  result.hull.assign(paving_->criteria.dimension(), Interval::nothing());
  const FeasiblePoint* best = nullptr;
  for (Region& region : regions) {
    include(result.hull, region.extent.hull);
    if (!has_proof(region)) continue;
    if (best == nullptr) raise_hits(*paving_, region, std::max(kLeastSurveyCost, spent() / 4), workers_);
    if (best == nullptr || region.feasible.best()->hits > best->hits) best = region.feasible.best();
  }
  result.stop = workers_.stop_reason();
  if (best == nullptr) return result;
  result.outcome = Probe::Outcome::Found;
  result.point = centre_of(best->box);
  result.hits = hits_by_fit(*best);
  return result;
}

std::vector<std::int64_t> Solver::hits_by_fit(const FeasiblePoint& feasible) {
  const Criteria& criteria = paving_->criteria;
  std::vector<std::int64_t> hits(criteria.model->description.fits.size());
  workers_.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
    inclusion.cells.split({}, feasible.box, {});
    inclusion.cells.place_unsheared();
    inclusion.test(1, criteria.all_rows, KernelKind::Natural);
    for (std::size_t index = 0; index < criteria.all.size(); ++index) {
      const Criterion& criterion = criteria.all[index];
      if (criterion.is_fit) hits[criterion.test] = std::max(inclusion.tally(index).hits[0], criterion.quorum);
    }
  });
  return hits;
}

}  // namespace hullfit
