#include "runtime/command/solve_options.h"

#include <algorithm>

#include "runtime/command/option_values.h"
#include "runtime/command/outputs.h"
#include "runtime/interval/decimal.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Text = const std::string&;

template <class Value>
void assign_once(std::map<std::string, Value>& values, Text name, Value value) {
  if (!values.emplace(name, std::move(value)).second) throw InputError("'" + excerpt(name) + "' is given twice");
}

void add_search_options(CLI::App& command, SearchOptions& options) {
  add_option(command, "--tolerance", "SHARE", "How tight the limits must be, as a share of their width (default 1%)",
             [&](Text text) { options.tolerance = parse_tolerance(text); });
  add_option(command, "--effort", "FACTOR", "Scale the work after which tightening ends (default 1)",
             [&](Text text) { options.effort = parse_positive(text); });
  add_option(command, "--threads", "N", "How many cores to use (default: all)",
             [&](Text text) { options.threads = parse_thread_count(text); });
  add_option(command, "--time-limit", "SECONDS", "Stop then, with a coarser answer that still holds every solution",
             [&](Text text) { options.time_limit = parse_seconds(text); });
  add_option(command, "--memory-limit", "SIZE",
             "Stop likewise at this size, such as 4G (default: half of what is allowed)",
             [&](Text text) { options.memory_limit = parse_size(text); });
}

void add_checkpoint_options(CLI::App& command, SolveOptions& options) {
  add_option(command, "--checkpoint", "FILE", "Save the search there as it goes, and resume from there",
             [&](Text path) {
               if (path.empty() || path == "-") throw InputError("give the name of a file");
               options.checkpoint = path;
             });
  add_option(command, "--checkpoint-every", "SECONDS", "How often to save (default 2)",
             [&](Text text) { options.checkpoint_seconds = parse_seconds(text); });
  require_with(command, "--checkpoint-every", "--checkpoint");
}

void add_output_options(CLI::App& command, Outputs& outputs) {
  for (const OutputFormat& format : output_formats()) {
    const std::string help = std::string(format.help) + (format.is_folder() ? "" : "; - is standard output");
    add_option(command, std::string("--") + format.name, format.is_folder() ? "DIR" : "FILE", help, [&](Text path) {
      const auto to_standard_output = [](const auto& output) { return output.second == "-"; };
      if (path == "-" && std::ranges::any_of(outputs, to_standard_output)) {
        throw InputError("only one output can go to standard output");
      }
      outputs[format.name] = path;
    });
  }
}

}  // namespace

void add_constant_options(CLI::App& command, AnalysisOptions& options) {
  add_repeatable_option(command, "--set", "NAME=VALUE", "Give a const another value", [&](Text text) {
    const auto [name, numeral] = parse_assignment(text);
    if (!enclose_decimal(numeral)) throw InputError("'" + excerpt(numeral) + "' is not a number");
    assign_once(options.constants, name, numeral);
  });
}

void add_input_options(CLI::App& command, AnalysisOptions& options) {
  const std::string help = "Read a data block from another file; - is standard input";
  add_repeatable_option(command, "--data", "NAME=FILE", help, [&](Text text) {
    const auto [name, path] = parse_assignment(text);
    assign_once(options.data, name, source_from_argument(path));
  });
  add_constant_options(command, options);
}

void add_vector_width_option(CLI::App& command, VectorWidth& width) {
  add_option(command, "--vector-width", "WIDTH", "avx512, avx2 or portable (default: this CPU's widest)",
             [&](Text text) { width = parse_vector_width(text); });
}

void add_running_options(CLI::App& command, SolveOptions& options) {
  add_search_options(command, options.analysis.search);
  add_vector_width_option(command, options.analysis.vector_width);
  add_flag(command, "-q,--quiet", "Show no progress, and no report if a file is written",
           [&] { options.quiet = true; });
}

void add_solve_options(CLI::App& command, SolveOptions& options) {
  add_input_options(command, options.analysis);
  add_repeatable_option(command, "--predict", "X=FIRST:LAST:COUNT",
                        "Give the curve's guaranteed band at these values of X",
                        [&](Text text) { options.analysis.predict.push_back(parse_prediction_axis(text)); });
  add_flag(command, "--inner-box", "Give tolerances: a large box all of whose points are proved solutions",
           [&] { options.analysis.inner_box = true; });
  add_output_options(command, options.outputs);
  require_with(command, "--predictions", "--predict");
  add_checkpoint_options(command, options);
  add_running_options(command, options);
}

}  // namespace hullfit
