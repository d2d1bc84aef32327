#pragma once

#include <string>

#include "compiler/check/check.h"
#include "runtime/support/error.h"

namespace hullfit {

inline Description check_text(const std::string& text, const CheckOptions& options = {}) {
  return check_model({"m.fit", text}, options);
}

/// The message of the `InputError` that the action throws.
template <class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string error_in(const std::string& text, const CheckOptions& options = {}) {
  return error_of([&] { check_text(text, options); });
}

}  // namespace hullfit
