#include "runtime/runs/helper.h"

#include <deque>
#include <mutex>

#include "runtime/runs/job_shop.h"
#include "runtime/runs/launcher.h"
#include "runtime/runs/protocol.h"
#include "runtime/runs/wire.h"
#include "runtime/search/cover/task_runner.h"
#include "runtime/support/machine.h"

namespace hullfit {
namespace {

class Helper {
 public:
  Helper(Link& link, const Skills& skills, const SearchOptions& means)
      : link_(link), skills_(skills), options_{.threads = means.threads, .memory_limit = means.memory_limit} {}

  void serve() {
    try {
      send(message(Topic::Hello, std::string_view(search_edition()), own_seat()));
      while (const std::optional<std::string> request = next_request()) obey(Unpacker(*request));
    } catch (const std::exception& error) {
      send(failure_message(error));
      while (next_request()) continue;
    }
    shop_.reset();
    send(message(Topic::Farewell));
  }

 private:
  struct Errand {
    std::uint64_t index = 0;
    const Setting* setting = nullptr;
    std::string_view task;
    std::string reply;
  };

  void send(Link::Bytes bytes) {
    const std::lock_guard lock(link_mutex_);
    link_.send(0, std::move(bytes));
  }

  std::optional<Link::Message> receive() {
    const std::lock_guard lock(link_mutex_);
    return link_.receive();
  }

  /// `Cancel` and `Quit` take effect at once; other requests wait their turn.
  void sort_in(Link::Message&& received) {
    Unpacker in(received.bytes);
    switch (in.next<Topic>()) {
      case Topic::Cancel: cancelled_batch_ = in.next<std::uint64_t>(); break;
      case Topic::Quit: must_quit_ = true; break;
      default: requests_.push_back(std::move(received.bytes));
    }
  }

  /// None when it is time to quit.
  std::optional<std::string> next_request() {
    while (requests_.empty() && !must_quit_) sort_in(wait_for([this] { return receive(); }));
    if (must_quit_) return std::nullopt;
    std::string request = std::move(requests_.front());
    requests_.pop_front();
    return request;
  }

  /// Thread-safe.
  bool is_cancelled(std::uint64_t batch) {
    if (const std::unique_lock lock(link_mutex_, std::try_to_lock); lock) {
      while (std::optional<Link::Message> received = link_.receive()) sort_in(std::move(*received));
    }
    return must_quit_ || batch <= cancelled_batch_;
  }

  void obey(Unpacker in) {
    switch (in.next<Topic>()) {
      case Topic::Model: return compile(in);
      case Topic::Data: data_ = unpack_data(in.next<std::string_view>()); return;
      case Topic::Rules: return prepare(in.next<std::string_view>());
      case Topic::Parcel: return run_parcel(in);
      case Topic::Job: return shop().add(in.next<JobQueue::Job>());
      case Topic::Interrupt: return shop().interrupt();
      default: throw std::logic_error("unexpected message from rank 0");
    }
  }

  JobShop& shop() {
    if (!shop_) shop_.emplace(model_, skills_.work, options_, [this](Link::Bytes bytes) { send(std::move(bytes)); });
    return *shop_;
  }

  void compile(Unpacker& in) {
    const int share = in.next<int>();
    if (options_.threads == 0) options_.threads = std::min(share, usable_cores());
    model_ = skills_.recompile(in.next<std::vector<SourceFile>>());
    send(message(Topic::Ready, digest_of_formulas(model_.description), options_.threads));
  }

  void prepare(std::string_view rules) {
    workers_.reset();
    criteria_.emplace(unpack_rules(rules, model_, data_));
    workers_.emplace(*criteria_, options_);
  }

  void run_parcel(Unpacker& in) {
    const auto batch = in.next<std::uint64_t>();
    std::deque<Setting> settings;
    std::vector<Errand> errands;
    while (!in.is_done()) {
      Errand& errand = errands.emplace_back();
      std::string_view setting;
      in(errand.index, setting, errand.task);
      if (!setting.empty()) settings.push_back(unpack_setting(setting));
      errand.setting = &settings.back();
    }
    workers_->for_each(errands.size(), [&](std::size_t index, InclusionTest& inclusion) {
      if (is_cancelled(batch)) return;
      Errand& errand = errands[index];
      const UnpackedTask unpacked(errand.task, *errand.setting);
      const TaskOutcome outcome =
          attempt_task(unpacked.task(), inclusion, [&](std::size_t) { return is_cancelled(batch); });
      if (!outcome.is_cut_short) errand.reply = pack(errand.index, pack_outcome(outcome));
    });
    std::string reply = pack(Topic::Outcomes, batch);
    for (const Errand& errand : errands) reply += errand.reply;
    send(std::make_shared<const std::string>(std::move(reply)));
  }

  Link& link_;
  const Skills& skills_;
  SearchOptions options_;

  std::mutex link_mutex_;  // also for `requests_`, while tasks run
  std::deque<std::string> requests_;
  std::atomic<std::uint64_t> cancelled_batch_ = 0;
  std::atomic<bool> must_quit_ = false;

  CompiledModel model_;
  std::vector<DataSet> data_;
  std::optional<Criteria> criteria_;
  std::optional<Workers> workers_;
  std::optional<JobShop> shop_;
};

}  // namespace

void help_leader(Link& link, const Skills& skills, const SearchOptions& means) { Helper(link, skills, means).serve(); }

}  // namespace hullfit
