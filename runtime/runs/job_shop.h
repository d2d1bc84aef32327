#pragma once

#include <condition_variable>
#include <deque>
#include <thread>
#include <vector>

#include "runtime/runs/jobs.h"
#include "runtime/runs/link.h"

namespace hullfit {

/// A helper's threads, which do jobs as they arrive, while the helper goes on listening to rank 0.
class JobShop {
 public:
  /// Is given each `Reply` or `Failure`, from any thread.
  using Send = std::function<void(Link::Bytes)>;

  JobShop(const CompiledModel& model, JobFunction work, const SearchOptions& means, const Send& send);
  /// Interrupts the jobs that are running, and drops the others.
  ~JobShop();

  void add(JobQueue::Job job);
  /// Every job is still answered, but at once.
  void interrupt() { is_interrupted_ = true; }

 private:
  std::optional<JobQueue::Job> next_job(const std::stop_token& closing);

  std::atomic<bool> is_interrupted_ = false;
  std::mutex mutex_;
  std::condition_variable_any arrival_;
  std::deque<JobQueue::Job> waiting_;
  std::vector<std::jthread> threads_;
};

}  // namespace hullfit
