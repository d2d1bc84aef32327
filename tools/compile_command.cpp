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
  add_option(command, "--emit", "STAGE", "ast, ir, rewritten, llvm or asm",
             [&](const std::string& name) { arguments.stage = parse_stage(name); });
  command.get_option("--emit")->required();
  add_constant_options(command, common.solve.analysis);
  add_vector_width_option(command, common.solve.analysis.vector_width);
}

ExitCode compile_command(const Arguments& common, const CompileArguments& arguments) {
  print(emit_stage(read_model_file(common.model), arguments.stage, compile_options(common)));
  return ExitCode::Success;
}

}  // namespace hullfit
