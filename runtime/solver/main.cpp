// The entry point of a stand-alone solver. The linker takes it from the runtime's archive only for a program.

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "runtime/analysis/provenance.h"
#include "runtime/command/interrupt.h"
#include "runtime/command/solve.h"
#include "runtime/solver/batch.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

void add_batch_options(CLI::App& program, BatchOptions& batch) {
  program.add_option("--batch", batch.files, "Fit each of these files, and write one CSV table")->type_name("FILE");
  add_option(program, "--batch-block", "NAME", "The data block that those files are for, if there are several",
             [&](const std::string& name) { batch.block = name; });
  add_option(program, "--table", "FILE", "Write that table here (default: standard output)",
             [&](const std::string& path) { batch.table = path; });
  require_with(program, "--batch-block", "--batch");
  require_with(program, "--table", "--batch");
}

/// Nobody should take the fit of a file from elsewhere for one of the files at hand.
void mention_distant_files(const std::string& program, const Description& model, const AnalysisOptions& options) {
  if (!fs::path(model.sources.front().path).has_parent_path()) return;
  for (const DataBlock& block : tables_beside_model(model, options)) {
    fmt::print(stderr, "{}: reading {}\n", program, terminal_safe(declared_path(block)));
  }
}

int run_solver(int argc, const char* const* argv) {
  std::error_code ignored;
  const fs::path own_file = fs::read_symlink("/proc/self/exe", ignored);
  const LinkedModel linked(own_file);
  const std::string name = fs::path(argc > 0 ? argv[0] : "solver").filename();

  CLI::App program(linked.image().summary, name);
  program.set_version_flag("--version", fmt::format("{}, compiled by hullfit {}", name, version()));
  program.get_formatter()->column_width(32);
  program.footer("Exit codes: 0 done, 1 error in the data, 2 wrong command line, 3 no solution, 4 stopped early.");
  SolveOptions options;
  BatchOptions batch;
  add_solve_options(program, options);
  add_flag(program, "--no-rewrite", "Insist that the solver was compiled with --no-rewrite",
           [&] { options.analysis.rewritten = false; });
  add_batch_options(program, batch);

  const auto load = [&] {
    CompiledModel model = linked.load(options.analysis);
    if (!options.quiet) mention_distant_files(name, model.description, options.analysis);
    return model;
  };
  const Recompile for_helper = [&](const auto& sources) {
    return linked.placed_like(sources, options.analysis.vector_width);
  };
  return run_program(program, argc, argv, [&] {
    linked.complete(options.analysis);
    if (batch.files.empty()) return run_solve(load, options, for_helper);
    options.analysis.search.interrupt = &catch_interrupts();
    return run_on_ranks(options, {for_helper, fit_file},
                        [&](Leader* leader) { return run_batch(linked, batch, options, leader); });
  });
}

}  // namespace
}  // namespace hullfit

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): only a damaged program fails to load its model
  return hullfit::run_solver(argc, argv);
}
