#include "runtime/runs/leader.h"

#include <fmt/core.h>

#include "runtime/runs/launcher.h"
#include "runtime/runs/protocol.h"

namespace hullfit {
namespace {

using Clock = std::chrono::steady_clock;

/// A helper works on one parcel while the next is on its way.
constexpr int kParcelsOut = 2;
/// A parcel is this part of a helper's fair share of the tasks that are left, so parcels shrink towards a batch's end.
constexpr std::size_t kParcelsPerShare = 3;
constexpr std::size_t kLargeParcelBytes = 4 << 20;

}  // namespace

struct Leader::Batch {
  std::uint64_t number;
  std::span<const Task> tasks;
  Workers& workers;
  const Deliver& deliver;
  std::vector<std::atomic<bool>> is_done = std::vector<std::atomic<bool>>(tasks.size());
  std::atomic<std::uint64_t> done_by_helpers = 0;
  std::atomic<bool> has_failed = false;

  // These are under the leader's mutex.
  std::size_t next = 0;           ///< The first task that nobody has taken.
  std::vector<std::size_t> lent;  ///< The tasks that went to helpers, and have not been taken back.

  bool must_stop(std::size_t bytes = 0) { return has_failed || workers.must_stop(bytes); }

  /// The task lent last is the least likely to have been started.
  std::optional<std::size_t> take() {
    if (next < tasks.size()) return next++;
    while (!lent.empty()) {
      const std::size_t index = lent.back();
      lent.pop_back();
      if (!is_done[index]) return index;
    }
    return std::nullopt;
  }

  /// The first outcome of a task counts; any other is the same.
  bool finish(std::size_t index, TaskOutcome outcome) {
    if (is_done[index].exchange(true)) return false;
    deliver(index, std::move(outcome));
    return true;
  }
};

std::string describe(const Traffic& traffic) {
  if (traffic.jobs_by_helpers > 0) {
    return fmt::format("{} ranks: the others did {} whole fits, with {:.1f} MB sent", traffic.ranks,
                       traffic.jobs_by_helpers, static_cast<double>(traffic.bytes) / 1e6);
  }
  return fmt::format(
      "{} ranks: the others, with {} thread{} in all, did {} of {} tasks; {} batches took {:.2f} s, with {:.1f} MB "
      "sent",
      traffic.ranks, traffic.helper_threads, traffic.helper_threads == 1 ? "" : "s", traffic.tasks_by_helpers,
      traffic.tasks, traffic.batches, traffic.seconds, static_cast<double>(traffic.bytes) / 1e6);
}

Leader::Leader(Link& link, Notices notices)
    : link_(link), notices_(std::move(notices)), members_(link.size()), traffic_{.ranks = link.size()} {}

// Every message is received before the link closes, as MPI demands. A failure no longer matters: the work is over.
Leader::~Leader() {
  for (int rank = 1; rank < link_.size(); ++rank) send(rank, message(Topic::Quit));
  const Link::Bytes farewell = message(Topic::Farewell);
  for (int left = link_.size() - 1; left > 0;) left -= wait_for_message(link_).bytes == *farewell ? 1 : 0;
}

void Leader::send(int rank, const Link::Bytes& bytes) {
  traffic_.bytes += bytes->size();
  link_.send(rank, bytes);
}

void Leader::fail(std::string cause) {
  failure_ = std::move(cause);
  throw InputError(failure_);
}

std::string Leader::content_of(Link::Message&& received) {
  if (Unpacker in(received.bytes); in.next<Topic>() == Topic::Failure) {
    fail(fmt::format("rank {} failed: {}", received.from, in.next<std::string_view>()));
  }
  return std::move(received.bytes.erase(0, sizeof(Topic)));
}

std::vector<std::string> Leader::gather() {
  std::vector<std::string> contents(link_.size());
  for (int left = link_.size() - 1; left > 0; --left) {
    Link::Message received = wait_for_message(link_);
    const int rank = received.from;
    contents[rank] = content_of(std::move(received));
  }
  return contents;
}

std::vector<int> Leader::greet_helpers() {
  const std::vector<std::string> greetings = gather();
  std::vector<Seat> seats{own_seat()};
  for (int rank = 1; rank < link_.size(); ++rank) {
    Unpacker in(greetings[rank]);
    if (in.next<std::string_view>() != search_edition()) {
      fail(fmt::format("rank {} runs another version of hullfit than rank 0", rank));
    }
    seats.push_back(in.next<Seat>());
  }
  if (std::ranges::any_of(seats, [&](const Seat& seat) { return seat.arguments != seats[0].arguments; })) {
    notices_.warning(
        "the ranks were given different arguments, and all work on the analysis of rank 0; for separate analyses, set "
        "HULLFIT_MPI=off");
  }
  return share_cores(seats);
}

void Leader::share_model(const Description& model) {
  if (!failure_.empty()) throw InputError(failure_);
  if (traffic_.helper_threads > 0) return;
  const std::vector<int> shares = greet_helpers();
  for (int rank = 1; rank < link_.size(); ++rank) send(rank, message(Topic::Model, shares[rank], model.sources));
  const Digest formulas = digest_of_formulas(model);
  const std::vector<std::string> answers = gather();
  for (int rank = 1; rank < link_.size(); ++rank) {
    Unpacker in(answers[rank]);
    if (in.next<Digest>() != formulas) {
      fail(fmt::format("rank {} has other formulas than rank 0; give all the same program and options", rank));
    }
    members_[rank].threads = in.next<int>();
    traffic_.helper_threads += members_[rank].threads;
  }
}

// Data and rules go to a helper with its first parcel, so a search that is too small to share costs no traffic.
void Leader::begin(const Problem& problem) {
  share_model(problem.model->description);
  Link::Bytes data = message(Topic::Data, pack_data(problem.data));
  const bool is_same_data = data_ && *data_ == *data;
  if (!is_same_data) data_ = std::move(data);
  rules_ = message(Topic::Rules, pack_rules(problem));
  for (Member& member : members_) {
    member.has_data = member.has_data && is_same_data;
    member.has_rules = false;
  }
}

void Leader::run(std::span<const Task> tasks, Workers& workers, const Deliver& deliver) {
  const Clock::time_point start = Clock::now();
  Batch batch{++traffic_.batches, tasks, workers, deliver};
  workers.for_each(std::min<std::size_t>(tasks.size(), workers.thread_count()),
                   [&](std::size_t, InclusionTest& inclusion) {
                     try {
                       work_on(batch, inclusion);
                     } catch (...) {
                       batch.has_failed = true;
                       throw;
                     }
                   });
  for (int rank = 1; rank < link_.size(); ++rank) {
    if (members_[rank].parcels_out > 0) send(rank, message(Topic::Cancel, batch.number));
  }
  traffic_.tasks += tasks.size();
  traffic_.tasks_by_helpers += batch.done_by_helpers;
  traffic_.seconds += std::chrono::duration<double>(Clock::now() - start).count();
}

void Leader::work_on(Batch& batch, InclusionTest& inclusion) {
  const auto take = [&] {
    attend(batch);
    const std::lock_guard lock(mutex_);
    return batch.must_stop() ? std::nullopt : batch.take();
  };
  while (const std::optional<std::size_t> index = take()) {
    batch.finish(*index, attempt_task(batch.tasks[*index], inclusion, [&](std::size_t bytes) {
      attend(batch);
      return batch.is_done[*index] || batch.must_stop(bytes);
    }));
  }
}

void Leader::attend(Batch& batch) {
  std::vector<std::string> replies;
  if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
    while (std::optional<Link::Message> received = link_.receive()) {
      --members_[received->from].parcels_out;
      traffic_.bytes += received->bytes.size();
      replies.push_back(content_of(std::move(*received)));
    }
    if (failure_.empty() && !batch.must_stop()) hand_out(batch);
  }
  for (const std::string& reply : replies) take_outcomes(batch, reply);
}

void Leader::hand_out(Batch& batch) {
  const std::size_t own_threads = batch.workers.thread_count();
  const std::size_t all_threads = own_threads + traffic_.helper_threads;
  for (int most_out = 1; most_out <= kParcelsOut; ++most_out) {
    for (int rank = 1; rank < link_.size(); ++rank) {
      const std::size_t left = batch.tasks.size() - batch.next;
      if (left <= own_threads) return;
      if (members_[rank].parcels_out >= most_out) continue;
      const std::size_t each = std::max<std::size_t>(1, left / (kParcelsPerShare * all_threads));
      send_parcel(batch, rank, std::min(each * members_[rank].threads, left - own_threads));
    }
  }
}

void Leader::send_parcel(Batch& batch, int rank, std::size_t most_tasks) {
  Member& member = members_[rank];
  if (!std::exchange(member.has_data, true)) send(rank, data_);
  if (!std::exchange(member.has_rules, true)) send(rank, rules_);
  Packer out;
  out(Topic::Parcel, batch.number);
  for (std::size_t count = 0; count < most_tasks; ++count) {
    if (out.bytes.size() > kLargeParcelBytes && std::cmp_greater_equal(count, member.threads)) break;
    const std::size_t index = batch.next++;
    const Task& task = batch.tasks[index];
    const bool is_as_before = count > 0 && share_setting(batch.tasks[index - 1], task);
    out(index, is_as_before ? "" : pack_setting(task), pack_task(task));
    batch.lent.push_back(index);
  }
  send(rank, std::make_shared<const std::string>(std::move(out.bytes)));
  ++member.parcels_out;
}

void Leader::take_outcomes(Batch& batch, std::string_view reply) {
  Unpacker in(reply);
  if (in.next<std::uint64_t>() != batch.number) return;
  while (!in.is_done()) {
    const auto index = in.next<std::uint64_t>();
    TaskOutcome outcome = unpack_outcome(in.next<std::string_view>());
    batch.must_stop(outcome.branch.bytes());  // counts towards the memory limit
    if (batch.finish(index, std::move(outcome))) ++batch.done_by_helpers;
  }
}

// A second job for each thread hides the round trip. Near the end it would wait while others have nothing to do.
void Leader::hand_out(JobQueue& queue) {
  for (const int each : {1, 2}) {
    for (int rank = 1; rank < link_.size(); ++rank) {
      for (Member& member = members_[rank]; member.jobs_out < each * member.threads; ++member.jobs_out) {
        const std::size_t reserve = each == 1 ? 0 : 2 * traffic_.helper_threads;
        const std::optional<JobQueue::Job> job = queue.left() > reserve ? queue.take() : std::nullopt;
        if (!job) return;
        send(rank, message(Topic::Job, *job));
      }
    }
  }
}

void Leader::deal(JobQueue& queue) {
  bool has_interrupted = false;
  const auto receive = [&] {
    if (queue.must_stop() && !std::exchange(has_interrupted, true)) {
      for (int rank = 1; rank < link_.size(); ++rank) send(rank, message(Topic::Interrupt));
    }
    return link_.receive();
  };
  while (std::ranges::any_of(members_, [](const Member& member) { return member.jobs_out > 0; })) {
    Link::Message received = wait_for(receive);
    Member& member = members_[received.from];
    traffic_.bytes += received.bytes.size();
    if (Unpacker(received.bytes).next<Topic>() == Topic::Outcomes) {  // of a search that is over
      --member.parcels_out;
      continue;
    }
    const std::string content = content_of(std::move(received));
    --member.jobs_out;
    ++traffic_.jobs_by_helpers;
    hand_out(queue);
    Unpacker in(content);
    const auto index = in.next<std::size_t>();
    queue.finish(index, in.next<std::string_view>());
  }
}

}  // namespace hullfit
