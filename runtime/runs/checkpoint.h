#pragma once

#include <chrono>
#include <optional>

#include "runtime/runs/outcome_store.h"
#include "runtime/runs/wire.h"
#include "runtime/search/cover/task_runner.h"

namespace hullfit {

/// Saves the outcome of every task, and runs no task whose outcome is saved. A search is steered by outcomes alone, so
/// one that starts again retraces its steps quickly, and goes on as if it had never been broken off.
class Checkpoint : public TaskRunner {
 public:
  /// `settings` are the options that affect the answer; the model and the data come from the first problem.
  /// `runner` runs the tasks that are new.
  Checkpoint(CheckpointOptions options, Identity settings, TaskRunner& runner)
      : options_(std::move(options)), settings_(std::move(settings)), runner_(runner) {}

  /// The first call opens or makes the file, and throws `InputError` if it is damaged or of another analysis.
  void begin(const Problem& problem) override;
  void run(std::span<const Task> tasks, Workers& workers, const Deliver& deliver) override;
  double seconds_replaying() const override;

 private:
  void open(const Problem& problem);
  /// For each task, a digest of its problem and its setting.
  std::vector<Digest> contexts_of(std::span<const Task> tasks) const;

  CheckpointOptions options_;
  Identity settings_;
  TaskRunner& runner_;
  std::optional<OutcomeStore> store_;
  Digest problem_{};

  std::optional<std::chrono::steady_clock::time_point> replay_start_;  // until a task has to be run
  double seconds_replayed_ = 0;
};

}  // namespace hullfit
