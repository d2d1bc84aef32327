#include "runtime/runs/outcome_store.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/support/error.h"
#include "runtime/support/packing.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

/// So many bytes are saved without waiting for the interval to end.
constexpr std::size_t kLargeBlock = 32 << 20;
constexpr double kLongestNap = 0.05;  // seconds

std::string text_of(const Identity& identity) {
  std::string text;
  for (const auto& [name, value] : identity) text += fmt::format("{}\t{}\n", name, value);
  return text;
}

Identity identity_in(std::string_view text) {
  Identity identity;
  const auto take_until = [&](char end) {
    const std::string_view word = text.substr(0, text.find(end));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    return word;
  };
  while (!text.empty()) {
    const std::string_view name = take_until('\t');
    identity.emplace(name, take_until('\n'));
  }
  return identity;
}

void check_identity(const std::string& path, Identity saved, Identity wanted) {
  if (saved["model"] != wanted["model"])
    refuse_checkpoint(path, "it belongs to another model, or the model was edited");
  for (const auto& [name, value] : saved) wanted.try_emplace(name);
  for (const auto& [name, value] : wanted) {
    if (saved[name] == value) continue;
    if (!name.starts_with("--")) refuse_checkpoint(path, fmt::format("the {} has changed since", excerpt(name)));
    const auto shown = [](const std::string& text) { return text.empty() ? "not given" : excerpt(text); };
    refuse_checkpoint(path,
                      fmt::format("{} was {} then, and is {} now", excerpt(name), shown(saved[name]), shown(value)));
  }
}

}  // namespace

OutcomeStore::OutcomeStore(CheckpointOptions options, const Identity& identity, std::string edition)
    : options_(std::move(options)), edition_(std::move(edition)) {
  bool is_first = true;
  file_.emplace(options_.path, text_of(identity), [&](std::string_view block, std::uint64_t offset) {
    if (std::exchange(is_first, false)) return check_identity(options_.path, identity_in(block), identity);
    try {
      index_block(block, offset);
    } catch (const UnpackError&) {
      refuse_checkpoint(options_.path, "it is damaged: a block ends within an entry");
    }
  });
  std::ranges::sort(index_, {}, &Entry::key);
  saver_ = std::thread([this] { keep_saving(); });
}

OutcomeStore::~OutcomeStore() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  closing_.notify_one();
  saver_.join();
}

void OutcomeStore::index_block(std::string_view block, std::uint64_t offset) {
  Unpacker in(block);
  const bool is_usable = in.next<std::string_view>() == edition_;
  while (!in.is_done()) {
    const auto key = in.next<Key>();
    const auto outcome = in.next<std::string_view>();
    if (is_usable) {
      index_.push_back({key, offset + (outcome.data() - block.data()), outcome.size()});
    } else {
      ++foreign_count_;
    }
  }
}

std::optional<std::string> OutcomeStore::find(const Key& key) const {
  const auto entry = std::ranges::lower_bound(index_, key, {}, &Entry::key);
  if (entry == index_.end() || entry->key != key) return std::nullopt;
  return file_->read(entry->offset, entry->size);
}

void OutcomeStore::add(const Key& key, std::string_view outcome) {
  const std::string entry = pack(key, outcome);
  const std::lock_guard lock(mutex_);
  unsaved_ += entry;
}

void OutcomeStore::keep_saving() {
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  const Seconds interval(options_.seconds);
  const Seconds nap(std::clamp(options_.seconds, 1e-3, kLongestNap));
  Clock::time_point last_save = Clock::now();
  for (bool is_last = false; !is_last;) {
    std::unique_lock lock(mutex_);
    is_last = closing_.wait_for(lock, nap, [this] { return is_closing_; });
    const bool is_urgent = is_last || (options_.interrupt != nullptr && *options_.interrupt);
    const bool is_due = is_urgent || unsaved_.size() >= kLargeBlock || Clock::now() - last_save >= interval;
    if (!is_due || unsaved_.empty()) continue;
    const std::string entries = std::exchange(unsaved_, {});
    lock.unlock();
    save(entries);
    last_save = Clock::now();
  }
}

// A full disk must not cost the answer that the run may yet reach.
void OutcomeStore::save(std::string_view entries) {
  try {
    file_->append(pack(edition_).append(entries));
  } catch (const std::exception& error) {
    if (std::exchange(has_warned_, true)) return;
    options_.notices.warning(fmt::format("{}; the search goes on, and the file keeps its last save", error.what()));
  }
}

}  // namespace hullfit
