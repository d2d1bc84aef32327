#include "runtime/runs/jobs.h"

#include <algorithm>
#include <future>

#include "runtime/runs/leader.h"
#include "runtime/support/default_arithmetic.h"
#include "runtime/support/machine.h"
#include "runtime/support/threads.h"

namespace hullfit {
namespace {

int threads_of(const SearchOptions& means) { return means.threads > 0 ? means.threads : usable_cores(); }

void or_abandon(JobQueue& queue, const std::function<void()>& action) {
  try {
    action();
  } catch (...) {
    queue.abandon();
    throw;
  }
}

}  // namespace

std::optional<JobQueue::Job> JobQueue::take() {
  while (!must_stop()) {
    const std::size_t index = next_++;
    if (index >= jobs_.count) break;
    if (std::optional<std::string> request = jobs_.request(index)) return Job{index, std::move(*request)};
  }
  return std::nullopt;
}

void JobQueue::finish(std::size_t index, std::string_view reply) {
  const std::lock_guard lock(delivery_);
  jobs_.deliver(index, reply);
}

SearchOptions share_of(SearchOptions means, int jobs) {
  if (jobs == 1) return means;
  means.threads = std::max(1, threads_of(means) / jobs);
  means.memory_limit = means.memory_limit.value_or(default_memory_limit()) / jobs;
  return means;
}

void run_jobs(const CompiledModel& model, const Jobs& jobs, const SearchOptions& means, Leader* leader) {
  const bool share_searches =
      leader != nullptr && (jobs.need_rank_0 || std::cmp_less(jobs.count, leader->traffic().ranks));
  const int at_once = share_searches ? 1 : static_cast<int>(std::clamp<std::size_t>(jobs.count, 1, threads_of(means)));
  SearchOptions share = share_of(means, at_once);
  share.runner = share_searches ? leader : nullptr;

  JobQueue queue(jobs, means.interrupt);
  std::future<void> dealing;
  if (leader != nullptr && !share_searches) {
    leader->share_model(model.description);
    leader->hand_out(queue);
    dealing = std::async(std::launch::async, [&] {
      const DefaultArithmetic arithmetic;
      or_abandon(queue, [&] { leader->deal(queue); });
    });
  }
  Threads(at_once).for_each(at_once, [&](std::size_t /*thread*/) {
    or_abandon(queue, [&] {
      while (const std::optional<JobQueue::Job> job = queue.take())
        queue.finish(job->index, jobs.work(model, job->request, share));
    });
  });
  if (dealing.valid()) dealing.get();
}

}  // namespace hullfit
