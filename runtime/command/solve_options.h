#pragma once

#include <map>
#include <string>

#include "runtime/analysis/options.h"
#include "runtime/command/program.h"

namespace hullfit {

/// What the command line asks of `hullfit solve` or of a stand-alone solver.
struct SolveOptions {
  AnalysisOptions analysis{.vector_width = widest_vector_width()};
  /// By the name of a format in `output_formats`: the file to write, or "-" for standard output.
  std::map<std::string, std::string> outputs;
  bool quiet = false;
  std::string checkpoint;  ///< Empty for none.
  double checkpoint_seconds = 2;
  bool is_one_of_many = false;  ///< Other analyses share the terminal, so this one shows no progress.
};

// These declare options on a command; parsing it fills in `options`, which must outlive the parse.

/// --set
void add_constant_options(CLI::App& command, AnalysisOptions& options);
/// --data and --set
void add_input_options(CLI::App& command, AnalysisOptions& options);
/// --vector-width
void add_vector_width_option(CLI::App& command, VectorWidth& width);
/// The search's accuracy and limits, --vector-width and --quiet
void add_running_options(CLI::App& command, SolveOptions& options);
/// All of the above, the checkpoint and the outputs.
void add_solve_options(CLI::App& command, SolveOptions& options);

}  // namespace hullfit
