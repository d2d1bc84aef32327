#pragma once

#include <functional>
#include <vector>

#include "runtime/runs/jobs.h"
#include "runtime/runs/link.h"

namespace hullfit {

/// Compiles a model from its text and then that of its imports.
using Recompile = std::function<CompiledModel(const std::vector<SourceFile>&)>;

/// What a helper needs of its command.
struct Skills {
  Recompile recompile;
  JobFunction work = nullptr;  ///< For a command that has jobs.
};

/// Runs the tasks and jobs that the `Leader` on rank 0 sends, until it says to quit. Any error is passed to the leader.
/// If `means` has 0 threads, uses this rank's share of the cores.
void help_leader(Link& link, const Skills& skills, const SearchOptions& means);

}  // namespace hullfit
