#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "runtime/runs/checkpoint_file.h"
#include "runtime/runs/notices.h"

namespace hullfit {

/// What a checkpoint is of: names such as "model" or "--tolerance", with values. Neither holds a tab or a line feed.
using Identity = std::map<std::string, std::string>;

struct CheckpointOptions {
  std::string path;
  double seconds = 2;                            ///< Between saves.
  const std::atomic<bool>* interrupt = nullptr;  ///< Once it is set, saves are not put off.
  Notices notices;
};

/// Packed outcomes by the keys of their tasks, in a checkpoint file. A thread of its own saves new ones at intervals.
class OutcomeStore {
 public:
  using Key = std::array<std::uint8_t, 16>;

  /// Throws `InputError` if the file is damaged or has another identity. Only outcomes of this edition are found.
  OutcomeStore(CheckpointOptions options, const Identity& identity, std::string edition);
  /// Saves what is left.
  ~OutcomeStore();

  /// How many outcomes the file had when it was opened, of this edition and of others.
  std::size_t usable_count() const { return index_.size(); }
  std::size_t foreign_count() const { return foreign_count_; }

  /// Looks among the outcomes that the file had when it was opened. Thread-safe, like `add`.
  std::optional<std::string> find(const Key& key) const;
  void add(const Key& key, std::string_view outcome);

 private:
  struct Entry {
    Key key;
    std::uint64_t offset;
    std::uint64_t size;
  };

  void index_block(std::string_view block, std::uint64_t offset);
  void keep_saving();
  void save(std::string_view entries);

  CheckpointOptions options_;
  std::string edition_;
  std::vector<Entry> index_;  // sorted by key
  std::size_t foreign_count_ = 0;
  std::optional<CheckpointFile> file_;
  bool has_warned_ = false;

  std::mutex mutex_;  // for the next two
  std::string unsaved_;
  bool is_closing_ = false;
  std::condition_variable closing_;
  std::thread saver_;
};

}  // namespace hullfit
