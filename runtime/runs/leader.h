#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "runtime/runs/jobs.h"
#include "runtime/runs/link.h"
#include "runtime/runs/notices.h"
#include "runtime/runs/wire.h"
#include "runtime/search/cover/task_runner.h"

namespace hullfit {

/// What went between rank 0 and the others.
struct Traffic {
  int ranks = 0;
  int helper_threads = 0;
  std::uint64_t batches = 0;
  std::uint64_t tasks = 0;
  std::uint64_t tasks_by_helpers = 0;
  std::uint64_t jobs_by_helpers = 0;
  std::uint64_t bytes = 0;  ///< Both ways.
  double seconds = 0;       ///< In batches; for the rest of the time, rank 0 works alone.
};

std::string describe(const Traffic& traffic);

/// Shares each batch of tasks between this process, rank 0, and the others, which run `help_leader`.
///
/// Helpers get parcels of tasks as they return earlier ones. The leader's threads run tasks too, and look after the
/// messages in between. With no task left they repeat those that are still out, so a slow rank holds nobody up.
/// An error on any rank is thrown here as an `InputError`.
class Leader : public TaskRunner {
 public:
  Leader(Link& link, Notices notices);
  /// Dismisses the helpers.
  ~Leader() override;
  Leader(const Leader&) = delete;
  Leader& operator=(const Leader&) = delete;

  /// There is one model for all problems and jobs. The first call waits until each helper has compiled it.
  void share_model(const Description& model);

  void begin(const Problem& problem) override;
  void run(std::span<const Task> tasks, Workers& workers, const Deliver& deliver) override;

  /// Gives each helper enough jobs to keep it busy, as far as there are any.
  void hand_out(JobQueue& queue);
  /// Goes on doing so as they reply, until none is out. Meanwhile, the leader must have no other use.
  void deal(JobQueue& queue);

  const Traffic& traffic() const { return traffic_; }

 private:
  struct Batch;

  /// What the leader knows of a helper.
  struct Member {
    int threads = 0;
    int parcels_out = 0;
    int jobs_out = 0;
    bool has_data = false;
    bool has_rules = false;
  };

  std::vector<int> greet_helpers();
  /// The next message of each helper, by rank, without its topic.
  std::vector<std::string> gather();
  /// A message without its topic. Throws if it tells of a failure.
  std::string content_of(Link::Message&& received);
  /// Also fails every later problem.
  [[noreturn]] void fail(std::string cause);
  void send(int rank, const Link::Bytes& bytes);

  void work_on(Batch& batch, InclusionTest& inclusion);
  void attend(Batch& batch);
  void hand_out(Batch& batch);
  void send_parcel(Batch& batch, int rank, std::size_t most_tasks);
  void take_outcomes(Batch& batch, std::string_view reply);

  Link& link_;
  Notices notices_;
  std::vector<Member> members_;  // by rank
  Link::Bytes data_;
  Link::Bytes rules_;
  std::string failure_;
  Traffic traffic_;
  std::mutex mutex_;  // for all of the above, while a batch runs
};

}  // namespace hullfit
