#pragma once

#include <string>

#include "compiler/check/names.h"

namespace hullfit {

/// The message for a name or a call that means nothing in its scope, with the likeliest remedy.
std::string explain_unknown(const ast::Term& term, const Scope& scope, Modules& modules);

}  // namespace hullfit
