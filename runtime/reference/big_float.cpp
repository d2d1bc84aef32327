#include "runtime/reference/big_float.h"

#include <cfenv>
#include <map>

#include "runtime/reference/rounded_function.h"

namespace hullfit::reference {

BigFloat compute(Op op, const BigFloat& a, const BigFloat& b, mpfr_rnd_t direction, int exponent) {
  static const std::map<Op, decltype(&mpfr_exp)> unary{
      {Op::Neg, mpfr_neg},     {Op::Abs, mpfr_abs},     {Op::Sqrt, mpfr_sqrt}, {Op::Cbrt, mpfr_cbrt},
      {Op::Exp, mpfr_exp},     {Op::Expm1, mpfr_expm1}, {Op::Log, mpfr_log},   {Op::Log1p, mpfr_log1p},
      {Op::Log2, mpfr_log2},   {Op::Log10, mpfr_log10}, {Op::Sin, mpfr_sin},   {Op::Cos, mpfr_cos},
      {Op::Tan, mpfr_tan},     {Op::Asin, mpfr_asin},   {Op::Acos, mpfr_acos}, {Op::Atan, mpfr_atan},
      {Op::Sinh, mpfr_sinh},   {Op::Cosh, mpfr_cosh},   {Op::Tanh, mpfr_tanh}, {Op::Asinh, mpfr_asinh},
      {Op::Acosh, mpfr_acosh}, {Op::Atanh, mpfr_atanh}, {Op::Erf, mpfr_erf},   {Op::Erfc, mpfr_erfc}};
  static const std::map<Op, decltype(&mpfr_add)> binary{
      {Op::Add, mpfr_add}, {Op::Sub, mpfr_sub}, {Op::Mul, mpfr_mul},     {Op::Div, mpfr_div},    {Op::Pow, mpfr_pow},
      {Op::Min, mpfr_min}, {Op::Max, mpfr_max}, {Op::Atan2, mpfr_atan2}, {Op::Hypot, mpfr_hypot}};
  BigFloat result(0, mpfr_get_prec(a.get()));
  if (op == Op::PowInt) {
    mpfr_pow_si(result.get(), a.get(), exponent, direction);
  } else if (arity(op) == 1) {
    unary.at(op)(result.get(), a.get(), direction);
  } else {
    binary.at(op)(result.get(), a.get(), b.get(), direction);
  }
  // Real numbers have one zero, and atan2 would tell two apart.
  if (mpfr_zero_p(result.get()) != 0) mpfr_set_zero(result.get(), 1);
  return result;
}

double rounded_function(Op op, Toward direction, double first, double second) {
  constexpr mpfr_prec_t kDouble = 53;
  const int mode = std::fegetround();
  std::fesetround(FE_TONEAREST);
  const mpfr_rnd_t rounding = direction == Toward::Down ? MPFR_RNDD : MPFR_RNDU;
  const double result = compute(op, BigFloat(first, kDouble), BigFloat(second, kDouble), rounding).rounded(rounding);
  std::fesetround(mode);
  return result;
}

}  // namespace hullfit::reference
