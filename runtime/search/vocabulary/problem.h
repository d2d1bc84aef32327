#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "runtime/data/data_set.h"
#include "runtime/model/compiled_model.h"

namespace hullfit {

/// When a parameter point satisfies one fit.
struct FitRule {
  std::int64_t quorum = 0;  ///< 0 switches the fit off.
  Interval extension = Interval::point(1);
  /// Under least squares, if given: the covariance of the rows in use, row-major.
  std::vector<Interval> covariance;
};

/// When a point is a solution of a model that minimises a cost: if it costs at most `delta` more than the least.
struct CostRule {
  double delta = 1;
  double scale = 1;  ///< By which the bars of least-squares fits are multiplied.
  /// If positive, the scale is found on the way: costs are in units of the least one over this number.
  /// Nothing is clipped then, and measured constants add no cost.
  std::int64_t degrees_of_freedom = 0;
  std::vector<double> start;  ///< Optionally, a point to descend from first.
};

/// What to search. It refers to the model and the data, which must outlive it and its `Solution`.
struct Problem {
  const CompiledModel* model = nullptr;
  std::vector<Interval> constants;
  std::span<const DataSet> data;  ///< One for each data block.
  std::vector<FitRule> rules;     ///< One for each fit.
  bool use_requirements = true;
  std::vector<Interval> within;  ///< Optionally, for each parameter, narrower limits than its declared range.
  CostRule cost;
};

struct Progress {
  double fraction = 0;  ///< A rough estimate, which never falls.
  std::uint64_t boxes_tested = 0;
  std::size_t clusters = 0;
};

class TaskRunner;

/// How far a search for the least cost goes.
enum class Goal : std::uint8_t {
  Limits,          ///< Until the least cost is proved and the limits are tight.
  BestPoint,       ///< Until a good look finds no better point. The limits hold, but are far too wide.
  NearestMinimum,  ///< Only down from `CostRule::start`.
};

struct SearchOptions {
  double tolerance = 0.01;
  /// Scales the default amount of work after which tightening ends.
  double effort = 1;
  int threads = 0;                          ///< 0: all.
  std::optional<double> time_limit;         ///< Seconds.
  std::optional<std::size_t> memory_limit;  ///< Bytes; by default half of the usable memory.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called now and then on the calling thread.
  std::function<void(const Progress&)> on_progress;
  /// Optional. It must have been told of the problem by its `begin`, which `Searcher` sees to.
  TaskRunner* runner = nullptr;
  Goal goal = Goal::Limits;
};

enum class StopReason : std::uint8_t { Finished, TimeLimit, MemoryLimit, Interrupted };

}  // namespace hullfit
