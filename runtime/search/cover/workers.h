#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>

#include "runtime/search/proof/inclusion_test.h"

namespace hullfit {

/// The threads of one search, each with an inclusion test, and the limits that end it early.
class Workers {
 public:
  Workers(const Criteria& criteria, const SearchOptions& options,
          std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now());
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  /// Runs `job(0)` to `job(count - 1)` in parallel. Jobs may start further parallel jobs.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& job);
  /// The same for jobs that need an inclusion test, which must start none.
  void for_each(std::size_t count, const std::function<void(std::size_t, InclusionTest&)>& job);

  /// Calls `job(chunk, first, last, inclusion)` on consecutive runs of `size` items. The runs do not depend on the
  /// threads.
  template <class Job>
  void for_each_chunk(std::size_t count, std::size_t size, const Job& job) {
    for_each(chunk_count(count, size), [&](std::size_t chunk, InclusionTest& inclusion) {
      job(chunk, chunk * size, std::min(count, (chunk + 1) * size), inclusion);
    });
  }
  static std::size_t chunk_count(std::size_t count, std::size_t size) { return (count + size - 1) / size; }

  int thread_count() const;
  TaskRunner& runner() const;

  /// The work of all threads, and any that was added. Not while jobs run.
  Work work() const;
  void add_work(const Work& work) { added_ += work; }

  /// Whether a limit has been reached, counting these further bytes. Thread-safe.
  bool must_stop(std::size_t new_bytes = 0);
  /// Whether the user has waited too long since a time limit or an interrupt. Work that only improves the figures then
  /// ends at once. Thread-safe.
  bool is_overdue();
  void set_bytes_in_use(std::size_t bytes) { bytes_ = bytes; }
  StopReason stop_reason() const { return stop_; }

 private:
  struct Crew;

  double seconds_used() const;

  const SearchOptions& options_;
  std::chrono::steady_clock::time_point start_;
  double replayed_before_;  // seconds
  std::size_t memory_limit_;
  std::atomic<std::size_t> bytes_ = 0;
  std::atomic<StopReason> stop_ = StopReason::Finished;
  std::atomic<double> stopped_at_ = kInfinity;  // in seconds used
  Work added_;
  std::unique_ptr<Crew> crew_;
};

/// The results of several jobs, in their order.
template <class T>
std::vector<T> joined(std::vector<std::vector<T>> parts) {
  std::vector<T> all;
  for (std::vector<T>& part : parts)
    all.insert(all.end(), std::make_move_iterator(part.begin()), std::make_move_iterator(part.end()));
  return all;
}

}  // namespace hullfit
