#include "runtime/runs/checkpoint.h"

#include <fmt/core.h>

#include "runtime/support/packing.h"
#include "runtime/support/sha256.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

/// Only what the user wrote counts, so that a later release, with another standard library, finds the same identity.
Identity identity_of(const Problem& problem, Identity identity) {
  const Description& model = problem.model->description;
  std::string digests;
  for (const SourceFile& source : model.sources) digests += source.is_standard ? "" : sha256(source.text);
  identity["model"] = sha256(digests);
  for (std::size_t block = 0; block < problem.data.size(); ++block) {
    identity["data " + model.data[block].name] = problem.data[block].sha256;
  }
  for (std::size_t fit = 0; fit < problem.rules.size(); ++fit) {
    const std::vector<Interval>& covariance = problem.rules[fit].covariance;
    if (!covariance.empty()) identity[fmt::format("covariance of fit {}", fit + 1)] = sha256(pack(covariance));
  }
  return identity;
}

OutcomeStore::Key key_of(const Digest& context, const Task& task) {
  OutcomeStore::Key key;
  std::copy_n(digest_of({pack(context), pack_task(task)}).begin(), key.size(), key.begin());
  return key;
}

}  // namespace

void Checkpoint::open(const Problem& problem) {
  const auto start = std::chrono::steady_clock::now();
  store_.emplace(options_, identity_of(problem, settings_), search_edition());
  const std::string path = terminal_safe(options_.path);
  if (store_->usable_count() > 0) {
    replay_start_ = start;
    options_.notices.note(
        fmt::format("resuming from '{}', which holds {} finished tasks", path, store_->usable_count()));
  } else if (store_->foreign_count() > 0) {
    options_.notices.warning(
        fmt::format("the {} tasks in '{}' were done by a version of hullfit that searches differently; they are kept "
                    "for that version, and this one does the work again",
                    store_->foreign_count(), path));
  }
}

void Checkpoint::begin(const Problem& problem) {
  if (!store_) open(problem);
  problem_ =
      digest_of({pack(digest_of_formulas(problem.model->description), pack_rules(problem)), pack_data(problem.data)});
  runner_.begin(problem);
}

std::vector<Digest> Checkpoint::contexts_of(std::span<const Task> tasks) const {
  std::vector<Digest> contexts(tasks.size());
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    const bool is_known = index > 0 && share_setting(tasks[index - 1], tasks[index]);
    contexts[index] = is_known ? contexts[index - 1] : digest_of({pack(problem_), pack_setting(tasks[index])});
  }
  return contexts;
}

void Checkpoint::run(std::span<const Task> tasks, Workers& workers, const Deliver& deliver) {
  const std::vector<Digest> contexts = contexts_of(tasks);
  std::vector<std::optional<OutcomeStore::Key>> unknown(tasks.size());
  workers.for_each(tasks.size(), [&](std::size_t index) {
    if (workers.must_stop()) return;
    const OutcomeStore::Key key = key_of(contexts[index], tasks[index]);
    if (const std::optional<std::string> saved = store_->find(key)) return deliver(index, unpack_outcome(*saved));
    unknown[index] = key;
  });

  std::vector<Task> new_tasks;
  std::vector<std::size_t> origins;
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    if (!unknown[index]) continue;
    new_tasks.push_back(tasks[index]);
    origins.push_back(index);
  }
  if (new_tasks.empty()) return;
  seconds_replayed_ = seconds_replaying();
  replay_start_.reset();
  runner_.run(new_tasks, workers, [&](std::size_t index, TaskOutcome outcome) {
    if (!outcome.is_cut_short) store_->add(*unknown[origins[index]], pack_outcome(outcome));
    deliver(origins[index], std::move(outcome));
  });
}

double Checkpoint::seconds_replaying() const {
  if (!replay_start_) return seconds_replayed_;
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - *replay_start_).count();
}

}  // namespace hullfit
