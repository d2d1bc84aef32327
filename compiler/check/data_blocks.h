#pragma once

#include "compiler/check/lowering.h"

namespace hullfit {

/// Adds a data block to the description, with its columns and variables. Returns the names that its fits can see.
BoundNames lower_data_block(const ast::Data& data, Lowering& lowering);

}  // namespace hullfit
