#include "runtime/support/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <optional>

#include "runtime/support/error.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBufferBytes = 1 << 16;

[[noreturn]] void fail(const std::string& path, int error) {
  std::string cause = std::strerror(error);
  if (error == ENOSPC || error == EDQUOT) cause = "the disk is full (no space left on device)";
  if (error == EISDIR) cause = "it is a folder; give the name of a file";
  if (error == ENOENT) cause = path.empty() ? "the file name is empty" : "its folder does not exist";
  throw InputError(terminal_safe(fmt::format("cannot write '{}': {}", path, cause)));
}

struct Destination {
  enum class Kind : char { Replaceable, Stream, Device, Other };

  Kind kind = Kind::Replaceable;
  int stream = -1;  // for `Stream`, the descriptor that is already open
  fs::path target;
};

std::optional<int> standard_stream(const struct stat& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat open{};
    if (fstat(stream, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino) return stream;
  }
  return std::nullopt;
}

Destination follow_links(const std::string& path) {
  fs::path target = path;
  std::error_code error;
  while (fs::is_symlink(target, error)) {
    // A link such as /dev/fd/3 stands for an open file, which renaming would not reach.
    if (fs::canonical(target.parent_path(), error).string().starts_with("/proc/")) return {Destination::Kind::Other};
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return {Destination::Kind::Replaceable, -1, target};
}

Destination classify(const std::string& path) {
  if (path == "-") return {Destination::Kind::Stream, STDOUT_FILENO};
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) {
    if (errno != ENOENT || path.empty() || path.ends_with('/')) fail(path, errno);
    return follow_links(path);
  }
  if (S_ISDIR(status.st_mode)) fail(path, EISDIR);
  if (const auto stream = standard_stream(status)) return {Destination::Kind::Stream, *stream};
  if (access(path.c_str(), W_OK) != 0) fail(path, errno);
  if (S_ISREG(status.st_mode)) return follow_links(path);
  return {S_ISCHR(status.st_mode) ? Destination::Kind::Device : Destination::Kind::Other};
}

}  // namespace

OutputFile::OutputFile(std::string path, Mode mode) : path_(std::move(path)) {
  const Destination destination = classify(path_);
  if (destination.kind == Destination::Kind::Replaceable) {
    target_ = destination.target;
    open_temporary(mode);
  } else if (destination.kind == Destination::Kind::Stream) {
    std::fflush(nullptr);  // what was printed earlier comes first
    file_ = Descriptor(dup(destination.stream));
  } else {
    file_ = Descriptor(open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  }
  if (!file_.is_open()) fail(path_, errno);
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::open_temporary(Mode mode) {
  const mode_t permissions = mode == Mode::Executable ? 0777 : 0666;
  for (int attempt = 0; !file_.is_open(); ++attempt) {
    temporary_ = fs::path(target_).replace_filename(fmt::format(".hullfit-{}-{}.tmp", getpid(), attempt));
    file_ = Descriptor(open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, permissions));
    if (!file_.is_open() && errno != EEXIST) fail(path_, errno);
  }
  struct stat old{};
  if (mode == Mode::Data && stat(target_.c_str(), &old) == 0) fchmod(file_.number(), old.st_mode & 0777);
}

void OutputFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(file_.number(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail(path_, errno);
    if (count > 0) bytes.remove_prefix(count);
  }
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() <= kBufferBytes) {
    buffer_ += bytes;
    return;
  }
  write_through(buffer_);
  buffer_.clear();
  write_through(bytes);
}

void OutputFile::flush() {
  write_through(std::exchange(buffer_, {}));
  if (!temporary_.empty() && fdatasync(file_.number()) != 0 && errno != EINVAL) fail(path_, errno);
}

void OutputFile::commit() {
  flush();
  if (!file_.close()) fail(path_, errno);
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) fail(path_, errno);
  temporary_.clear();
}

void write_file(const std::string& path, std::string_view bytes, OutputFile::Mode mode) {
  OutputFile file(path, mode);
  file.write(bytes);
  file.commit();
}

void check_writable(const std::string& path) {
  // A pipe is not opened: that would wait for its reader, and then show it an end of file.
  const Destination::Kind kind = classify(path).kind;
  if (kind == Destination::Kind::Replaceable) {
    OutputFile(path).write(std::string(kBufferBytes + 1, ' '));
  } else if (kind == Destination::Kind::Device) {
    const Descriptor device(open(path.c_str(), O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    if (!device.is_open() || write(device.number(), "", 0) < 0) fail(path, errno);
  }
}

}  // namespace hullfit
