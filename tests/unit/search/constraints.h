#pragma once

#include "compiler/driver/driver.h"
#include "runtime/search/search.h"

namespace hullfit {

/// A model without data or constants, compiled as it is written.
struct Constraints {
  explicit Constraints(const std::string& text) : compiled(compile_model({"model.fit", text}, {.rewrite = false})) {}

  Problem problem() const { return {.model = &compiled}; }

  CompiledModel compiled;
};

}  // namespace hullfit
