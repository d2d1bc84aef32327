#include "tools/commands.h"

#include <fmt/core.h>

#include "compiler/rewrite/rewrite.h"
#include "runtime/analysis/fit_rules.h"
#include "runtime/command/solve.h"
#include "runtime/interval/decimal.h"
#include "runtime/report/words.h"
#include "runtime/support/text.h"
#include "verify/verify.h"

namespace hullfit {

CompileOptions compile_options(const Arguments& arguments) {
  const AnalysisOptions& analysis = arguments.solve.analysis;
  return {{.overrides = analysis.constants}, analysis.rewritten, analysis.vector_width};
}

Recompile recompiler(const Arguments& arguments) {
  return [&](const std::vector<SourceFile>& sources) {
    CompileOptions options = compile_options(arguments);
    options.check.read_import = [&](const std::string& path) {
      for (const SourceFile& source : sources) {
        if (!source.is_standard && source.path == path) return source;
      }
      throw InputError("rank 0 did not send '" + terminal_safe(path) + "'");
    };
    return compile_model(sources.front(), options);
  };
}

ExitCode solve_command(const Arguments& arguments) {
  const auto compile = [&] { return compile_model(read_model_file(arguments.model), compile_options(arguments)); };
  return run_solve(compile, arguments.solve, recompiler(arguments));
}

ExitCode check_command(const Arguments& arguments) {
  const Description model = describe_model(read_model_file(arguments.model), compile_options(arguments));
  const Inputs inputs = load_inputs(model, arguments.solve.analysis, DescribeData::Yes);
  const std::vector<FitResult> fits = choose_rules(model, inputs);
  std::string text;
  for (std::size_t block = 0; block < inputs.data.size(); ++block) {
    text += inputs.data_descriptions[block];
    for (const Warning& warning : inputs.data[block].warnings) {
      text += fmt::format("Warning ({}): {}\n", warning.code, terminal_safe(warning.message));
    }
    text += '\n';
  }
  if (const std::string formulas = explain_rewriting(model); !formulas.empty()) text += formulas + '\n';
  for (std::size_t fit = 0; fit < fits.size(); ++fit) {
    text += describe_rule(fits[fit], model.fits[fit].options, model.data[model.fits[fit].data].name) + '\n';
  }
  print(text + fmt::format("No errors in {}.\n", terminal_safe(arguments.model)));
  return ExitCode::Success;
}

ExitCode eval_command(const Arguments& arguments) {
  const Interval range = enclose_expression(arguments.expression, arguments.lets, arguments.solve.analysis.rewritten);
  print(range.is_empty() ? "[empty]\n" : format_outward(range, 17) + '\n');
  return ExitCode::Success;
}

ExitCode verify_command(const Arguments& arguments) {
  const auto [outcome, text] = verify({arguments.result, arguments.model, arguments.solve.analysis, arguments.audit});
  print(text);
  if (outcome == Verification::Outcome::Refuted) return ExitCode::BadInput;
  return outcome == Verification::Outcome::Verified ? ExitCode::Success : ExitCode::Stopped;
}

}  // namespace hullfit
