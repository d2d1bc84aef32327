#include "runtime/analysis/searcher.h"

#include <algorithm>

#include "runtime/search/cover/task_runner.h"

namespace hullfit {

TaskRunner& Searcher::runner() const { return options_.runner != nullptr ? *options_.runner : local_runner(); }

std::optional<double> Searcher::seconds_left() const {
  if (!options_.time_limit) return std::nullopt;
  const double used = std::max(0.0, stopwatch_.seconds() - runner().seconds_replaying());
  return std::max(0.0, *options_.time_limit - used);
}

SearchOptions Searcher::begin(const Problem& problem) const {
  runner().begin(problem);
  SearchOptions options = options_;
  options.time_limit = seconds_left();
  return options;
}

bool Searcher::must_stop() {
  if (stop_ != StopReason::Finished) return true;
  if (options_.interrupt != nullptr && *options_.interrupt) stop_ = StopReason::Interrupted;
  if (seconds_left() == 0.0) stop_ = StopReason::TimeLimit;
  return stop_ != StopReason::Finished;
}

Solution Searcher::search(const Problem& problem) {
  Solution solution = hullfit::search(problem, begin(problem));
  if (solution.stop != StopReason::Finished) stop_ = solution.stop;
  return solution;
}

Solution Searcher::look(const Problem& problem, Goal goal) {
  SearchOptions options = begin(problem);
  options.effort *= 0.25;
  options.goal = goal;
  options.on_progress = nullptr;
  Solution solution = hullfit::search(problem, options);
  if (solution.stop != StopReason::Finished) stop_ = solution.stop;
  return solution;
}

Probe Searcher::probe(const Problem& problem, Effort effort) {
  if (stop_ != StopReason::Finished) return {.stop = stop_};
  SearchOptions options = begin(problem);
  options.effort *= effort == Effort::Quick ? 0.03 : 0.3;
  options.on_progress = nullptr;
  Probe answer = hullfit::probe(problem, options);
  stop_ = answer.stop;
  return answer;
}

MostHits Searcher::most_hits(Problem problem, std::size_t fit, std::int64_t least, std::int64_t most, Effort effort) {
  MostHits result{0, most};
  // Quorums from `least` to `most` are still to be tried. One that stays undecided is given up without a proof.
  while (least <= most) {
    const std::int64_t quorum = least + (most - least) / 2;
    problem.rules[fit].quorum = quorum;
    Probe answer = probe(problem, effort);
    if (answer.outcome == Probe::Outcome::Found) {
      result.reached = std::max(quorum, answer.hits[fit]);
      least = result.reached + 1;
      problem.within = answer.hull;
      result.witness = std::move(answer);
    } else {
      if (answer.outcome == Probe::Outcome::None) result.at_most = quorum - 1;
      most = quorum - 1;
    }
  }
  return result;
}

}  // namespace hullfit
