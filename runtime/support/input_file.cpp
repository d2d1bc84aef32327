#include "runtime/support/input_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <vector>

#include "runtime/support/descriptor.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kChunkBytes = 1 << 16;
constexpr std::size_t kMostBytesPerCharacter = 4;   // the limit on lines is meant for decoded text
constexpr std::size_t kMostDeviceBytes = 64 << 20;  // more than anyone types

[[noreturn]] void fail(const std::string& name, const std::string& cause) {
  throw InputError(terminal_safe(fmt::format("cannot read {}: {}", name, cause)));
}

std::string explain_missing(const std::filesystem::path& path) {
  constexpr std::size_t kMostCandidates = 10'000;
  std::error_code error;
  std::filesystem::directory_iterator entry(path.has_parent_path() ? path.parent_path() : ".", error);
  if (error) return fmt::format("there is no folder '{}'", path.parent_path().string());
  std::vector<std::string> names;
  for (; entry != end(entry) && names.size() < kMostCandidates; entry.increment(error)) {
    if (entry->path().filename() != path.filename()) names.push_back(entry->path().filename());
  }
  return "there is no such file" + did_you_mean(path.filename().string(), names);
}

std::string read_all(int descriptor, const std::string& name, const ReadLimits& limits) {
  const std::string too_large = "it is larger than the limit of " + describe_size(limits.bytes);
  std::string bytes;
  struct stat status{};
  if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
    if (std::cmp_greater(status.st_size, limits.bytes)) fail(name, too_large);
    bytes.reserve(status.st_size);
  }
  std::vector<char> buffer(kChunkBytes);
  for (std::size_t unbroken = 0;;) {
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count == 0) return bytes;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail(name, errno == EISDIR ? "it is a folder, not a file" : std::strerror(errno));
    const std::string_view chunk(buffer.data(), count);
    if (bytes.size() + chunk.size() > limits.bytes) fail(name, too_large);
    if (S_ISCHR(status.st_mode) && bytes.size() > kMostDeviceBytes) fail(name, "it is an endless device, not a file");
    unbroken = chunk.find_first_of("\n\r") == std::string_view::npos ? unbroken + chunk.size() : 0;
    if (unbroken / kMostBytesPerCharacter > limits.line_bytes) {
      fail(name, "it has a line longer than the limit of " + describe_size(limits.line_bytes) + "; is it a text file?");
    }
    bytes += chunk;
  }
}

}  // namespace

std::string read_file(const std::string& path, const ReadLimits& limits) {
  const std::string name = "'" + path + "'";
  if (path.empty() || path.find('\0') != std::string::npos) fail(name, "that is not a file name");
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) fail(name, errno == ENOENT ? explain_missing(path) : std::strerror(errno));
  return read_all(file.number(), name, limits);
}

std::string read_standard_input(const ReadLimits& limits) { return read_all(STDIN_FILENO, "standard input", limits); }

std::string describe_size(std::size_t bytes) {
  constexpr std::array kUnits{"bytes", "KiB", "MiB", "GiB"};
  std::size_t unit = 0;
  for (; bytes != 0 && bytes % 1024 == 0 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{} {}", bytes, kUnits[unit]);
}

}  // namespace hullfit
