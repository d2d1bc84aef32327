#pragma once

#include <stdexcept>
#include <string>

namespace hullfit {

/// A fault in the user's model, data or files. The message is complete: it names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Something the user should know about a result. Scripts match on `code`; `message` says what to do next.
struct Warning {
  std::string code;
  std::string message;
};

}  // namespace hullfit
