#pragma once

#include "compiler/check/lowering.h"

namespace hullfit {

/// Adds the model's parameters, constants, data, fits, requirements and derived quantities to the description.
void lower_statements(Lowering& lowering);

}  // namespace hullfit
