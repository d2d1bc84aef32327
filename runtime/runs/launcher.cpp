#include "runtime/runs/launcher.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <map>

#include "runtime/support/default_arithmetic.h"
#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/module.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

struct LauncherVariables {
  const char* rank;
  const char* size;
};

// Open MPI comes first, since it may run inside a Slurm step. SLURM_NTASKS would not do: a batch script has it too.
constexpr std::array<LauncherVariables, 4> kLaunchers{{{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                                       {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
                                                       {"PMI_RANK", "PMI_SIZE"},
                                                       {"PMIX_RANK", nullptr}}};

std::string_view variable(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? text : "";
}

std::optional<int> number_in(const char* name) {
  const std::string_view text = variable(name);
  int number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc()) return std::nullopt;
  return number;
}

}  // namespace

std::optional<Launch> find_launch() {
  if (variable("HULLFIT_MPI") == "off") return std::nullopt;
  for (const LauncherVariables& launcher : kLaunchers) {
    const std::optional<int> rank = number_in(launcher.rank);
    const std::optional<int> size = launcher.size != nullptr ? number_in(launcher.size) : 0;
    if (rank && size) return *size == 1 ? std::nullopt : std::optional(Launch{*rank, *size});
  }
  return std::nullopt;
}

bool is_helper_rank() {
  const std::optional<Launch> launch = find_launch();
  return launch && launch->rank != 0;
}

std::unique_ptr<Link> open_link(const Launch& launch) {
  const DefaultArithmetic arithmetic;  // a library that was linked with -ffast-math changes the mode as it loads
  // Open MPI's own plug-ins look for its symbols among the global ones.
  void* module = dlopen(module_path("hullfit_mpi.so").c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* entry = module != nullptr ? dlsym(module, "hullfit_open_link") : nullptr;
  if (entry == nullptr) {
    throw InputError(
        fmt::format("rank {} cannot load the MPI module ({}); it needs Open MPI, and hullfit_mpi.so next to this "
                    "program or in ../lib/hullfit",
                    launch.rank, terminal_safe(dlerror())));
  }
  std::unique_ptr<Link> link(reinterpret_cast<decltype(&hullfit_open_link)>(entry)());
  if (!link) throw InputError("this MPI library was built without support for threads");
  if (link->rank() != launch.rank || (launch.size != 0 && link->size() != launch.size)) {
    throw InputError(
        fmt::format("the launcher made this process rank {} of {}, but MPI sees rank {} of {}; use Open MPI's mpirun "
                    "or `srun --mpi=pmix`, or set HULLFIT_MPI=off for separate analyses",
                    launch.rank, launch.size, link->rank(), link->size()));
  }
  return link;
}

Seat own_seat() {
  std::array<char, HOST_NAME_MAX + 1> host{};
  gethostname(host.data(), host.size() - 1);
  Seat seat{host.data()};
  cpu_set_t cores{};
  sched_getaffinity(0, sizeof cores, &cores);
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &cores)) seat.cores.push_back(core);
  }
  seat.arguments = read_file("/proc/self/cmdline", {.bytes = 1 << 24});
  seat.arguments.erase(0, seat.arguments.find('\0'));
  return seat;
}

std::vector<int> share_cores(const std::vector<Seat>& seats) {
  std::map<std::string, std::map<int, int>> users;
  for (const Seat& seat : seats) {
    for (const int core : seat.cores) ++users[seat.host][core];
  }
  std::vector<int> shares;
  for (const Seat& seat : seats) {
    double share = 0;
    for (const int core : seat.cores) share += 1.0 / users[seat.host][core];
    shares.push_back(std::max(1, static_cast<int>(std::lround(share))));
  }
  return shares;
}

}  // namespace hullfit
