#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime/data/data_set.h"
#include "runtime/model/compiled_model.h"

namespace hullfit {

/// When a parameter point satisfies one fit.
struct Rule {
  std::int64_t quorum = 0;  ///< 0 switches the fit off.
  Interval extension = Interval::point(1);
};

/// What to search. It refers to the model and the data, which must outlive it and its `Solution`.
struct Problem {
  const CompiledModel* model = nullptr;
  std::vector<Interval> constants;
  std::span<const DataSet> data;  ///< One for each data block.
  std::vector<Rule> rules;        ///< One for each fit.
  bool use_requirements = true;
  std::vector<Interval> within;  ///< Optionally, for each parameter, narrower limits than its declared range.
};

struct Progress {
  double fraction = 0;  ///< A rough estimate, which never falls.
  std::uint64_t boxes_tested = 0;
  std::size_t clusters = 0;
};

class TaskRunner;

struct SearchOptions {
  double tolerance = 0.01;
  /// Scales the default amount of work after which tightening ends.
  double effort = 1;
  int threads = 0;                          ///< 0: all.
  std::optional<double> time_limit;         ///< Seconds.
  std::optional<std::size_t> memory_limit;  ///< Bytes; by default half the machine's memory.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called now and then on the calling thread.
  std::function<void(const Progress&)> on_progress;
  /// Optional. It must have been told of the problem by its `begin`, which `Searcher` sees to.
  TaskRunner* runner = nullptr;
};

enum class StopReason : std::uint8_t { Finished, TimeLimit, MemoryLimit, Interrupted };

struct Moments {
  double mean = 0;
  double sd = 0;
};

struct ParameterSummary {
  Interval hull;                    ///< Guaranteed.
  std::optional<Interval> reached;  ///< Spanned by proved solutions.
  Moments moments;
  Moments by_hits;
  double best = 0;             ///< At the point with the most hits found.
  bool touches_lower = false;  ///< The hull ends on the declared range; never set for a fixed parameter.
  bool touches_upper = false;
  bool is_fixed = false;
};

/// `Always` and `Never` are proved for the whole cluster.
enum class RowState : std::uint8_t { Always, Sometimes, Never };

/// A point of a cluster. A cluster's weights sum to 1, and make its samples uniform over it.
struct Sample {
  std::vector<double> parameters;
  double weight = 0;
};

/// One connected part of the paving.
struct Cluster {
  bool confirmed = false;
  std::int64_t hits = 0;  ///< Over all fits, at the best point.
  double volume_lower = 0;
  double volume_estimate = 0;
  double volume_upper = 0;
  std::vector<ParameterSummary> parameters;
  std::vector<std::vector<double>> correlation;  ///< NaN for a parameter without spread.
  std::vector<std::vector<RowState>> rows;       ///< For each fit.
  std::vector<Sample> samples;                   ///< At most a few thousand.
  bool is_speck = false;                         ///< It lies beside a solution over a thousand times its size.
  bool loose_hull = false;                       ///< The effort ran out before the hull met the tolerance.
  bool rough_moments = false;                    ///< Too few sampled points were solutions for the stated accuracy.
};

/// One box of the paving. Where parameters are strongly correlated the search works in sheared coordinates; `limits`
/// then is the bounding box of a slanted cell, and `inner` speaks of the cell alone.
struct PavingBox {
  std::size_t cluster = 0;
  bool inner = false;
  bool slanted = false;
  double volume = 0;
  std::span<const Interval> limits;  ///< For each parameter.
  /// The cell is `centre + edges * t` for t in [-1, 1]^parameters, cut off at `limits`; `edges` is row-major.
  std::span<const double> centre;
  std::span<const double> edges;
};

struct FinishedPaving;

struct Solution {
  StopReason stop = StopReason::Finished;
  /// Confirmed first, then by hits, then by volume. None means that there is no solution.
  std::vector<Cluster> clusters;
  std::uint64_t boxes_tested = 0;
  std::uint64_t row_tests = 0;
  std::shared_ptr<const FinishedPaving> paving;
};

/// Finds every solution. Unless stopped, the result depends on neither the threads nor the vector width.
/// Throws `InputError` if the constants make a range invalid.
Solution search(const Problem& problem, const SearchOptions& options);

void for_each_box(const Solution& solution, const std::function<void(const PavingBox&)>& visit);

/// Guaranteed limits of a formula over a cluster, or an empty interval if it is defined nowhere there.
/// `graph` is the model's or an extended copy; `variables` gives the limits of each variable that the formula uses.
/// `effort` scales the work after which tightening ends. Thread-safe.
Interval enclose_over(const Solution& solution, std::size_t cluster, const Graph& graph, NodeId formula,
                      std::span<const Interval> variables, double effort = 1);

/// The answer to "is there a solution?".
struct Probe {
  enum class Outcome : std::uint8_t { None, Found, Undecided };

  Outcome outcome = Outcome::Undecided;
  StopReason stop = StopReason::Finished;
  std::vector<double> point;       ///< If found: a solution, with as many hits as a quick look gave.
  std::vector<std::int64_t> hits;  ///< There, for each fit.
  std::vector<Interval> hull;      ///< Unless there is none: limits of all solutions.
};

/// Searches only until one solution is proved, none is left, or the effort runs out.
Probe probe(const Problem& problem, const SearchOptions& options);

/// For each fit and row, whether the point is not proved to miss it.
std::vector<std::vector<bool>> rows_hit_at(const Problem& problem, std::span<const double> point);

}  // namespace hullfit
