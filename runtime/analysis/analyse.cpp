#include "runtime/analysis/analyse.h"

#include <algorithm>

#include "runtime/analysis/classical.h"
#include "runtime/analysis/emptiness.h"
#include "runtime/analysis/fit_rules.h"
#include "runtime/analysis/minimum.h"
#include "runtime/analysis/outliers.h"
#include "runtime/analysis/problem_of.h"
#include "runtime/analysis/provenance.h"
#include "runtime/analysis/quantities.h"
#include "runtime/analysis/searcher.h"
#include "runtime/analysis/stopwatch.h"
#include "runtime/analysis/warnings.h"
#include "runtime/search/offer.h"
#include "runtime/search/summary/inner_box.h"

namespace hullfit {
namespace {

constexpr std::size_t kClustersWithPredictions = 20;

/// Raises a `quorum best` from `least` as far as it is proved to go.
void raise_quorum(Problem& problem, Result& result, std::size_t fit, std::int64_t least, Searcher& searcher) {
  const MostHits most = searcher.most_hits(problem, fit, least + 1, result.fits[fit].shape.rows, Effort::Thorough);
  const std::int64_t quorum = std::max(least, most.reached);
  problem.rules[fit].quorum = result.fits[fit].rule.quorum = quorum;
  result.fits[fit].quorum_is_proved_best = most.at_most <= quorum;
}

bool wants_best_quorum(const Result& result, std::size_t fit) {
  return result.model().fits[fit].options.quorum == FitOptions::Quorum::Best;
}

/// Settles each `quorum best`, in the order of the source, and searches.
Solution search_at_best_quorums(Problem& problem, Result& result, Searcher& searcher) {
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    if (wants_best_quorum(result, fit)) raise_quorum(problem, result, fit, problem.rules[fit].quorum, searcher);
  }
  // The full search looks harder than a probe, and may prove more hits.
  while (true) {
    Solution solution = searcher.search(problem);
    if (result.fits.size() != 1 || !wants_best_quorum(result, 0) || solution.stop != StopReason::Finished)
      return solution;
    const bool found_more = !solution.clusters.empty() && solution.clusters[0].confirmed &&
                            solution.clusters[0].hits > problem.rules[0].quorum;
    if (!found_more) return solution;
    raise_quorum(problem, result, 0, solution.clusters[0].hits, searcher);
  }
}

Status status_of(const Solution& solution, const Searcher& searcher) {
  if (solution.stop != StopReason::Finished) return Status::Stopped;
  if (solution.clusters.empty()) return Status::Empty;
  return searcher.stop() == StopReason::Finished ? Status::Solved : Status::Stopped;
}

void summarise_clusters(Result& result, const Problem& problem, const std::vector<PredictionPlan>& plans,
                        Searcher& searcher) {
  ClassicalAnalysis classical(result, problem);
  for (std::size_t index = 0; index < result.solution->clusters.size(); ++index) {
    ClusterResult cluster{&result.solution->clusters[index]};
    cluster.derived = derive_quantities(result, index);
    if (index < kClustersWithPredictions)
      cluster.predictions = predict(result, index, plans, [&] { return searcher.must_stop(); });
    if (result.provenance.inner_box) {
      // Later clusters get less effort, so that the total is bounded however many there are.
      const double share = std::min(1.0, 4 / static_cast<double>((index + 1) * (index + 1)));
      cluster.inner_box = find_inner_box(*result.solution, index, share * result.provenance.effort,
                                         [&] { return searcher.must_stop(); });
    }
    classical.describe(cluster);
    result.clusters.push_back(std::move(cluster));
  }
}

/// Where the search has proved no solution, least squares may have found one. Returns whether the clusters changed.
bool confirm_by_least_squares(Solution& solution, const std::vector<ClusterResult>& clusters) {
  std::vector<std::vector<double>> points;
  for (const ClusterResult& cluster : clusters) {
    if (!cluster.region->confirmed && cluster.least_squares) points.push_back(cluster.least_squares->values);
  }
  bool has_changed = false;
  for (const std::vector<double>& point : points) has_changed = offer_point(solution, point) || has_changed;
  return has_changed;
}

}  // namespace

Result analyse(const CompiledModel& model, const AnalysisOptions& options, std::shared_ptr<const Inputs> inputs) {
  Stopwatch stopwatch;
  Searcher searcher(options.search);
  Result result;
  result.run = run_of(options);
  result.compiled = std::make_shared<const CompiledModel>(model);
  const std::vector<PredictionPlan> plans = plan_predictions(result.model(), options.predict);
  result.inputs = inputs ? std::move(inputs) : std::make_shared<const Inputs>(load_inputs(result.model(), options));
  result.fits = choose_rules(result.model(), *result.inputs);
  result.coverage = overall_coverage(result.model(), *result.inputs, result.fits);
  result.provenance = provenance_of(result.model(), *result.inputs, options);
  result.run.seconds_reading = stopwatch.lap();

  Problem problem = problem_of(result);
  const auto solution =
      std::make_shared<Solution>(result.model().minimises_cost() ? search_least_cost(problem, result, searcher)
                                                                 : search_at_best_quorums(problem, result, searcher));
  settle_row_states(*solution, result);
  result.solution = solution;
  result.status = status_of(*result.solution, searcher);
  if (result.status == Status::Empty) result.empty = explain_emptiness(result, problem, searcher);
  result.run.seconds_searching = stopwatch.lap();

  summarise_clusters(result, problem, plans, searcher);
  if (confirm_by_least_squares(*solution, result.clusters)) {
    result.clusters.clear();
    summarise_clusters(result, problem, plans, searcher);
  }
  result.stop = searcher.stop();
  result.warnings = find_warnings(result);
  result.run.seconds_summarising = stopwatch.lap();
  return result;
}

}  // namespace hullfit
