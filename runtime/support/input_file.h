#pragma once

#include <cstddef>
#include <limits>
#include <string>

namespace hullfit {

struct ReadLimits {
  std::size_t bytes = 0;
  /// Checked only roughly, so that an endless stream or a huge file that is not text is refused early.
  std::size_t line_bytes = std::numeric_limits<std::size_t>::max();
};

/// All the bytes of a file or pipe. Throws `InputError`, naming the path and the cause.
std::string read_file(const std::string& path, const ReadLimits& limits);
std::string read_standard_input(const ReadLimits& limits);

/// "512 bytes", "16 MiB": the largest unit that divides the size.
std::string describe_size(std::size_t bytes);

}  // namespace hullfit
