#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/search/vocabulary/problem.h"

// Many analyses of one model, such as the files of a batch. Each is a job, which one thread on any rank does whole.

namespace hullfit {

class Leader;

/// Turns a request into its reply, and touches no file. `means` has the threads, memory, interrupt and runner to use.
using JobFunction = std::string (*)(const CompiledModel& model, std::string_view request, const SearchOptions& means);

struct Jobs {
  std::size_t count = 0;
  /// Called on rank 0, by several threads at once. None for a job that needs no work after all.
  std::function<std::optional<std::string>(std::size_t index)> request;
  JobFunction work = nullptr;
  /// Called on rank 0, by one thread at a time, in any order.
  std::function<void(std::size_t index, std::string_view reply)> deliver;
  bool need_rank_0 = false;  ///< The work does touch files.
};

/// Does every job, but starts none after an interrupt. If the jobs are too few for the threads or the ranks, these
/// share their searches. `leader` is null in a lone process.
void run_jobs(const CompiledModel& model, const Jobs& jobs, const SearchOptions& means, Leader* leader);

/// What each of several jobs that run at once gets of these means.
SearchOptions share_of(SearchOptions means, int jobs);

/// Hands out the jobs, and takes their replies. Thread-safe.
class JobQueue {
 public:
  struct Job {
    std::size_t index = 0;
    std::string request;
  };

  JobQueue(const Jobs& jobs, const std::atomic<bool>* interrupt) : jobs_(jobs), interrupt_(interrupt) {}

  std::optional<Job> take();
  void finish(std::size_t index, std::string_view reply);
  std::size_t left() const { return jobs_.count - std::min(jobs_.count, next_.load()); }

  /// After an error, which ends all.
  void abandon() { is_abandoned_ = true; }
  bool must_stop() const { return is_abandoned_ || (interrupt_ != nullptr && *interrupt_); }

 private:
  const Jobs& jobs_;
  const std::atomic<bool>* interrupt_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> is_abandoned_ = false;
  std::mutex delivery_;
};

}  // namespace hullfit
