#pragma once

#include <string>

#include "compiler/check/check.h"
#include "tests/unit/support/scratch_folder.h"

namespace hullfit {

inline Description check_text(const std::string& text, const CheckOptions& options = {}) {
  return check_model({"m.fit", text}, options);
}

inline std::string error_in(const std::string& text, const CheckOptions& options = {}) {
  return error_of([&] { check_text(text, options); });
}

}  // namespace hullfit
