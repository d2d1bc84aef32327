#include "runtime/command/solve.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "runtime/analysis/analyse.h"
#include "runtime/command/interrupt.h"
#include "runtime/command/outputs.h"
#include "runtime/report/progress_bar.h"
#include "runtime/report/text.h"
#include "runtime/runs/checkpoint.h"
#include "runtime/runs/launcher.h"
#include "runtime/runs/leader.h"

namespace hullfit {
namespace {

bool wants_colour() {
  const char* refusal = std::getenv("NO_COLOR");
  return is_terminal(STDOUT_FILENO) && (refusal == nullptr || *refusal == '\0');
}

Notices notices_for(const SolveOptions& options) {
  const auto printer = [](const char* kind) {
    return [kind](const std::string& text) {
      const char* wipe_progress = is_terminal(STDERR_FILENO) ? "\r\x1b[K" : "";
      std::fputs(fmt::format("{}{}: {}\n", wipe_progress, kind, text).c_str(), stderr);
    };
  };
  Notices notices{.warning = printer("warning")};
  if (!options.quiet) notices.note = printer("note");
  return notices;
}

/// The options that affect a search. Checkpoints hold these names and spellings, so they must stay.
Identity settings_of(const AnalysisOptions& options) {
  Identity settings{{"--tolerance", fmt::format("{}", options.search.tolerance)},
                    {"--effort", fmt::format("{}", options.search.effort)}};
  if (!options.rewritten) settings["--no-rewrite"] = "given";
  for (const auto& [name, numeral] : options.constants) settings["--set " + name] = numeral;
  return settings;
}

ExitCode solve_with(const std::function<CompiledModel()>& compile, const SolveOptions& options) {
  const Stopwatch stopwatch;
  const CompiledModel model = compile();
  const double seconds_compiling = stopwatch.seconds();
  Outputs written = options.outputs;
  if (!options.checkpoint.empty()) written["checkpoint"] = options.checkpoint;
  check_outputs(written, model.description, options.analysis);

  Result result = analyse_as_asked(model, options);
  result.run.seconds_compiling = seconds_compiling;
  result.run.outputs = options.outputs;
  // The report comes first, so that a disk that has filled up meanwhile does not cost the answer.
  if (wants_report(options)) print_report(result);
  write_outputs(options.outputs, result);
  if (result.stop != StopReason::Finished && !options.checkpoint.empty()) {
    notices_for(options).note("run the same command again to resume from the checkpoint");
  }
  return exit_code_of(result.status);
}

}  // namespace

bool is_terminal(int descriptor) {
  // mpirun gives its processes a pseudo-terminal even when its own output goes to a file.
  if (std::getenv("OMPI_COMM_WORLD_RANK") != nullptr) return false;
  const char* kind = std::getenv("TERM");
  return isatty(descriptor) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

void print_report(const Result& result) { print(render_text(result, wants_colour())); }

bool wants_report(const SolveOptions& options) {
  if (options.quiet) return options.outputs.empty();
  return std::ranges::none_of(options.outputs, [](const auto& output) { return output.second == "-"; });
}

bool wants_progress(const SolveOptions& options) {
  return !options.quiet && !options.is_one_of_many && is_terminal(STDERR_FILENO);
}

Result analyse_as_asked(const CompiledModel& model, const SolveOptions& options) {
  AnalysisOptions analysis = options.analysis;
  TaskRunner& runner = analysis.search.runner != nullptr ? *analysis.search.runner : local_runner();
  Checkpoint checkpoint(
      {options.checkpoint, options.checkpoint_seconds, analysis.search.interrupt, notices_for(options)},
      settings_of(analysis), runner);
  analysis.search.runner = options.checkpoint.empty() ? &runner : &checkpoint;
  ProgressBar bar(stderr);
  if (wants_progress(options)) {
    analysis.search.on_progress = [&bar](const Progress& progress) { bar.update(progress); };
  }
  return analyse(model, analysis);
}

ExitCode exit_code_of(Status status) {
  if (status == Status::Solved) return ExitCode::Success;
  return status == Status::Empty ? ExitCode::Empty : ExitCode::Stopped;
}

ExitCode gravest_of(const std::set<ExitCode>& codes) {
  for (const ExitCode code : {ExitCode::BadInput, ExitCode::Stopped, ExitCode::Empty}) {
    if (codes.contains(code)) return code;
  }
  return ExitCode::Success;
}

ExitCode run_on_ranks(const SolveOptions& options, const Skills& skills, const std::function<ExitCode(Leader*)>& lead) {
  const std::optional<Launch> launch = find_launch();
  if (!launch) return lead(nullptr);

  // Helpers too catch the signals that a launcher passes on, so that rank 0 can bring the run to a proper end.
  catch_interrupts();
  const std::unique_ptr<Link> link = open_link(*launch);
  if (link->rank() != 0) {
    help_leader(*link, skills, options.analysis.search);
    return ExitCode::Success;
  }
  Leader leader(*link, notices_for(options));
  const ExitCode code = lead(&leader);
  notices_for(options).note(describe(leader.traffic()));
  return code;
}

ExitCode run_solve(const std::function<CompiledModel()>& compile, SolveOptions options, const Recompile& recompile) {
  options.analysis.search.interrupt = &catch_interrupts();
  const Recompile built_in = [&](const std::vector<SourceFile>&) { return compile(); };
  return run_on_ranks(options, {recompile ? recompile : built_in}, [&](Leader* leader) {
    options.analysis.search.runner = leader;
    return solve_with(compile, options);
  });
}

}  // namespace hullfit
