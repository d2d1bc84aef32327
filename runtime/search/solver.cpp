#include "runtime/search/solver.h"

#include <algorithm>

#include "runtime/search/strategy/cost_strategy.h"
#include "runtime/search/strategy/hit_strategy.h"
#include "runtime/search/strategy/preconditioning.h"
#include "runtime/search/strategy/survey.h"
#include "runtime/search/summary/summary.h"

namespace hullfit {
namespace {

/// A region is given up after this many rounds in which none of its cells could be split.
constexpr int kMostIdleRounds = 8;
/// The work that the figures of all clusters may take, and the same once a limit has been reached.
constexpr std::uint64_t kSummaryCost = 2'000'000'000;
constexpr std::uint64_t kHastySummaryCost = 100'000'000;
/// Whoever asks for a very small effort does not want to wait for the figures either.
constexpr std::uint64_t kMostEffortsForSummary = 25;

}  // namespace

Solver::Solver(const Problem& problem, const SearchOptions& options, Resolutions resolutions)
    : options_(options),
      paving_(std::make_unique<Paving>(problem)),
      workers_(paving_->criteria, options, start_),
      policy_(*paving_, options, resolutions) {}

void Solver::start() {
  const Criteria& criteria = paving_->criteria;
  // The kernels are compiled on first use, so asking for them here compiles them side by side.
  const bool needs_strips =
      !criteria.is_single_use || policy_.is_thin() || (criteria.free_axes.size() > 1 && !policy_.is_paved());
  const std::size_t kinds = needs_strips || criteria.minimises_cost() ? 2 : 1;
  std::vector<std::size_t> tests;
  tests.reserve(criteria.costs.size());
  for (const CostFit& cost : criteria.costs) tests.push_back(cost.rows.test);
  for (const Criterion& criterion : criteria.all) tests.push_back(criterion.test);
  workers_.for_each(kinds * tests.size(), [&](std::size_t job) {
    criteria.model->kernel(tests[job / kinds], static_cast<KernelKind>(job % kinds));
  });
  paving_->start(!policy_.is_paved(), workers_);
}

bool Solver::refine_regions(Strategy& strategy) {
  const std::uint64_t before = spent();
  std::vector<std::optional<Refinement>> wishes(paving_->region_count());
  workers_.for_each(wishes.size(), [&](std::size_t index) {
    Region& region = paving_->region(index);
    if (!region.is_settled && region.idle_rounds < kMostIdleRounds)
      wishes[index] = strategy.next_refinement(region, before);
    region.is_settled = !wishes[index];
  });
  std::vector<Refinement> refinements;
  for (std::optional<Refinement>& wish : wishes) {
    if (wish) refinements.push_back(std::move(*wish));
  }
  if (refinements.empty()) return false;
  paving_->refine(refinements, workers_, [&] {
    report_progress();
    const std::uint64_t so_far = spent();
    return !workers_.must_stop() && so_far < cost_limit_ &&
           !std::ranges::all_of(
               refinements, [&](const Refinement& refinement) { return strategy.is_exhausted(refinement, so_far); });
  });
  last_round_cost_ = spent() - before;
  for (const Refinement& refinement : refinements) strategy.learn_from(refinement);
  paving_->regroup(refinements, workers_);
  return true;
}

void Solver::report_progress() {
  if (!options_.on_progress) return;
  // How long a search takes cannot be known, so this approaches 1 as the work grows past the usual effort.
  const auto cost = static_cast<double>(spent());
  progress_ = std::max(progress_, cost / (cost + 0.5 * static_cast<double>(policy_.effort())));
  options_.on_progress({progress_, workers_.work().boxes, paving_->region_count()});
}

void Solver::run(Strategy& strategy) {
  start();
  do {
    strategy.survey(last_round_cost_);
  } while (refine_regions(strategy) && workers_.stop_reason() == StopReason::Finished);
  strategy.conclude();
}

Solution Solver::solve() {
  Solution solution;
  if (paving_->criteria.minimises_cost()) {
    CostStrategy strategy(*paving_, policy_, options_, workers_);
    run(strategy);
    solution.scale = paving_->criteria.scale_at(paving_->level());
    solution.hidden_cost = strategy.hidden_cost() / solution.scale / solution.scale;
  } else {
    HitStrategy strategy(*paving_, policy_, workers_);
    run(strategy);
  }

  const auto regions = paving_->regions();
  const auto majors = std::max<std::uint64_t>(1, std::ranges::count(regions, false, &Region::is_minor));
  solution.clusters.resize(regions.size());
  std::vector<std::optional<Outline>> outlines(regions.size());
  workers_.for_each(regions.size(), [&](std::size_t index) {
    Region& region = paving_->region(index);
    const std::uint64_t usual = workers_.must_stop() ? kHastySummaryCost : kSummaryCost;
    const std::uint64_t budget = std::min(usual, kMostEffortsForSummary * policy_.effort()) / majors;
    outlines[index].emplace(*paving_, region);
    solution.clusters[index] = summarise(*paving_, region, *outlines[index], policy_,
                                         region.is_minor ? 4 * kMinorCost : std::max(budget, kMinorCost), workers_);
  });

  auto finished = std::make_shared<FinishedPaving>();
  for (std::optional<Outline>& outline : outlines) finished->outlines.push_back(std::move(*outline));
  if (!regions.empty()) solution.stop = workers_.stop_reason();
  solution.boxes_tested = workers_.work().boxes;
  solution.row_tests = workers_.work().row_tests;
  finished->paving = std::move(paving_);
  rank_clusters(solution.clusters, *finished);
  solution.paving = std::move(finished);
  return solution;
}

Probe Solver::probe() {
  if (paving_->criteria.minimises_cost()) return {};
  cost_limit_ = policy_.effort();
  HitStrategy strategy(*paving_, policy_, workers_);
  const auto regions = paving_->regions();
  const auto has_proof = [](const Region& region) {
    return region.feasible.best() != nullptr && region.feasible.best()->proved;
  };
  start();
  while (true) {
    strategy.look_at_regions(last_round_cost_);
    if (std::ranges::any_of(regions, has_proof)) break;
    precondition_where_useful(*paving_, policy_, workers_);
    if (workers_.must_stop() || spent() >= cost_limit_ || !refine_regions(strategy)) break;
  }

  Probe result{.outcome = regions.empty() ? Probe::Outcome::None : Probe::Outcome::Undecided};
  if (regions.empty()) return result;
  result.hull.assign(paving_->criteria.dimension(), Interval::nothing());
  const FeasiblePoint* best = nullptr;
  for (Region& region : regions) {
    include(result.hull, region.extent().hull);
    if (!has_proof(region)) continue;
    if (best == nullptr) raise_hits(*paving_, region, std::max(kLeastSurveyCost, spent() / 4), workers_);
    if (best == nullptr || region.feasible.best()->merit > best->merit) best = region.feasible.best();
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
