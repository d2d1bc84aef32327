#pragma once

#include <vector>

#include "compiler/check/lowering.h"

// The options after `with`.

namespace hullfit {

FitOptions lower_fit_options(const std::vector<ast::Setting>& settings, Lowering& lowering);
TableOptions lower_table_options(const std::vector<ast::Setting>& settings, Lowering& lowering);

}  // namespace hullfit
