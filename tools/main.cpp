#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "runtime/analysis/provenance.h"
#include "runtime/command/option_values.h"
#include "tools/commands.h"
#include "tools/compile_command.h"
#include "tools/draft_options.h"
#include "tools/fit_command.h"
#include "tools/init_command.h"
#include "tools/simulate_command.h"

namespace hullfit {
namespace {

class CommandLine {
 public:
  CommandLine() {
    program_.set_version_flag("--version", std::string("hullfit ") + version());
    program_.require_subcommand(1);
    program_.get_formatter()->column_width(32);
    program_.footer(
        "Exit codes: 0 done, 1 error in the model or data, 2 wrong command line, 3 no solution, 4 stopped early.");

    add_fit();
    add_init();
    add_solve_options(add_model_command("solve", "Find every solution and print a report", solve_command),
                      arguments_.solve);
    add_input_options(
        add_model_command("check", "Check a model, and show how its data and formulas are read", check_command),
        arguments_.solve.analysis);
    add_compile_options(
        add_model_command("compile", "Write a stand-alone solver, or print a stage of the compiler",
                          [this](const Arguments& common) { return compile_command(common, compile_arguments_); }),
        arguments_, compile_arguments_);
    add_simulate_options(
        add_model_command("simulate", "Solve simulated data, and count how often the limits hold the truth",
                          [this](const Arguments& common) { return simulate_command(common, simulation_); }),
        arguments_, simulation_);
    add_eval();
    add_verify();
  }

  int run(int argc, const char* const* argv) {
    return run_program(program_, argc, argv, [this] { return action_(arguments_); });
  }

 private:
  using Text = const std::string&;
  using Action = std::function<ExitCode(const Arguments&)>;

  CLI::App& add_command(const std::string& name, const std::string& help, const Action& action) {
    CLI::App& command = *program_.add_subcommand(name, help);
    command.callback([this, action] { action_ = action; });
    return command;
  }

  CLI::App& add_compiling_command(const std::string& name, const std::string& help, const Action& action) {
    CLI::App& command = add_command(name, help, action);
    add_flag(command, "--no-rewrite", "Evaluate formulas just as they are written",
             [this] { arguments_.solve.analysis.rewritten = false; });
    return command;
  }

  CLI::App& add_model_command(const std::string& name, const std::string& help, const Action& action) {
    CLI::App& command = add_compiling_command(name, help, action);
    command.add_option("MODEL", arguments_.model, "A .fit file")->type_name("")->required();
    return command;
  }

  void add_eval() {
    CLI::App& command = add_compiling_command("eval", "Print guaranteed limits of a formula", eval_command);
    command.add_option("FORMULA", arguments_.expression, "Such as 'x*exp(-x)'")->type_name("")->required();
    add_repeatable_option(command, "--let", "NAME=[LO,HI]", "Give a name a range or a value",
                          [this](const std::string& let) { arguments_.lets.push_back(let); });
  }

  void add_fit() {
    CLI::App& command =
        add_compiling_command("fit", "Fit a formula to a table, with no model file",
                              [this](const Arguments& common) { return fit_command(fit_arguments_, common.solve); });
    command.add_option("TABLE", fit_arguments_.table, "A file of data; - is standard input")->type_name("")->required();
    command
        .add_option("EQUATION", fit_arguments_.request.formula,
                    "Such as 'y = a*exp(-x/tau) + b' (default: a straight line)")
        ->type_name("");
    add_draft_options(command, fit_arguments_.request);
    add_option(command, "--by", "COLUMN", "Fit the rows with each text in this column apart",
               [this](Text text) { fit_arguments_.request.by = text; });
    add_option(command, "--save", "FILE", "Write the model that was run; - is standard output",
               [this](Text text) { fit_arguments_.save = text; });
    add_solve_options(command, arguments_.solve);
    command.remove_option(command.get_option("--data"));
  }

  void add_init() {
    CLI::App& command = add_command("init", "Write a first model for a table and a formula",
                                    [this](const Arguments&) { return init_command(init_arguments_); });
    command.add_option("TABLE", init_arguments_.table, "A file of data")->type_name("")->required();
    add_option(command, "--model", "EQUATION", "Such as 'y = a*exp(-x/tau) + b' (default: a straight line)",
               [this](Text text) { init_arguments_.request.formula = text; });
    add_draft_options(command, init_arguments_.request);
    add_option(command, "-o,--output", "FILE", "Where to write (default: TABLE's name with .fit); - is standard output",
               [this](Text text) { init_arguments_.output = text; });
    add_option(command, "--time-limit", "SECONDS", "Of the search for ranges (default 30)",
               [this](Text text) { init_arguments_.time_limit = parse_seconds(text); });
    add_flag(command, "--force", "Replace the file if it exists", [this] { init_arguments_.force = true; });
  }

  void add_verify() {
    CLI::App& command = add_command("verify", "Run a recorded analysis again, and compare", verify_command);
    command.footer(
        "Exit codes: 0 verified, 1 a file or figure differs, 4 a search was stopped, so only partly verified.");
    command.add_option("RESULT", arguments_.result, "A file from --json or --bundle")->type_name("")->required();
    AnalysisOptions& options = arguments_.solve.analysis;
    add_flag(command, "--audit", "Also test its proofs with other arithmetic, on the formulas as written",
             [this] { arguments_.audit = true; });
    add_option(command, "--model", "FILE", "Where the model is now", [this](Text text) { arguments_.model = text; });
    add_repeatable_option(command, "--data", "NAME=FILE", "Where a table is now; - is standard input", [&](Text text) {
      const auto [name, path] = parse_assignment(text);
      options.data[name] = source_from_argument(path);
    });
    add_option(command, "--threads", "N", "How many cores to use (default: all)",
               [&](Text text) { options.search.threads = parse_thread_count(text); });
    add_option(command, "--time-limit", "SECONDS", "Stop then, and check only that the two runs are compatible",
               [&](Text text) { options.search.time_limit = parse_seconds(text); });
    add_vector_width_option(command, options.vector_width);
  }

  CLI::App program_{"Fits a model to measurements, with proved limits on all the values that agree with them.",
                    "hullfit"};
  Arguments arguments_;
  CompileArguments compile_arguments_;
  FitArguments fit_arguments_;
  InitArguments init_arguments_;
  SimulationOptions simulation_;
  Action action_;
};

/// A formula such as "-x^2" looks like an option; a leading space makes it a plain argument.
std::vector<std::string> with_formula_guarded(int argc, const char* const* argv) {
  std::vector<std::string> words(argv, argv + argc);
  for (std::size_t i = 2; i < words.size() && words[1] == "eval"; ++i) {
    if (words[i].starts_with('-') && !words[i].starts_with("--") && words[i] != "-h") words[i].insert(0, " ");
  }
  return words;
}

}  // namespace
}  // namespace hullfit

int main(int argc, char** argv) {
  const std::vector<std::string> words = hullfit::with_formula_guarded(argc, argv);
  std::vector<const char*> pointers(words.size());
  std::ranges::transform(words, pointers.begin(), &std::string::c_str);
  return hullfit::CommandLine().run(argc, pointers.data());
}
