#include "runtime/search/cover/workers.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include "runtime/search/cover/task_runner.h"

namespace hullfit {
namespace {

/// Growing the tree's arrays, and finding and summarising its clusters, take about twice the tree's size again.
constexpr std::size_t kOverhead = 3;

std::size_t half_the_memory() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::size_t>(sysconf(_SC_PAGESIZE)) / 2;
}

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

TaskRunner& local_runner() {
  static LocalRunner runner;
  return runner;
}

struct Workers::Threads {
  Threads(const Criteria& criteria, int count)
      : permit(tbb::global_control::max_allowed_parallelism, std::max(count, tbb::info::default_concurrency())),
        arena(count),
        inclusions([&criteria] { return std::make_unique<InclusionTest>(criteria); }) {}

  tbb::global_control permit;
  tbb::task_arena arena;
  tbb::enumerable_thread_specific<std::unique_ptr<InclusionTest>> inclusions;
};

Workers::Workers(const Criteria& criteria, const SearchOptions& options)
    : options_(options),
      start_(std::chrono::steady_clock::now()),
      replayed_before_(runner().seconds_replaying()),
      memory_limit_(options.memory_limit.value_or(half_the_memory())),
      threads_(std::make_unique<Threads>(criteria,
                                         options.threads > 0 ? options.threads : tbb::info::default_concurrency())) {}

Workers::~Workers() = default;

void Workers::for_each(std::size_t count, const std::function<void(std::size_t)>& job) {
  threads_->arena.execute([&] {
    if (count == 1) return job(0);
    tbb::parallel_for(std::size_t{0}, count, job, tbb::simple_partitioner());
  });
}

void Workers::for_each(std::size_t count, const std::function<void(std::size_t, InclusionTest&)>& job) {
  for_each(count, [&](std::size_t index) { job(index, *threads_->inclusions.local()); });
}

int Workers::thread_count() const { return threads_->arena.max_concurrency(); }

TaskRunner& Workers::runner() const { return options_.runner != nullptr ? *options_.runner : local_runner(); }

Work Workers::work() const {
  Work total = added_;
  for (const std::unique_ptr<InclusionTest>& inclusion : threads_->inclusions) total += inclusion->tester.work;
  return total;
}

bool Workers::must_stop(std::size_t new_bytes) {
  if (stop_ != StopReason::Finished) return true;
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  if (options_.interrupt != nullptr && *options_.interrupt) {
    stop_ = StopReason::Interrupted;
  } else if (options_.time_limit &&
             elapsed.count() - (runner().seconds_replaying() - replayed_before_) >= *options_.time_limit) {
    stop_ = StopReason::TimeLimit;
  } else if (bytes_.fetch_add(new_bytes) + new_bytes > memory_limit_ / kOverhead) {
    stop_ = StopReason::MemoryLimit;
  }
  return stop_ != StopReason::Finished;
}

}  // namespace hullfit
