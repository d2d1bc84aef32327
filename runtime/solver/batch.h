#pragma once

#include <string>
#include <vector>

#include "runtime/command/solve.h"
#include "runtime/solver/linked_model.h"

namespace hullfit {

struct BatchOptions {
  std::vector<std::string> files;
  std::string block;        ///< The data block that they fill; empty if only one can be meant.
  std::string table = "-";  ///< Where the table goes.
};

/// Deals the files to the threads and ranks, and writes a CSV table with a row for each file and cluster. A file that
/// fails gets a row that says why. In the path of the checkpoint and of each output, "{}" stands for the file's name
/// without its extension.
///
/// The exit code is the gravest of the files': an error, then a stop, then an empty answer.
ExitCode run_batch(const LinkedModel& linked, const BatchOptions& batch, SolveOptions options, Leader* leader);

/// The `JobFunction` of a batch.
std::string fit_file(const CompiledModel& model, std::string_view request, const SearchOptions& means);

}  // namespace hullfit
