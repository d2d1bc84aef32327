#include "runtime/search/cover/workers.h"

#include <tbb/enumerable_thread_specific.h>

#include "runtime/search/cover/task_runner.h"
#include "runtime/support/machine.h"
#include "runtime/support/threads.h"

namespace hullfit {
namespace {

/// Growing the tree's arrays, and finding and summarising its clusters, take three times the tree's size again.
constexpr std::size_t kOverhead = 4;

/// The seconds that the figures may take after a stop.
constexpr double kGrace = 0.3;

class LocalRunner : public TaskRunner {
 public:
  void begin(const Problem& /*problem*/) override {}

  void run(std::span<const Task> tasks, Workers& workers, const Deliver& deliver) override {
    workers.for_each(tasks.size(), [&](std::size_t index, InclusionTest& inclusion) {
      if (workers.must_stop()) return;
      deliver(index,
              attempt_task(tasks[index], inclusion, [&](std::size_t bytes) { return workers.must_stop(bytes); }));
    });
  }
};

}  // namespace

TaskOutcome attempt_task(const Task& task, InclusionTest& inclusion,
                         const std::function<bool(std::size_t)>& must_stop) {
  bool was_stopped = false;
  std::size_t told = 0;
  TaskOutcome outcome = run_task(task, inclusion, [&](std::size_t bytes) {
    told += bytes;
    return was_stopped = must_stop(bytes);
  });
  outcome.is_cut_short = was_stopped;
  // A short task never asks, and a batch has a thousand of them.
  must_stop(outcome.branch.bytes() - std::min(told, outcome.branch.bytes()));
  return outcome;
}

TaskRunner& local_runner() {
  static LocalRunner runner;
  return runner;
}

struct Workers::Crew {
  Crew(const Criteria& criteria, int count, Workers& workers)
      : threads(count), inclusions([&criteria, &workers] {
          auto inclusion = std::make_unique<InclusionTest>(criteria);
          inclusion->is_overdue = [&workers] { return workers.is_overdue(); };
          return inclusion;
        }) {}

  Threads threads;
  tbb::enumerable_thread_specific<std::unique_ptr<InclusionTest>> inclusions;
};

Workers::Workers(const Criteria& criteria, const SearchOptions& options, std::chrono::steady_clock::time_point start)
    : options_(options),
      start_(start),
      replayed_before_(runner().seconds_replaying()),
      memory_limit_(options.memory_limit.value_or(default_memory_limit())),
      crew_(std::make_unique<Crew>(criteria, options.threads, *this)) {}

Workers::~Workers() = default;

void Workers::for_each(std::size_t count, const std::function<void(std::size_t)>& job) {
  crew_->threads.for_each(count, job);
}

void Workers::for_each(std::size_t count, const std::function<void(std::size_t, InclusionTest&)>& job) {
  for_each(count, [&](std::size_t index) { job(index, *crew_->inclusions.local()); });
}

int Workers::thread_count() const { return crew_->threads.count(); }

TaskRunner& Workers::runner() const { return options_.runner != nullptr ? *options_.runner : local_runner(); }

Work Workers::work() const {
  Work total = added_;
  for (const std::unique_ptr<InclusionTest>& inclusion : crew_->inclusions) total += inclusion->tester.work;
  return total;
}

double Workers::seconds_used() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  return elapsed.count() - (runner().seconds_replaying() - replayed_before_);
}

bool Workers::is_overdue() { return must_stop() && seconds_used() > stopped_at_ + kGrace; }

bool Workers::must_stop(std::size_t new_bytes) {
  if (stop_ != StopReason::Finished) return true;
  if (options_.interrupt != nullptr && *options_.interrupt) {
    stopped_at_ = seconds_used();
    stop_ = StopReason::Interrupted;
  } else if (options_.time_limit && seconds_used() >= *options_.time_limit) {
    stopped_at_ = *options_.time_limit;
    stop_ = StopReason::TimeLimit;
  } else if (bytes_.fetch_add(new_bytes) + new_bytes > memory_limit_ / kOverhead) {
    stop_ = StopReason::MemoryLimit;
  }
  return stop_ != StopReason::Finished;
}

}  // namespace hullfit
