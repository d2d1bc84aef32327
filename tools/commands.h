#pragma once

#include <string>
#include <vector>

#include "compiler/driver/driver.h"
#include "runtime/command/solve_options.h"
#include "runtime/runs/helper.h"

namespace hullfit {

/// Whatever the command line says; each command reads its own part.
struct Arguments {
  std::string model;
  SolveOptions solve;

  std::string result;
  bool audit = false;

  std::string expression;
  std::vector<std::string> lets;
};

CompileOptions compile_options(const Arguments& arguments);
/// How a rank other than 0 gets the model. It refers to the arguments.
Recompile recompiler(const Arguments& arguments);

ExitCode solve_command(const Arguments& arguments);
ExitCode check_command(const Arguments& arguments);
ExitCode eval_command(const Arguments& arguments);
ExitCode verify_command(const Arguments& arguments);

}  // namespace hullfit
