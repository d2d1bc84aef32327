#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit {

/// A temporary folder, and the system's tools that work in it. Every function throws `InputError`.
class Workshop {
 public:
  Workshop();
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ~Workshop();

  std::string path(const std::string& name) const { return folder_ / name; }
  /// Writes a file, and returns its path.
  std::string put(const std::string& name, std::string_view bytes) const;

  /// Runs $CXX, or else the first of c++, g++ and clang++ that is installed.
  void run_compiler(const std::vector<std::string>& arguments) const;

  /// The shared libraries that a program or library loads, directly or not, without those of the C library.
  std::vector<std::filesystem::path> libraries_of(const std::string& binary) const;

 private:
  /// What the command printed, or nothing if there is no such program.
  std::optional<std::string> run(std::vector<std::string> command) const;

  std::filesystem::path folder_;
};

/// All the bytes of a program, a library or a file of the runtime.
std::string read_whole(const std::filesystem::path& path);

}  // namespace hullfit
