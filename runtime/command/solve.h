#pragma once

#include <functional>
#include <set>

#include "runtime/analysis/result.h"
#include "runtime/command/program.h"
#include "runtime/command/solve_options.h"
#include "runtime/runs/helper.h"

namespace hullfit {

/// Obtains the model, analyses it, and writes the report and the files asked for.
/// Under MPI, the ranks other than 0 only help with the search, and get their model from `recompile`. A program whose
/// `compile` reads no file needs none.
ExitCode run_solve(const std::function<CompiledModel()>& compile, SolveOptions options,
                   const Recompile& recompile = {});

// The parts of `run_solve`, for a command that does several analyses of one model.

/// Calls `lead` on rank 0, or with no leader in a lone process. Other ranks help until it returns.
ExitCode run_on_ranks(const SolveOptions& options, const Skills& skills, const std::function<ExitCode(Leader*)>& lead);
/// With the progress bar and the checkpoint that the options ask for. A checkpoint is good for one set of data.
Result analyse_as_asked(const CompiledModel& model, const SolveOptions& options);
bool wants_report(const SolveOptions& options);
bool wants_progress(const SolveOptions& options);
ExitCode exit_code_of(Status status);
ExitCode gravest_of(const std::set<ExitCode>& codes);
/// To standard output, in colour if that is a terminal.
void print_report(const Result& result);
bool is_terminal(int descriptor);

}  // namespace hullfit
