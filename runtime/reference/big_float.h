#pragma once

#include <mpfr.h>

#include "runtime/interval/op.h"

namespace hullfit::reference {

/// Owns an MPFR number.
class BigFloat {
 public:
  static constexpr mpfr_prec_t kPrecision = 256;

  explicit BigFloat(double value = 0, mpfr_prec_t precision = kPrecision) {
    mpfr_init2(value_, precision);
    mpfr_set_d(value_, value, MPFR_RNDN);
  }
  BigFloat(const BigFloat& other) : BigFloat(0, mpfr_get_prec(other.value_)) {
    mpfr_set(value_, other.value_, MPFR_RNDN);
  }
  BigFloat& operator=(BigFloat other) {
    mpfr_swap(value_, other.value_);
    return *this;
  }
  ~BigFloat() { mpfr_clear(value_); }

  mpfr_ptr get() { return value_; }
  mpfr_srcptr get() const { return value_; }
  double rounded(mpfr_rnd_t direction) const { return mpfr_get_d(value_, direction); }

  bool operator<(const BigFloat& other) const { return mpfr_less_p(value_, other.value_) != 0; }
  /// The sign of this number less `value`.
  int compare(double value) const { return mpfr_cmp_d(value_, value); }

 private:
  mpfr_t value_;
};

/// An arithmetic operation or built-in function, rounded to the precision of `a`. `exponent` is for `PowInt`.
BigFloat compute(Op op, const BigFloat& a, const BigFloat& b, mpfr_rnd_t direction, int exponent = 0);

}  // namespace hullfit::reference
