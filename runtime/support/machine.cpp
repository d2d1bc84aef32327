#include "runtime/support/machine.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <vector>

namespace hullfit {
namespace {

/// A thread's stack and its own heap take this much address space, however little of it they use.
constexpr double kAddressesPerThread = 72 << 20;
/// Arrays that grow by doubling reserve this much more address space than the memory that they fill.
constexpr double kAddressesPerByte = 2.5;

/// The numbers that a file starts with. The word "max", which stands for no limit, ends them.
std::vector<double> numbers_in(const std::string& path) {
  std::vector<double> numbers;
  std::ifstream file(path);
  for (long long number = 0; file >> number && number >= 0;) numbers.push_back(static_cast<double>(number));
  return numbers;
}

void tighten(std::optional<double>& limit, double value) { limit = std::min(limit.value_or(value), value); }

void read_group(const std::string& folder, GroupLimits& limits) {
  for (const char* name : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"}) {
    for (const double bytes : numbers_in(folder + name)) tighten(limits.bytes, bytes);
  }
  std::vector<double> quota_and_period;
  for (const char* name : {"/cpu.max", "/cpu.cfs_quota_us", "/cpu.cfs_period_us"}) {
    for (const double time : numbers_in(folder + name)) quota_and_period.push_back(time);
  }
  if (quota_and_period.size() == 2) tighten(limits.cores, quota_and_period[0] / quota_and_period[1]);
}

/// What `ulimit -v` and `ulimit -d` leave, beside the program and its libraries.
double free_addresses() {
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [resource, field] : {std::pair{RLIMIT_AS, 0U}, std::pair{RLIMIT_DATA, 5U}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const std::vector<double> pages = numbers_in("/proc/self/statm");
    const double used = field < pages.size() ? pages[field] * static_cast<double>(sysconf(_SC_PAGESIZE)) : 0;
    least = std::min(least, std::max(0.0, static_cast<double>(limit.rlim_cur) - used));
  }
  return least;
}

struct Allowance {
  double bytes;
  double cores;
};

/// Taken once: later, the addresses that a search has taken and given back would count as used.
const Allowance& allowance() {
  static const Allowance kAllowance = [] {
    const GroupLimits group = read_group_limits();
    const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    const double addresses = free_addresses();
    const double affordable_threads = 1 + std::floor(addresses / 4 / kAddressesPerThread);
    return Allowance{std::min({physical, group.bytes.value_or(physical), addresses / kAddressesPerByte}),
                     std::min(std::ceil(group.cores.value_or(affordable_threads)), affordable_threads)};
  }();
  return kAllowance;
}

}  // namespace

GroupLimits read_group_limits(const std::string& root) {
  GroupLimits limits;
  std::ifstream groups(root + "/proc/self/cgroup");
  // "4:cpu,cpuacct:/job/step", or "0::/job/step" in version 2. A container may see only the top of that path.
  for (std::string number, controllers, path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    const bool has_cpu = (controllers + ',').find("cpu,") != std::string::npos;
    if (!controllers.empty() && controllers != "memory" && !has_cpu) continue;
    const std::string mount = std::string(root).append("/sys/fs/cgroup/").append(controllers);
    for (; path.size() > 1 && path[0] == '/'; path.erase(path.rfind('/'))) read_group(mount + path, limits);
    read_group(mount, limits);
  }
  return limits;
}

std::size_t default_memory_limit() { return static_cast<std::size_t>(allowance().bytes / 2); }

int usable_cores() {
  cpu_set_t mask;
  const long allowed = sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : sysconf(_SC_NPROCESSORS_ONLN);
  return static_cast<int>(std::max(1.0, std::min(static_cast<double>(allowed), allowance().cores)));
}

}  // namespace hullfit
