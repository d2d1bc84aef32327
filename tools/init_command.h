#pragma once

#include <string>

#include "compiler/draft/request.h"
#include "runtime/command/program.h"

namespace hullfit {

struct InitArguments {
  std::string table;
  FitRequest request;
  std::string output;      ///< By default named after the table.
  double time_limit = 30;  ///< In seconds.
  bool force = false;
};

/// Writes the model that `fit` would run.
ExitCode init_command(const InitArguments& arguments);

}  // namespace hullfit
