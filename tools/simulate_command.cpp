#include "tools/simulate_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "runtime/command/interrupt.h"
#include "runtime/command/option_values.h"
#include "runtime/command/outputs.h"
#include "runtime/command/solve.h"
#include "runtime/simulation/report.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Text = const std::string&;

constexpr std::uint64_t kMostTrials = 1'000'000;
constexpr std::uint64_t kLargestSeed = 999'999'999'999'999;

void read_truth(Text text, std::map<std::string, double>& truth) {
  std::istringstream parts(text);
  for (std::string part; std::getline(parts >> std::ws, part, ',');) {
    const auto [name, value] = parse_assignment(part);
    if (!truth.emplace(name, parse_number(value)).second) throw InputError("'" + excerpt(name) + "' is given twice");
  }
}

NoiseShape parse_shape(Text text) {
  const auto* known = std::ranges::find(kNoiseShapeNames, text == "heavy-tailed" ? "heavy" : text);
  if (known == kNoiseShapeNames.end()) throw InputError("'" + excerpt(text) + "' is not normal, uniform or heavy");
  return static_cast<NoiseShape>(known - kNoiseShapeNames.begin());
}

void add_noise_options(CLI::App& command, NoiseOptions& noise) {
  add_option(command, "--noise", "SHAPE", "normal, uniform or heavy (default: normal)",
             [&](Text text) { noise.shape = parse_shape(text); });
  add_option(command, "--scale", "FACTOR", "The noise over the stated bars (default: 1, or the scale of the data)",
             [&](Text text) { noise.scale = parse_positive(text); });
  add_option(command, "--outliers", "COUNT", "Make so many rows wrong, such as 3 or 10%",
             [&](Text text) { noise.outliers = parse_row_count(text); });
  add_option(command, "--outlier-size", "LO:HI", "By so many standard deviations (default 5:30)",
             [&](Text text) { noise.outlier_size = parse_range(text); });
  require_with(command, "--outlier-size", "--outliers");
  add_option(command, "--over", "NAME=LO:HI", "The variable and the range of a density (default: where it sums to 1)",
             [&](Text text) {
               const auto [name, range] = parse_assignment(text);
               noise.support = {name, parse_range(range)};
             });
}

ExitCode lead(const Arguments& common, const SolveOptions& solve, SimulationOptions options, Leader* leader) {
  const CompiledModel model = compile_model(read_model_file(common.model), compile_options(common));
  check_outputs(solve.outputs, model.description, solve.analysis);
  const bool shows_progress = wants_progress(solve);
  if (shows_progress) {
    options.on_progress = [all = options.trials](std::size_t done) {
      fmt::print(stderr, "\r{} of {} trials", done, all);
    };
  }
  const Simulation simulation = simulate(model, solve.analysis, std::move(options), leader);
  if (shows_progress) std::fputs("\r\x1b[K", stderr);
  if (simulation.trials.empty()) {
    std::fputs("No trial was done: the simulation was interrupted.\n", stderr);
    return ExitCode::Stopped;
  }
  if (wants_report(solve)) print(render_text(model.description, simulation));
  for (const auto& [format, path] : solve.outputs) write_file(path, render_json(model.description, simulation));
  return simulation.trials.size() < simulation.options.trials ? ExitCode::Stopped : ExitCode::Success;
}

}  // namespace

void add_simulate_options(CLI::App& command, Arguments& common, SimulationOptions& options) {
  add_option(command, "--trials", "N", "How many sets of data to draw and solve (default 200)",
             [&](Text text) { options.trials = parse_whole_number(text, 1, kMostTrials); });
  add_repeatable_option(command, "--truth", "NAME=VALUE,...",
                        "The true parameters (default: the best point of the data)",
                        [&](Text text) { read_truth(text, options.truth); });
  add_noise_options(command, options.noise);
  add_option(command, "--seed", "N", "The same seed gives the same data (default 1)",
             [&](Text text) { options.seed = parse_whole_number(text, 0, kLargestSeed); });
  add_option(command, "--json", "FILE", "Write the figures as JSON; - is standard output",
             [&](Text path) { common.solve.outputs["json"] = path; });
  add_input_options(command, common.solve.analysis);
  add_running_options(command, common.solve);
}

ExitCode simulate_command(const Arguments& common, SimulationOptions options) {
  SolveOptions solve = common.solve;
  solve.analysis.search.interrupt = &catch_interrupts();
  return run_on_ranks(solve, {recompiler(common), solve_trial},
                      [&](Leader* leader) { return lead(common, solve, std::move(options), leader); });
}

}  // namespace hullfit
