#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/runs/link.h"

namespace hullfit {

/// This process's place among those that `mpirun` or `srun` started.
struct Launch {
  int rank = 0;
  int size = 0;  ///< 0 if the launcher does not say.
};

/// Read from the environment. None for a process that is on its own, or when HULLFIT_MPI is "off".
std::optional<Launch> find_launch();

/// Whether this process is one of the ranks other than 0, which print nothing and touch no file.
bool is_helper_rank();

/// Loads the MPI module and joins the other ranks. Throws `InputError`.
std::unique_ptr<Link> open_link(const Launch& launch);

/// Where a process runs, and what it was asked to do.
struct Seat {
  std::string host;
  std::vector<int> cores;  ///< Those that it may use.
  std::string arguments;
};

Seat own_seat();

/// For each seat, its share of the cores, where a core is split evenly among the processes that may use it; at least 1.
std::vector<int> share_cores(const std::vector<Seat>& seats);

}  // namespace hullfit
