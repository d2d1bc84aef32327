#pragma once

#include "runtime/simulation/simulation.h"
#include "tools/commands.h"

namespace hullfit {

void add_simulate_options(CLI::App& command, Arguments& common, SimulationOptions& options);
ExitCode simulate_command(const Arguments& common, SimulationOptions options);

}  // namespace hullfit
