#pragma once

#include <string>

#include "compiler/draft/request.h"
#include "runtime/command/solve_options.h"

namespace hullfit {

struct FitArguments {
  std::string table;
  FitRequest request;
  std::string save;  ///< Where to write the model; empty for nowhere.
};

/// Fits a formula to a table, or to each of its groups, and reports as `solve` does.
ExitCode fit_command(const FitArguments& arguments, const SolveOptions& options);

}  // namespace hullfit
