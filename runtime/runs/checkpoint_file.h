#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "runtime/support/descriptor.h"

namespace hullfit {

/// A header and a growing list of checksummed blocks, as laid out in docs/long-runs.md. A block counts from the moment
/// that the header says so, and so is added whole or not at all. Every failure throws `InputError`.
class CheckpointFile {
 public:
  /// Takes a block, and the place of its first byte in the file.
  using Visit = std::function<void(std::string_view block, std::uint64_t offset)>;

  /// Opens and locks the file, checks every byte, and shows each block to `visit`. A file that is missing or empty is
  /// first made with `first_block`; any other is left as it is.
  CheckpointFile(std::string path, std::string_view first_block, const Visit& visit);

  /// Returns once the block is on the disk. After a failure the file is as good as it was before.
  void append(std::string_view block);
  /// Thread-safe.
  std::string read(std::uint64_t offset, std::size_t size) const;

 private:
  void lock();
  std::uint64_t size() const;
  void create(std::string_view first_block);
  void read_header();
  void read_blocks(const Visit& visit) const;
  void write(std::uint64_t offset, std::string_view bytes);
  void sync(const Descriptor& written) const;
  [[noreturn]] void fail(std::string_view verb) const;

  std::string path_;
  Descriptor file_;
  std::uint64_t length_ = 0;  // by the header
};

/// Throws the `InputError` that tells the user why a checkpoint cannot be resumed, and what to do.
[[noreturn]] void refuse_checkpoint(const std::string& path, std::string_view cause);

}  // namespace hullfit
