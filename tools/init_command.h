#pragma once

#include <map>
#include <string>

#include "runtime/command/program.h"

namespace hullfit {

struct InitArguments {
  std::string table;
  std::string formula = "y = a*x + b";
  std::map<std::string, std::string> columns;  ///< By a name in the formula.
  std::string output;                          ///< By default named after the table.
  bool force = false;
};

/// Writes a commented model for a table and a formula.
ExitCode init_command(const InitArguments& arguments);

}  // namespace hullfit
