#include "runtime/runs/job_shop.h"

#include "runtime/runs/protocol.h"
#include "runtime/support/default_arithmetic.h"

namespace hullfit {

JobShop::JobShop(const CompiledModel& model, JobFunction work, const SearchOptions& means, const Send& send) {
  if (work == nullptr) throw InputError("it was started with another command than rank 0");
  SearchOptions share = share_of(means, means.threads);
  share.interrupt = &is_interrupted_;
  const auto serve = [this, &model, work, share, send](const std::stop_token& closing) {
    const DefaultArithmetic arithmetic;
    try {
      while (const std::optional<JobQueue::Job> job = next_job(closing))
        send(message(Topic::Reply, job->index, work(model, job->request, share)));
    } catch (const std::exception& error) {
      send(failure_message(error));
    }
  };
  for (int thread = 0; thread < means.threads; ++thread) threads_.emplace_back(serve);
}

JobShop::~JobShop() {
  for (std::jthread& thread : threads_) thread.request_stop();
  interrupt();
}

void JobShop::add(JobQueue::Job job) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(std::move(job));
  arrival_.notify_one();
}

std::optional<JobQueue::Job> JobShop::next_job(const std::stop_token& closing) {
  std::unique_lock lock(mutex_);
  arrival_.wait(lock, closing, [this] { return !waiting_.empty(); });
  if (closing.stop_requested()) return std::nullopt;
  JobQueue::Job job = std::move(waiting_.front());
  waiting_.pop_front();
  return job;
}

}  // namespace hullfit
