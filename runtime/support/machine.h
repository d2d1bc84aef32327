#pragma once

#include <cstddef>
#include <optional>
#include <string>

// How much of the machine this process may use. Containers and batch systems allow less than there is.

namespace hullfit {

/// The tightest limits among the control groups that a process is in and their ancestors, of version 1 or 2.
struct GroupLimits {
  std::optional<double> bytes;
  std::optional<double> cores;  ///< Seconds of CPU time for each second.
};

/// Reads proc/self/cgroup and sys/fs/cgroup below this folder. What cannot be read is no limit.
GroupLimits read_group_limits(const std::string& root = "/");

/// Half of the bytes that the machine, the control groups, `ulimit -v` and `ulimit -d` all allow.
std::size_t default_memory_limit();

/// The threads that the affinity mask, a CPU quota and the address space all allow; at least 1.
int usable_cores();

}  // namespace hullfit
