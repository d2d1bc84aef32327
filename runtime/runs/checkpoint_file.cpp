#include "runtime/runs/checkpoint_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "runtime/support/error.h"
#include "runtime/support/packing.h"
#include "runtime/support/sha256.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::string_view kSignature{"hullfit checkpoint\n\0", 20};
constexpr std::uint32_t kFormat = 1;
constexpr std::uint64_t kHeaderSize = 64;
constexpr std::uint64_t kBlockHeadSize = 40;

std::string header_for(std::uint64_t length, std::uint32_t format = kFormat) {
  const std::string fields = std::string(kSignature) + pack(format, length);
  return fields + pack(digest_of({fields}));
}

std::string head_of(std::string_view block) { return pack(block.size(), digest_of({block})); }

}  // namespace

void refuse_checkpoint(const std::string& path, std::string_view cause) {
  throw InputError(fmt::format("cannot resume from the checkpoint '{}': {}. To start afresh, name another file",
                               terminal_safe(path), cause));
}

CheckpointFile::CheckpointFile(std::string path, std::string_view first_block, const Visit& visit)
    : path_(std::move(path)) {
  struct stat status{};
  if (stat(path_.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    refuse_checkpoint(path_, "it is not an ordinary file");
  }
  file_ = Descriptor(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!file_.is_open()) fail("open");
  lock();
  if (size() == 0) create(first_block);
  read_header();
  read_blocks(visit);
}

std::uint64_t CheckpointFile::size() const {
  struct stat status{};
  if (fstat(file_.number(), &status) != 0) fail("read");
  return status.st_size;
}

// In place: a file that was renamed over this one would not be the one that is locked.
void CheckpointFile::create(std::string_view first_block) {
  const std::string blocks = head_of(first_block).append(first_block);
  try {
    write(0, header_for(kHeaderSize + blocks.size()) + blocks);
    sync(file_);
  } catch (const InputError&) {
    if (ftruncate(file_.number(), 0) != 0) fail("save");
    throw;
  }
  // The file's name is in its folder, and a power cut could lose that. A folder need not be readable.
  std::error_code ignored;
  const Descriptor folder(open(std::filesystem::canonical(path_, ignored).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.is_open()) sync(folder);
}

void CheckpointFile::lock() {
  // Some cluster file systems have no locks, which is no reason to refuse the run.
  if (flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse_checkpoint(path_, "another run is using it");
  }
}

void CheckpointFile::read_header() {
  const std::uint64_t size = this->size();
  const std::string header = read(0, std::min(size, kHeaderSize));
  if (!kSignature.starts_with(header.substr(0, kSignature.size()))) {
    refuse_checkpoint(path_, "it is not a hullfit checkpoint, or its start is damaged");
  }
  if (size < kHeaderSize) refuse_checkpoint(path_, "it is damaged: it ends within its header");
  std::uint32_t format = 0;
  Unpacker{std::string_view(header).substr(kSignature.size())}(format, length_);
  if (header != header_for(length_, format) || length_ <= kHeaderSize) {
    refuse_checkpoint(path_, "it is damaged: its header fails its checksum");
  }
  if (format != kFormat) {
    refuse_checkpoint(path_, fmt::format("it has format {}, which needs a later version of hullfit", format));
  }
  if (size < length_) refuse_checkpoint(path_, fmt::format("it is damaged: it has {} of its {} bytes", size, length_));
}

void CheckpointFile::read_blocks(const Visit& visit) const {
  for (std::uint64_t offset = kHeaderSize; offset < length_;) {
    const auto require = [&](bool holds) {
      if (!holds)
        refuse_checkpoint(path_, fmt::format("it is damaged: the block at byte {} fails its checksum", offset));
    };
    const std::uint64_t start = offset + kBlockHeadSize;
    require(start <= length_);
    const std::string head = read(offset, kBlockHeadSize);
    const auto size = Unpacker(head).next<std::uint64_t>();
    require(size <= length_ - start);
    const std::string block = read(start, size);
    require(head == head_of(block));
    visit(block, start);
    offset = start + size;
  }
}

std::string CheckpointFile::read(std::uint64_t offset, std::size_t size) const {
  std::string bytes(size, '\0');
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = pread(file_.number(), &bytes[done], size - done, static_cast<off_t>(offset + done));
    if (count == 0) refuse_checkpoint(path_, "it was cut short while in use");
    if (count < 0 && errno != EINTR) fail("read");
    if (count > 0) done += count;
  }
  return bytes;
}

void CheckpointFile::append(std::string_view block) {
  const std::uint64_t length = length_ + kBlockHeadSize + block.size();
  write(length_, head_of(block));
  write(length_ + kBlockHeadSize, block);
  if (ftruncate(file_.number(), static_cast<off_t>(length)) != 0) fail("save");  // drops the rest of a torn block
  sync(file_);
  // One write within one sector, which neither a signal nor a power cut divides.
  write(0, header_for(length));
  length_ = length;
  sync(file_);
}

void CheckpointFile::write(std::uint64_t offset, std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = pwrite(file_.number(), &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) fail("save");
    if (count > 0) done += count;
  }
}

void CheckpointFile::sync(const Descriptor& written) const {
  if (fdatasync(written.number()) != 0 && errno != EINVAL) fail("save");
}

void CheckpointFile::fail(std::string_view verb) const {
  const char* cause = std::strerror(errno);
  throw InputError(fmt::format("cannot {} the checkpoint '{}': {}", verb, terminal_safe(path_), cause));
}

}  // namespace hullfit
