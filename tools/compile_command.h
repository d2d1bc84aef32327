#pragma once

#include "tools/commands.h"

namespace hullfit {

/// The options that only `hullfit compile` has.
struct CompileArguments {
  Stage stage = Stage::Ast;
};

void add_compile_options(CLI::App& command, Arguments& common, CompileArguments& arguments);
ExitCode compile_command(const Arguments& common, const CompileArguments& arguments);

}  // namespace hullfit
