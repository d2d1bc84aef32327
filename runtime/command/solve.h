#pragma once

#include <functional>

#include "runtime/command/program.h"
#include "runtime/command/solve_options.h"

namespace hullfit {

/// Obtains the model, analyses it, and writes the report and the files asked for.
/// Under MPI, the ranks other than 0 only help with the search. They get their model from `recompile`, which is given
/// the model's text and then that of its imports; a program whose `compile` reads no file needs none.
ExitCode run_solve(const std::function<CompiledModel()>& compile, SolveOptions options,
                   const std::function<CompiledModel(const std::vector<SourceFile>&)>& recompile = {});

}  // namespace hullfit
