#pragma once

#include <functional>
#include <span>

#include "runtime/search/cover/task.h"
#include "runtime/search/cover/workers.h"

namespace hullfit {

/// Finds the outcomes of tasks: by running them here or on other machines, or by remembering them.
class TaskRunner {
 public:
  /// Takes the outcome of the task with this index. May be called from several threads at once.
  using Deliver = std::function<void(std::size_t, TaskOutcome)>;

  virtual ~TaskRunner() = default;

  /// Says which problem the next tasks belong to. It must stay as it is while they run.
  virtual void begin(const Problem& problem) = 0;
  /// Delivers each task's outcome once, in any order. Only when the workers must stop are some left out or cut short.
  virtual void run(std::span<const Task> tasks, Workers& workers, const Deliver& deliver) = 0;
  /// The time spent so far on catching up with an earlier run, which a time limit does not count. Thread-safe.
  virtual double seconds_replaying() const { return 0; }
};

/// Runs every task on the workers' own threads.
TaskRunner& local_runner();

/// `run_task`, with a note in the outcome if it was cut short. `must_stop` is told of all the bytes of the outcome.
TaskOutcome attempt_task(const Task& task, InclusionTest& inclusion, const std::function<bool(std::size_t)>& must_stop);

}  // namespace hullfit
