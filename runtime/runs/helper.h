#pragma once

#include <functional>
#include <vector>

#include "runtime/model/compiled_model.h"
#include "runtime/runs/link.h"

namespace hullfit {

/// Compiles a model from its text and then that of its imports.
using Recompile = std::function<CompiledModel(const std::vector<SourceFile>&)>;

/// Runs the tasks that the `Leader` on rank 0 sends, until it says to quit. Any error is passed to the leader.
/// With 0 `threads`, uses this rank's share of the cores.
void help_leader(Link& link, const Recompile& recompile, int threads);

}  // namespace hullfit
