#pragma once

#include <optional>

#include "compiler/link/link.h"
#include "tools/commands.h"

namespace hullfit {

/// The options that only `hullfit compile` has.
struct CompileArguments {
  std::optional<Stage> stage;
  LinkOptions link;
};

void add_compile_options(CLI::App& command, Arguments& common, CompileArguments& arguments);
ExitCode compile_command(const Arguments& common, const CompileArguments& arguments);

}  // namespace hullfit
