#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "runtime/analysis/stopwatch.h"
#include "runtime/search/search.h"

namespace hullfit {

/// How much work a question deserves: little for an explanation, more when the answer rests on it.
enum class Effort : std::uint8_t { Quick, Thorough };

/// The most rows of one fit that a solution hits lies in [reached, at_most].
struct MostHits {
  std::int64_t reached = 0;  ///< 0 if no solution was found.
  std::int64_t at_most = 0;
  Probe witness;  ///< Of `reached`.
};

/// Runs all the searches of one analysis, under one time limit that starts when it is made.
class Searcher {
 public:
  explicit Searcher(SearchOptions options) : options_(std::move(options)) {}

  Solution search(const Problem& problem);
  /// A search for the least cost that stops short of the proof.
  Solution look(const Problem& problem, Goal goal);
  /// Undecided, at once, after any search was stopped.
  Probe probe(const Problem& problem, Effort effort);

  /// Bisects the quorum of one fit between `least` and `most`; the other fits keep their rules.
  MostHits most_hits(Problem problem, std::size_t fit, std::int64_t least, std::int64_t most, Effort effort);

  /// Whether time has run out or an interrupt has come, which then counts as a stop. Thread-safe.
  bool must_stop();

  /// What cut a search short, if anything did.
  StopReason stop() const { return stop_; }

 private:
  TaskRunner& runner() const;
  std::optional<double> seconds_left() const;
  /// The options for the next search, with the time that is left.
  SearchOptions begin(const Problem& problem) const;

  SearchOptions options_;
  Stopwatch stopwatch_;
  std::atomic<StopReason> stop_ = StopReason::Finished;
};

}  // namespace hullfit
