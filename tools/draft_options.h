#pragma once

#include <functional>
#include <string>

#include "compiler/draft/request.h"
#include "runtime/command/program.h"

// What `fit` and `init` share.

namespace hullfit {

/// The options that say what the names are, how to fit, and how to read the table.
void add_draft_options(CLI::App& command, FitRequest& request);

/// Calls `act`; an error that advises `with table 2` comes out advising `--table 2`.
ExitCode with_advice_as_options(const std::function<ExitCode()>& act);

}  // namespace hullfit
