#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/file.h>

#include <deque>
#include <fstream>

#include "runtime/report/json.h"
#include "runtime/runs/checkpoint.h"
#include "runtime/runs/helper.h"
#include "runtime/runs/launcher.h"
#include "runtime/runs/leader.h"
#include "runtime/runs/protocol.h"
#include "runtime/support/input_file.h"
#include "tests/unit/analysis/solve.h"
#include "tests/unit/support/scratch_folder.h"

namespace hullfit {
namespace {

using testing::HasSubstr;

/// `quorum best` makes one analysis run several searches.
CompiledModel decay(const std::string& last_value = "0.9") {
  const std::string rows = "x y\n0 5.1\n1 3.6\n2 2.8\n3 7\n4 1.5\n5 " + last_value;
  return compile_model({"model.fit", "param a in [0, 10]\nparam k in [0, 2]\n" +
                                         table("d", rows, "x = x\ny = y within 0.3") +
                                         "fit d: y = a*exp(-k*x) with quorum best"});
}

const CompiledModel& model() {
  static const CompiledModel compiled = decay();
  return compiled;
}

/// All of the result that must not depend on how it was reached.
std::string answer(TaskRunner& runner, const CompiledModel& of = model(), const std::atomic<bool>* stop = nullptr) {
  const Result result = analyse(of, {.search = {.threads = 2, .interrupt = stop, .runner = &runner}});
  const std::string json = render_json(result);
  return json.substr(0, json.rfind("\"run\"")) + std::to_string(result.solution->row_tests);
}

/// Counts tasks. From one of them on, it interrupts the search and cuts tasks short.
struct CountingRunner : TaskRunner {
  void begin(const Problem& /*problem*/) override {}
  void run(std::span<const Task> tasks, Workers& workers, const Deliver& deliver) override {
    workers.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
      for (std::size_t index = 0; index < tasks.size(); ++index) {
        Task task = tasks[index];
        if (count++ >= limit) interrupt = true;
        if (interrupt) task.most_splits = 0;
        TaskOutcome outcome = run_task(task, inclusion, [](std::size_t) { return false; });
        outcome.is_cut_short = interrupt;
        deliver(index, std::move(outcome));
      }
    });
  }

  std::size_t count = 0;
  std::size_t limit = SIZE_MAX;
  std::atomic<bool> interrupt = false;
};

TEST(Checkpoint, ResumesToTheSameAnswerAndRepeatsNoTask) {
  CountingRunner unbroken;
  const std::string expected = answer(unbroken);
  ASSERT_GT(unbroken.count, 100);

  const ScratchFolder folder;
  const auto run = [&](CountingRunner& runner) {
    Checkpoint checkpoint({folder / "saved"}, {}, runner);
    return answer(checkpoint, model(), &runner.interrupt);
  };
  std::size_t done = 0;
  for (const std::size_t limit : {std::size_t{0}, std::size_t{1}, unbroken.count / 3, unbroken.count / 2}) {
    CountingRunner broken;
    broken.limit = limit;
    EXPECT_THAT(run(broken), HasSubstr("\"stopped\""));
    done += limit;
  }
  for (const std::size_t left : {unbroken.count - done, std::size_t{0}}) {
    CountingRunner last;
    EXPECT_EQ(run(last), expected);
    EXPECT_EQ(last.count, left);
  }
}

TEST(Checkpoint, ReplaysOutsideTheTimeLimit) {
  const ScratchFolder folder;
  for (const bool is_resumed : {false, true}) {
    Checkpoint checkpoint({folder / "saved"}, {}, local_runner());
    answer(checkpoint);
    EXPECT_EQ(checkpoint.seconds_replaying() > 0, is_resumed);
  }
  struct AlwaysReplaying : CountingRunner {
    double seconds_replaying() const override { return 1e6 * ++calls; }
    mutable std::atomic<int> calls = 0;
  } runner;
  EXPECT_EQ(analyse(model(), {.search = {.time_limit = 1e-9, .runner = &runner}}).status, Status::Solved);
}

TEST(Packing, KeepsEveryFieldAndNoticesMissingBytes) {
  const Setting setting{{.clip = {{1, 2}}, .shear = {3}, .geometric = true},
                        {.targets = {{{4, 5}}, {}}, .largest_volume = 6, .allowance = 7}};
  const std::string bytes = pack(setting);
  const Setting copy = unpack_setting(bytes);
  EXPECT_EQ(copy.demand.targets, setting.demand.targets);
  EXPECT_EQ(copy.demand.allowance, 7);
  EXPECT_TRUE(copy.frame.geometric);
  EXPECT_EQ(pack(copy), bytes);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(unpack_setting(bytes.substr(0, size)), UnpackError);
}

TEST(Packing, KeepsAModelWithItsOptionalFields) {
  Description original = model().description;
  original.fits[0].options.clip = 3.5;
  const std::map<std::string, Description> models{{"decay", original}};
  const Description copy = Unpacker(pack(models)).next<std::map<std::string, Description>>().at("decay");
  EXPECT_EQ(copy.fits[0].options.clip, 3.5);
  EXPECT_EQ(copy.fits[0].options.confidence, std::nullopt);
  EXPECT_EQ(copy.graph.size(), original.graph.size());
  EXPECT_EQ(pack(copy), pack(original));
}

class Store : public testing::Test {
 protected:
  OutcomeStore open(const std::string& edition = "one") const { return {{path}, identity, edition}; }
  std::string contents() const { return read_file(path, {1 << 20}); }
  void replace_by(const std::string& bytes) const { std::ofstream(path, std::ios::binary) << bytes; }

  void expect_refusal(const std::string& bytes, const std::string& cause) const {
    replace_by(bytes);
    EXPECT_THAT(error_of([&] { open(); }), HasSubstr(cause));
    EXPECT_EQ(contents(), bytes);
  }

  ScratchFolder folder;
  std::string path = folder / "saved";
  Identity identity{{"model", "m"}, {"data d", "x"}, {"--effort", "1"}};
};

TEST_F(Store, RefusesEveryFlippedByteAndEveryTruncation) {
  open().add({1}, "first");
  open().add({2}, "second");
  const std::string good = contents();
  for (std::size_t place = 0; place < good.size(); ++place) {
    std::string flipped = good;
    flipped[place] = static_cast<char>(flipped[place] ^ 1 << place % 8);
    expect_refusal(flipped, "damaged");
    if (place > 0) expect_refusal(good.substr(0, place), "damaged");
  }
}

TEST_F(Store, OverlooksASaveThatWasTornAnywhere) {
  open().add({1}, "first");
  const std::string before = contents();
  open().add({2}, "second");
  const std::string block = contents().substr(before.size());
  for (std::size_t size = 0; size <= block.size(); ++size) {
    replace_by(before + block.substr(0, size));
    EXPECT_EQ(open().usable_count(), 1);
  }
  open().add({3}, "3");
  const OutcomeStore store = open();
  EXPECT_EQ(store.find({1}), "first");
  EXPECT_EQ(store.find({2}), std::nullopt);
  EXPECT_EQ(store.find({3}), "3");
}

TEST_F(Store, KeepsButDoesNotUseTheOutcomesOfAnotherEdition) {
  open("one").add({1}, "old");
  EXPECT_EQ(open("two").find({1}), std::nullopt);
  open("two").add({1}, "new");
  EXPECT_EQ(open("one").find({1}), "old");
  EXPECT_EQ(open("two").find({1}), "new");
}

TEST_F(Store, NamesWhatDiffers) {
  open();
  const Identity saved = identity;
  for (const auto& [name, cause] : Identity{{"model", "another model"},
                                            {"data d", "the data d has changed"},
                                            {"--effort", "--effort was 1 then, and is 2 now"},
                                            {"--set c", "--set c was not given then"}}) {
    identity = saved;
    identity[name] = "2";
    expect_refusal(contents(), cause);
  }
  identity = saved;
  identity.erase("--effort");
  expect_refusal(contents(), "is not given now");
}

TEST_F(Store, WritesNothingToANewFileThatAnotherRunHasLocked) {
  replace_by("");
  const Descriptor rival(::open(path.c_str(), O_RDWR));
  ASSERT_EQ(flock(rival.number(), LOCK_EX), 0);
  expect_refusal("", "another run is using it");
}

TEST_F(Store, RefusesALaterFormatAndASecondUser) {
  {
    const OutcomeStore first = open();
    EXPECT_THAT(error_of([&] { open(); }), HasSubstr("another run is using it"));
  }
  std::string fields = contents().substr(0, 32);
  fields[20] = 2;
  expect_refusal(fields + pack(digest_of({fields})) + contents().substr(64), "format 2");
}

std::string echo(const CompiledModel& /*model*/, std::string_view request, const SearchOptions& means) {
  if (request == "fail") throw InputError("cannot");
  while (request == "wait" && !*means.interrupt) std::this_thread::yield();
  return std::string(request) + '!';
}

/// Ranks as threads of this process.
class Network {
 public:
  enum class Parcels : std::uint8_t { Awaited, Raced, Lost };

  Network(int size, Parcels parcels, const Recompile& recompile) : inboxes_(size), parcels_(parcels) {
    for (int rank = 1; rank < size; ++rank) {
      helpers_.emplace_back([=, this] {
        Port port(*this, rank);
        help_leader(port, {recompile, echo}, {.threads = rank});
      });
    }
  }

  Link& leader() { return leader_; }

 private:
  struct Port : Link {
    Port(Network& network, int rank) : network(network), own_rank(rank) {}

    int rank() const override { return own_rank; }
    int size() const override { return static_cast<int>(network.inboxes_.size()); }

    void send(int to, Bytes bytes) override {
      const bool is_parcel = Unpacker(*bytes).next<Topic>() == Topic::Parcel;
      if (is_parcel && network.parcels_ == Parcels::Lost) return;
      awaits_reply = awaits_reply || (is_parcel && network.parcels_ == Parcels::Awaited);
      const std::lock_guard lock(network.mutex_);
      network.inboxes_[to].push_back({own_rank, *bytes});
      network.arrival_.notify_all();
    }

    std::optional<Message> receive() override {
      std::deque<Message>& inbox = network.inboxes_[own_rank];
      std::unique_lock lock(network.mutex_);
      if (std::exchange(awaits_reply, false)) network.arrival_.wait(lock, [&] { return !inbox.empty(); });
      if (inbox.empty()) return std::nullopt;
      Message first = std::move(inbox.front());
      inbox.pop_front();
      return first;
    }

    Network& network;
    int own_rank;
    bool awaits_reply = false;
  };

  std::mutex mutex_;
  std::condition_variable arrival_;
  std::vector<std::deque<Link::Message>> inboxes_;
  Parcels parcels_;
  Port leader_{*this, 0};
  std::vector<std::jthread> helpers_;
};

CompiledModel from_sources(const std::vector<SourceFile>& sources) { return compile_model(sources.front()); }

TEST(Ranks, GiveTheSameAnswerHoweverSlowTheHelpersAre) {
  const std::string expected = answer(local_runner());
  for (const auto parcels : {Network::Parcels::Awaited, Network::Parcels::Raced, Network::Parcels::Lost}) {
    Network network(3, parcels, from_sources);
    Leader leader(network.leader(), {});
    EXPECT_EQ(answer(leader), expected);
    if (parcels == Network::Parcels::Raced) continue;
    EXPECT_EQ(leader.traffic().tasks_by_helpers > 0, parcels == Network::Parcels::Awaited);
  }
}

TEST(Ranks, GetNewDataForANewAnalysis) {
  const CompiledModel other = decay("1.2");
  Network network(2, Network::Parcels::Awaited, from_sources);
  Leader leader(network.leader(), {});
  EXPECT_NE(answer(leader), answer(local_runner(), other));
  EXPECT_EQ(answer(leader, other), answer(local_runner(), other));
}

TEST(Ranks, AllEndWhenOneFails) {
  const auto without_kernels = [](const std::vector<SourceFile>&) {
    return CompiledModel{model().description, model().width,
                         [](std::size_t, KernelKind) -> Kernel { throw std::bad_alloc(); }};
  };
  const std::map<std::string, Recompile> faults{
      {"rank 1 failed: no compiler", [](const auto&) -> CompiledModel { throw InputError("no compiler"); }},
      {"rank 1 has other formulas", [](const auto&) { return CompiledModel(); }},
      {"rank 1 failed: out of memory", without_kernels}};
  for (const auto& [cause, recompile] : faults) {
    Network network(2, Network::Parcels::Awaited, recompile);
    Leader leader(network.leader(), {});
    for (int attempt = 0; attempt < 2; ++attempt) EXPECT_THAT(error_of([&] { answer(leader); }), HasSubstr(cause));
  }
}

/// The replies to jobs that all ask this, followed by their index if it is empty.
std::map<std::size_t, std::string> replies_to(const std::string& request, std::size_t count, Leader* leader) {
  std::map<std::size_t, std::string> replies;
  std::atomic<bool> interrupt = false;
  const auto ask = [&](std::size_t index) {
    interrupt = interrupt || (request == "wait" && index == 1);
    return request.empty() ? std::to_string(index) : request;
  };
  const auto keep = [&](std::size_t index, std::string_view reply) { replies[index] += reply; };
  run_jobs(model(), {count, ask, echo, keep}, {.threads = 2, .interrupt = &interrupt}, leader);
  return replies;
}

TEST(Jobs, AreEachDoneOnceAndSomeByEveryRank) {
  Network network(3, Network::Parcels::Raced, from_sources);
  Leader leader(network.leader(), {});
  const std::map<std::size_t, std::string> replies = replies_to("", 50, &leader);
  ASSERT_EQ(replies.size(), 50);
  for (const auto& [index, reply] : replies) EXPECT_EQ(reply, std::to_string(index) + '!');
  EXPECT_GE(leader.traffic().jobs_by_helpers, 6);
  EXPECT_EQ(replies_to("", 50, nullptr), replies);
}

TEST(Jobs, EndOnEveryRankAfterAnInterruptOrAnError) {
  Network network(3, Network::Parcels::Raced, from_sources);
  Leader leader(network.leader(), {});
  EXPECT_EQ(replies_to("wait", 50, &leader).size(), 2);
  EXPECT_THAT(error_of([&] { replies_to("fail", 50, &leader); }), HasSubstr("cannot"));
}

TEST(Launcher, IsToldByTheEnvironment) {
  const std::vector<std::pair<std::map<std::string, std::string>, std::string>> cases{
      {{}, "alone"},
      {{{"OMPI_COMM_WORLD_RANK", "2"},
        {"OMPI_COMM_WORLD_SIZE", "4"},
        {"SLURM_STEP_NUM_TASKS", "1"},
        {"SLURM_PROCID", "0"}},
       "2/4"},
      {{{"OMPI_COMM_WORLD_RANK", "0"}, {"OMPI_COMM_WORLD_SIZE", "1"}, {"PMIX_RANK", "0"}}, "alone"},
      {{{"SLURM_PROCID", "3"}, {"SLURM_STEP_NUM_TASKS", "8"}}, "3/8"},
      {{{"SLURM_PROCID", "0"}, {"SLURM_NTASKS", "8"}}, "alone"},
      {{{"PMIX_RANK", "5"}}, "5/0"},
      {{{"PMIX_RANK", "5"}, {"HULLFIT_MPI", "off"}}, "alone"}};
  for (const auto& [variables, expected] : cases) {
    for (const auto& [name, value] : variables) setenv(name.c_str(), value.c_str(), 1);
    const std::optional<Launch> launch = find_launch();
    EXPECT_EQ(launch ? std::to_string(launch->rank) + "/" + std::to_string(launch->size) : "alone", expected);
    for (const auto& [name, value] : variables) unsetenv(name.c_str());
  }
}

TEST(Launcher, SplitsCoresAmongTheRanksThatShareThem) {
  const std::vector<int> four{0, 1, 2, 3};
  EXPECT_THAT(share_cores({{"a", four}, {"a", four}, {"b", four}, {"c", {0}}, {"c", {0}}, {"c", {0}}, {"c", {1, 2}}}),
              testing::ElementsAre(2, 2, 4, 1, 1, 1, 2));
}

}  // namespace
}  // namespace hullfit
