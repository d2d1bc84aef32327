#pragma once

#include <cfenv>

namespace hullfit {

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing, as the interval
/// arithmetic requires. A host program may have chosen otherwise, if only by linking with -ffast-math.
class DefaultArithmetic {
 public:
  DefaultArithmetic() {
    std::fegetenv(&hosts_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
  ~DefaultArithmetic() { std::fesetenv(&hosts_); }

 private:
  std::fenv_t hosts_{};
};

}  // namespace hullfit
