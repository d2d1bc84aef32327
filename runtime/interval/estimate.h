#pragma once

#include <array>

#include "runtime/interval/op.h"
#include "runtime/interval/rounding.h"

// Values of functions at points, with their errors. `V` is a double or a vector of doubles.

namespace hullfit::rules {

/// What each lane type supplies: `kWidth`, `load`, `store`, `any` of a mask, and `HULLFIT_SLEEF_FUNCTIONS`.
template <class V>
struct Math;

template <Op op, class V>
V sleef(const V& x) {
  return Math<V>::template of<op>(x);
}

inline constexpr double kPiUp = 0x1.921fb54442d19p+1;
inline constexpr double kLibraryUlps = 2;  // SLEEF promises 1, and 1.5 for erfc

/// The true value is within `error`, plus `kLibraryUlps` units in the last place, of `value`. An infinite value stands
/// for any beyond 4e307: SLEEF returns infinity somewhat before the true overflow, first for sinh(709).
template <class V>
struct Estimate {
  V value;
  V error = V(0.0);  ///< Finite.
};

/// The limit also stands in for NaN.
template <class V>
V capped(const V& x, double limit) {
  return lesser(x, V(limit));
}

/// For an error that is a small share of a value that may have overflowed.
template <class V>
Estimate<V> estimate_of(const V& value, const V& error) {
  return {value, capped(error, 1e300)};
}

template <class V>
V library_down(const V& y) {
  const V finite = select(y > V(kLargest), V(4e307), y);
  return finite - (abs(finite) * V((kLibraryUlps + 0.5) * kUlp) + V(kTiny));
}
template <class V>
V library_up(const V& y) {
  return -library_down(-y);
}

template <class V>
V below(const Estimate<V>& y) {
  return library_down(y.value - y.error);
}
template <class V>
V above(const Estimate<V>& y) {
  return library_up(y.value + y.error);
}

/// How far the angle may be off once SLEEF has taken multiples of pi/2 from it. Its pi has about 135 bits, so next to
/// a zero of sin or cos the error, up to 5e-41 |x|, exceeds the last place. Beyond 1e14 it reduces by a longer table.
template <class V>
V reduction_error(const V& x) {
  return lesser(abs(x), V(0x1p50)) * V(0x1p-120);
}

/// The polynomial with these coefficients, lowest power first.
template <class V, std::size_t size>
V polynomial(const std::array<double, size>& coefficients, const V& x) {
  V sum(coefficients[size - 1]);
  for (std::size_t power = size - 1; power-- > 0;) sum = sum * x + V(coefficients[power]);
  return sum;
}

/// The least whole number that is not below x, for x <= 0.
template <class V>
V ceiling(const V& x) {
  const V nearest = select(x > V(-0x1p52), (x - V(0x1p52)) + V(0x1p52), x);
  return select(nearest < x, nearest + V(1.0), nearest);
}

}  // namespace hullfit::rules

// The point functions of `Math<V>`. SLEEF's `cinz` variants give the same bits at every width and need no FMA.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define HULLFIT_SLEEF_FUNCTIONS(V, lanes, isa)                                                 \
  template <Op op>                                                                             \
  static V of(const V& x) {                                                                    \
    if constexpr (op == Op::Cbrt)                                                              \
      return Sleef_cinz_cbrtd##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Exp)                                                          \
      return Sleef_cinz_expd##lanes##_u10##isa(x);                                             \
    else if constexpr (op == Op::Expm1)                                                        \
      return Sleef_cinz_expm1d##lanes##_u10##isa(x);                                           \
    else if constexpr (op == Op::Log)                                                          \
      return Sleef_cinz_logd##lanes##_u10##isa(x);                                             \
    else if constexpr (op == Op::Log1p)                                                        \
      return Sleef_cinz_log1pd##lanes##_u10##isa(x);                                           \
    else if constexpr (op == Op::Log2)                                                         \
      return Sleef_cinz_log2d##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Log10)                                                        \
      return Sleef_cinz_log10d##lanes##_u10##isa(x);                                           \
    else if constexpr (op == Op::Sin)                                                          \
      return Sleef_cinz_sind##lanes##_u10##isa(x);                                             \
    else if constexpr (op == Op::Cos)                                                          \
      return Sleef_cinz_cosd##lanes##_u10##isa(x);                                             \
    else if constexpr (op == Op::Tan)                                                          \
      return Sleef_cinz_tand##lanes##_u10##isa(x);                                             \
    else if constexpr (op == Op::Asin)                                                         \
      return Sleef_cinz_asind##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Acos)                                                         \
      return Sleef_cinz_acosd##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Atan)                                                         \
      return Sleef_cinz_atand##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Sinh)                                                         \
      return Sleef_cinz_sinhd##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Cosh)                                                         \
      return Sleef_cinz_coshd##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Tanh)                                                         \
      return Sleef_cinz_tanhd##lanes##_u10##isa(x);                                            \
    else if constexpr (op == Op::Asinh)                                                        \
      return Sleef_cinz_asinhd##lanes##_u10##isa(x);                                           \
    else if constexpr (op == Op::Acosh)                                                        \
      return Sleef_cinz_acoshd##lanes##_u10##isa(x);                                           \
    else if constexpr (op == Op::Atanh)                                                        \
      return Sleef_cinz_atanhd##lanes##_u10##isa(x);                                           \
    else if constexpr (op == Op::Erf)                                                          \
      return Sleef_cinz_erfd##lanes##_u10##isa(x);                                             \
    else if constexpr (op == Op::Erfc)                                                         \
      return Sleef_cinz_erfcd##lanes##_u15##isa(x);                                            \
    else if constexpr (op == Op::Gamma)                                                        \
      return Sleef_cinz_tgammad##lanes##_u10##isa(x);                                          \
    else if constexpr (op == Op::Lgamma)                                                       \
      return Sleef_cinz_lgammad##lanes##_u10##isa(x);                                          \
    else                                                                                       \
      static_assert(op != op, "SLEEF does not have this function");                            \
  }                                                                                            \
  static V pow(const V& x, const V& y) { return Sleef_cinz_powd##lanes##_u10##isa(x, y); }     \
  static V atan2(const V& y, const V& x) { return Sleef_cinz_atan2d##lanes##_u10##isa(y, x); } \
  static V hypot(const V& x, const V& y) { return Sleef_cinz_hypotd##lanes##_u05##isa(x, y); }
// NOLINTEND(bugprone-macro-parentheses)
