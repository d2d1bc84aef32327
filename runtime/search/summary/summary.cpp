#include "runtime/search/summary/summary.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "runtime/search/cover/row_states.h"
#include "runtime/search/local/descent.h"
#include "runtime/search/strategy/survey.h"
#include "runtime/search/summary/cost_summary.h"
#include "runtime/search/summary/distribution.h"

namespace hullfit {
namespace {

/// Enough for the means and spreads of derived quantities, to about 2%.
constexpr std::size_t kMostSamples = 4096;
/// Where solutions fill more of the boundary cells than this, parallelotopes are not worth finding.
constexpr double kDenseShare = 0.02;
/// The best point is a courtesy, so it gets a few milliseconds.
constexpr std::uint64_t kMostCostOfRaisingHits = 3'000'000;

/// Draws that are light are kept at even steps through their weight, and then stand for a whole step.
std::vector<Sample> samples_of(const Distribution& distribution) {
  const double total = std::accumulate(distribution.draws.begin(), distribution.draws.end(), 0.0,
                                       [](double sum, const Draw& draw) { return sum + draw.weight; });
  const double step = distribution.draws.size() > kMostSamples ? 1.0 / kMostSamples : 0;
  std::vector<Sample> samples;
  double gathered = 0;
  for (std::size_t index = 0; index < distribution.draws.size(); ++index) {
    gathered += distribution.draws[index].weight / total;
    if (gathered < step && index + 1 < distribution.draws.size()) continue;
    samples.push_back({centre_of(distribution.draws[index].feasible.box), std::exchange(gathered, 0)});
  }
  return samples;
}

/// Weighting by hits shifts the moments by about as much as it shifts those of the draws, whose errors so cancel.
void set_moments(const Paving& paving, const Region& region, const Distribution& distribution, Cluster& cluster) {
  MomentSums plain(region.extent().coordinates);
  MomentSums weighted(region.extent().coordinates);
  for (const Draw& draw : distribution.draws) {
    plain.add_point(draw.coordinates, draw.weight);
    weighted.add_point(draw.coordinates, draw.weight * draw.feasible.merit);
  }
  const auto moments_of = [&](const MomentSums& sums) {
    return sums.of_parameters(paving.frame_of(region), region.extent().hull);
  };
  const auto whole = moments_of(distribution.sums);
  const auto drawn = weighted.weight() > 0 ? moments_of(plain) : whole;
  const auto by_hits = weighted.weight() > 0 ? moments_of(weighted) : whole;
  const int size = paving.criteria.dimension();
  for (int axis = 0; axis < size; ++axis) {
    ParameterSummary& parameter = cluster.parameters[axis];
    parameter.moments = {whole.mean[axis], parameter.is_fixed ? 0 : whole.sd[axis]};
    parameter.by_hits = {whole.mean[axis] + (by_hits.mean[axis] - drawn.mean[axis]),
                         parameter.moments.sd * (drawn.sd[axis] > 0 ? by_hits.sd[axis] / drawn.sd[axis] : 1)};
    std::vector<double>& row = cluster.correlation.emplace_back();
    for (int other = 0; other < size; ++other) {
      const bool has_spread = !parameter.is_fixed && !paving.criteria.is_fixed(other);
      row.push_back(has_spread ? whole.correlation(axis, other) : std::nan(""));
    }
  }
}

/// Of the feasible points with the most hits, the one nearest the mean.
void set_best(const Region& region, Cluster& cluster) {
  const auto merit = [&](const FeasiblePoint& feasible) {
    double distance = 0;
    for (std::size_t axis = 0; axis < feasible.box.size(); ++axis) {
      const ParameterSummary& parameter = cluster.parameters[axis];
      distance += std::abs(feasible.box[axis].mid() - parameter.moments.mean) / scale_of(parameter.hull);
    }
    return std::tuple(feasible.proved, feasible.merit, -distance);
  };
  const FeasiblePoint* best = region.feasible.best();
  for (const PointGroup& group : region.feasible.groups) {
    for (const FeasiblePoint& feasible : group.points) {
      if (feasible.merit >= best->merit && merit(feasible) > merit(*best)) best = &feasible;
    }
  }
  for (std::size_t axis = 0; axis < cluster.parameters.size(); ++axis) {
    ParameterSummary& parameter = cluster.parameters[axis];
    parameter.best = best == nullptr ? parameter.moments.mean
                                     : std::clamp(best->box[axis].mid(), parameter.hull.lo, parameter.hull.hi);
  }
  if (best != nullptr) cluster.hits = static_cast<std::int64_t>(best->merit);
}

bool is_loose(const Paving& paving, const Region& region, const Policy& policy) {
  const std::optional<Box> reach = paving.reach_of(region, true);
  if (!reach || policy.is_thin()) return !region.is_accurate;
  const auto is_pinned = [](const Interval& edge) { return half_width(edge) <= 1e-12 * edge.magnitude() + 1e-290; };
  return !policy.is_paved() && policy.looseness(region, *reach) > 1 &&
         !std::ranges::all_of(region.extent().hull, is_pinned);
}

void set_limits(const Paving& paving, const Region& region, Cluster& cluster) {
  const Criteria& criteria = paving.criteria;
  const std::optional<Box> reach = paving.reach_of(region, true);
  for (int axis = 0; axis < criteria.dimension(); ++axis) {
    ParameterSummary& parameter = cluster.parameters[axis];
    parameter.hull = region.extent().hull[axis];
    if (reach) parameter.reached = (*reach)[axis];
    parameter.is_fixed = criteria.is_fixed(axis);
    parameter.touches_lower = !parameter.is_fixed && parameter.hull.lo <= criteria.declared[axis].lo;
    parameter.touches_upper = !parameter.is_fixed && parameter.hull.hi >= criteria.declared[axis].hi;
  }
  for (const PointGroup& group : region.feasible.groups) {
    for (const FeasiblePoint& feasible : group.points) {
      if (feasible.proved) cluster.proved_boxes.push_back(feasible.box);
    }
  }
}

void set_rows(const Paving& paving, const Region& region, const Outline& outline, Workers& workers, Cluster& cluster) {
  cluster.rows.resize(paving.criteria.model->description.fits.size());
  for (std::size_t index = 0; index < paving.criteria.all.size(); ++index) {
    const Criterion& criterion = paving.criteria.all[index];
    if (!criterion.is_fit) continue;
    const auto& states = cluster.rows[criterion.test] = row_states(paving, region, outline, index, workers);
    // There is no proved point to count at, but any solution here would have at least this many.
    if (!cluster.confirmed)
      cluster.hits += std::max<std::int64_t>(criterion.quorum, std::ranges::count(states, RowState::Always));
  }
}

bool comes_first(const Cluster& a, const Cluster& b) {
  const auto rank = [](const Cluster& cluster) {
    return std::tuple(cluster.confirmed, cluster.hits,
                      std::isnan(cluster.volume_estimate) ? 0 : cluster.volume_estimate, cluster.volume_upper,
                      -cluster.cost.hi, -cluster.cost.lo);
  };
  return rank(a) > rank(b);
}

}  // namespace

void confirm(const Paving& paving, FeasiblePoint proved, Region& region, Cluster& cluster) {
  region.feasible.add(std::move(proved), false);
  cluster.confirmed = cluster.loose_hull = cluster.rough_moments = true;
  set_limits(paving, region, cluster);
  set_best(region, cluster);
}

void rank_clusters(std::vector<Cluster>& clusters, FinishedPaving& finished) {
  std::vector<std::size_t> ranking(clusters.size());
  std::iota(ranking.begin(), ranking.end(), 0);
  std::ranges::stable_sort(ranking,
                           [&](std::size_t a, std::size_t b) { return comes_first(clusters[a], clusters[b]); });
  std::vector<Cluster> unsorted = std::exchange(clusters, {});
  std::vector<Outline> outlines = std::exchange(finished.outlines, {});
  std::vector<std::size_t> ranks(ranking.size());
  for (const std::size_t index : ranking) {
    clusters.push_back(std::move(unsorted[index]));
    finished.outlines.push_back(std::move(outlines[index]));
    ranks[index] = clusters.size();
  }
  finished.paving->sort(ranks);
}

Cluster summarise(const Paving& paving, Region& region, const Outline& outline, const Policy& policy,
                  std::uint64_t budget, Workers& workers) {
  if (paving.criteria.minimises_cost()) {
    Cluster cluster{.confirmed = region.is_confirmed(),
                    .parameters = std::vector<ParameterSummary>(paving.criteria.dimension())};
    set_limits(paving, region, cluster);
    workers.for_each(
        1, [&](std::size_t, InclusionTest& inclusion) { summarise_cost(paving, region, inclusion, cluster); });
    cluster.loose_hull = is_loose(paving, region, policy);
    return cluster;
  }
  if (region.solution_share < kDenseShare) weigh_parallelotopes(paving, region, budget, workers);
  const Distribution distribution = distribution_of(paving, region, policy, budget, workers);
  for (const Draw& draw : distribution.draws) {
    if (draw.feasible.proved) region.feasible.add(draw.feasible, false);
  }
  region.feasible.tidy(false);
  if (!region.is_minor) raise_hits(paving, region, std::min(budget / 8, kMostCostOfRaisingHits), workers);

  Cluster cluster{.confirmed = region.is_confirmed(),
                  .parameters = std::vector<ParameterSummary>(paving.criteria.dimension())};
  const auto volume = [&](double share) { return static_cast<double>(share * paving.volume_unit(region)); };
  cluster.volume_lower = volume(region.extent().inner_volume);
  cluster.volume_estimate = volume(distribution.volume);
  cluster.volume_upper = volume(region.extent().inner_volume + region.extent().boundary_volume);
  if (cluster.volume_estimate > cluster.volume_upper) cluster.volume_estimate = cluster.volume_upper;
  set_limits(paving, region, cluster);
  set_moments(paving, region, distribution, cluster);
  set_best(region, cluster);
  if (!cluster.confirmed) cluster.hits = 0;
  set_rows(paving, region, outline, workers, cluster);
  cluster.samples = samples_of(distribution);
  cluster.is_speck = region.is_minor;
  cluster.may_have_gaps = policy.may_have_gaps(region);
  cluster.loose_hull = is_loose(paving, region, policy);
  cluster.rough_moments = distribution.is_rough && cluster.confirmed && !region.is_minor;
  return cluster;
}

}  // namespace hullfit
