#include "runtime/command/solve.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "runtime/analysis/analyse.h"
#include "runtime/command/interrupt.h"
#include "runtime/command/outputs.h"
#include "runtime/report/progress_bar.h"
#include "runtime/report/text.h"

namespace hullfit {
namespace {

bool is_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return isatty(descriptor) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

bool wants_colour() {
  const char* refusal = std::getenv("NO_COLOR");
  return is_terminal(STDOUT_FILENO) && (refusal == nullptr || *refusal == '\0');
}

bool wants_report(const SolveOptions& options) {
  if (options.quiet) return options.outputs.empty();
  return std::ranges::none_of(options.outputs, [](const auto& output) { return output.second == "-"; });
}

Result analyse_with_progress(const CompiledModel& model, SolveOptions& options) {
  ProgressBar bar(stderr);
  if (!options.quiet && is_terminal(STDERR_FILENO)) {
    options.analysis.search.on_progress = [&bar](const Progress& progress) { bar.update(progress); };
  }
  return analyse(model, options.analysis);
}

ExitCode exit_code_of(Status status) {
  if (status == Status::Solved) return ExitCode::Success;
  return status == Status::Empty ? ExitCode::Empty : ExitCode::Stopped;
}

}  // namespace

ExitCode run_solve(const std::function<CompiledModel()>& compile, SolveOptions options,
                   const std::function<CompiledModel(const std::vector<SourceFile>&)>& /*recompile*/) {
  options.analysis.search.interrupt = &catch_interrupts();
  const Stopwatch stopwatch;
  const CompiledModel model = compile();
  const double seconds_compiling = stopwatch.seconds();
  check_outputs(options.outputs, model.description, options.analysis);

  Result result = analyse_with_progress(model, options);
  result.run.seconds_compiling = seconds_compiling;
  result.run.outputs = options.outputs;
  // The report comes first, so that a disk that has filled up meanwhile does not cost the answer.
  if (wants_report(options)) print(render_text(result, wants_colour()));
  write_outputs(options.outputs, result);
  return exit_code_of(result.status);
}

}  // namespace hullfit
