#pragma once

#include <string>

#include "compiler/driver/driver.h"
#include "runtime/analysis/analyse.h"
#include "runtime/analysis/warnings.h"
#include "runtime/report/text.h"

namespace hullfit {

inline Result solve(const std::string& model, const AnalysisOptions& options = {}) {
  return analyse(compile_model({"model.fit", model}, {.vector_width = options.vector_width}), options);
}

/// A data block with an inline table.
inline std::string table(const std::string& name, const std::string& rows, const std::string& bindings) {
  return "data " + name + " from \"\"\"\n" + rows + "\n\"\"\" {\n" + bindings + "\n}\n";
}

inline bool warns(const Result& result, const std::string& code) { return has_warning(result.warnings, code); }

/// The report without its line breaks.
inline std::string prose(const Result& result) {
  std::string text = render_text(result);
  for (std::size_t at = 0; (at = text.find("\n  ", at)) != std::string::npos;) text.replace(at, 3, " ");
  return text;
}

}  // namespace hullfit
