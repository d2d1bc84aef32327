#pragma once

#include <algorithm>
#include <string>

#include "compiler/driver/driver.h"
#include "runtime/analysis/analyse.h"

namespace hullfit {

inline Result solve(const std::string& model, const AnalysisOptions& options = {}) {
  return analyse(compile_model({"model.fit", model}, {.vector_width = options.vector_width}), options);
}

/// A data block with an inline table.
inline std::string table(const std::string& name, const std::string& rows, const std::string& bindings) {
  return "data " + name + " from \"\"\"\n" + rows + "\n\"\"\" {\n" + bindings + "\n}\n";
}

inline bool warns(const Result& result, const std::string& code) {
  return std::ranges::count(result.warnings, code, &Warning::code) > 0;
}

}  // namespace hullfit
