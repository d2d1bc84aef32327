#pragma once

#include <functional>

#include "runtime/command/program.h"
#include "runtime/command/solve_options.h"

namespace hullfit {

/// Obtains the model, analyses it, and writes the report and the files asked for.
ExitCode run_solve(const std::function<CompiledModel()>& compile, SolveOptions options);

}  // namespace hullfit
