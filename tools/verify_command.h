#pragma once

#include "tools/commands.h"

namespace hullfit {

/// Runs a stored analysis again, and prints whether its files and figures are the same.
ExitCode verify_command(const Arguments& arguments);

}  // namespace hullfit
