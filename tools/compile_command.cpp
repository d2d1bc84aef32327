#include "tools/compile_command.h"

#include <CLI/App.hpp>
#include <algorithm>

#include "runtime/support/text.h"

namespace hullfit {
namespace {

Stage parse_stage(const std::string& name) {
  const auto* known = std::ranges::find(kStageNames, name);
  if (known == kStageNames.end()) throw InputError("'" + excerpt(name) + "' is not ast, ir, rewritten, llvm or asm");
  return static_cast<Stage>(known - kStageNames.begin());
}

}  // namespace

void add_compile_options(CLI::App& command, Arguments& common, CompileArguments& arguments) {
  add_option(command, "-o,--output", "FILE", "Write a solver that runs without hullfit", [&](const std::string& path) {
    if (path.empty() || path == "-") throw InputError("a solver needs the name of a file");
    arguments.link.output = path;
  });
  add_flag(command, "--shared", "Make it a library, with a C header beside it", [&] { arguments.link.shared = true; });
  add_flag(command, "--with-libraries", "Copy the shared libraries that it needs beside it",
           [&] { arguments.link.with_libraries = true; });
  add_option(command, "--emit", "STAGE", "Print a stage instead: ast, ir, rewritten, llvm or asm",
             [&](const std::string& name) { arguments.stage = parse_stage(name); });
  add_constant_options(command, common.solve.analysis);
  add_vector_width_option(command, common.solve.analysis.vector_width);
  require_with(command, "--shared", "--output");
  require_with(command, "--with-libraries", "--output");
  require_with(command, "--vector-width", "--emit");
  command.get_option("--emit")->excludes("--output");
}

ExitCode compile_command(const Arguments& common, const CompileArguments& arguments) {
  if (arguments.stage) {
    print(emit_stage(read_model_file(common.model), *arguments.stage, compile_options(common)));
  } else if (!arguments.link.output.empty()) {
    write_solver(read_model_file(common.model), compile_options(common), arguments.link);
  } else {
    throw CLI::RequiredError("-o SOLVER or --emit STAGE");
  }
  return ExitCode::Success;
}

}  // namespace hullfit
