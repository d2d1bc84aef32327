#pragma once

#include <string>
#include <vector>

#include "compiler/driver/driver.h"
#include "runtime/command/solve_options.h"

namespace hullfit {

/// Whatever the command line says; each command reads its own part.
struct Arguments {
  std::string model;
  SolveOptions solve;

  std::string result;

  std::string expression;
  std::vector<std::string> lets;
};

CompileOptions compile_options(const Arguments& arguments);

ExitCode solve_command(const Arguments& arguments);
ExitCode check_command(const Arguments& arguments);
ExitCode eval_command(const Arguments& arguments);
ExitCode verify_command(const Arguments& arguments);

}  // namespace hullfit
