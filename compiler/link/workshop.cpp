#include "compiler/link/workshop.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <iterator>
#include <sstream>

#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

using Words = std::vector<std::string>;

/// These belong to the target machine's own loader, and must come from there.
constexpr std::array kPartsOfLibc{"libc.so",       "libm.so",  "libmvec.so", "libdl.so",
                                  "libpthread.so", "librt.so", "ld-linux"};

std::vector<Words> compiler_candidates() {
  const char* chosen = std::getenv("CXX");
  std::istringstream text(chosen == nullptr ? "" : chosen);
  const Words words{std::istream_iterator<std::string>(text), {}};
  if (!words.empty()) return {words};
  return {{"c++"}, {"g++"}, {"clang++"}};
}

/// Returns 0 or the cause of failure, as in `errno`.
int start(Words& command, const std::string& log, pid_t& process) {
  std::vector<char*> arguments(command.size() + 1);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  const int error = posix_spawnp(&process, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

Workshop::Workshop() {
  const char* chosen = std::getenv("TMPDIR");
  const fs::path parent = fs::absolute(chosen != nullptr && *chosen != '\0' ? chosen : "/tmp");
  std::string name = parent / "hullfit-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw InputError(fmt::format("cannot make a temporary folder in '{}' ({}); set TMPDIR to another",
                                 terminal_safe(parent.string()), std::strerror(errno)));
  }
  folder_ = name;
}

Workshop::~Workshop() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Workshop::put(const std::string& name, std::string_view bytes) const {
  if (!(std::ofstream(path(name), std::ios::binary) << bytes << std::flush)) {
    throw InputError(fmt::format("cannot write '{}': {}", terminal_safe(path(name)), std::strerror(errno)));
  }
  return path(name);
}

void Workshop::run_compiler(const Words& arguments) const {
  const std::vector<Words> candidates = compiler_candidates();
  for (Words command : candidates) {
    command.insert(command.end(), arguments.begin(), arguments.end());
    if (run(std::move(command))) return;
  }
  throw InputError(
      fmt::format("linking a solver needs a C++ compiler, and '{}' was not found; install g++, or name another in CXX",
                  excerpt(candidates.front().front())));
}

std::vector<fs::path> Workshop::libraries_of(const std::string& binary) const {
  const std::optional<std::string> listing = run({"ldd", binary});
  if (!listing) throw InputError("--with-libraries needs the program ldd, which was not found");
  std::vector<fs::path> libraries;
  std::istringstream lines(*listing);
  // "libtbb.so.12 => /lib/libtbb.so.12 (0x7f08c9d4f000)"; a library that is not installed has no path.
  for (std::string line; std::getline(lines, line);) {
    const std::size_t arrow = line.find(" => /");
    if (arrow == std::string::npos) continue;
    const fs::path library = line.substr(0, line.rfind(" (")).substr(arrow + std::strlen(" => "));
    const auto names_it = [&](const char* part) { return library.filename().string().starts_with(part); };
    if (std::ranges::none_of(kPartsOfLibc, names_it)) libraries.push_back(library);
  }
  return libraries;
}

std::optional<std::string> Workshop::run(Words command) const {
  const std::string log = path("log");
  const std::string name = terminal_safe(command.front());
  pid_t process = 0;
  const int error = start(command, log, process);
  if (error == ENOENT) return std::nullopt;
  if (error != 0) throw InputError(fmt::format("cannot run '{}': {}", name, std::strerror(error)));
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  std::string output = read_whole(log);
  if (status != 0) throw InputError(fmt::format("cannot link the solver, because '{}' failed\n{}", name, output));
  return output;
}

std::string read_whole(const fs::path& path) { return read_file(path, {std::size_t{1} << 30}); }

}  // namespace hullfit
