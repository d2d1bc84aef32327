#include "runtime/interval/interval.h"

#include "runtime/interval/rounding.h"

// Each operation finds the sign of its own rounding error, and steps to the next double only on that side.

namespace hullfit {
namespace {

/// Below this size the rounding error of a product or quotient may itself underflow.
constexpr double kNearUnderflow = 0x1p-960;

double next_down(double x) { return std::nextafter(x, -kInfinity); }

double add_down(double a, double b) {
  const double sum = a + b;
  if (std::isinf(sum)) return std::min(sum, kLargest);
  const double error = abs(a) > abs(b) ? b - (sum - a) : a - (sum - b);
  return error < 0 ? next_down(sum) : sum;
}

double step_down_keeping_sign(double result, double a, double b) {
  return (a < 0) == (b < 0) ? std::max(next_down(result), 0.0) : next_down(result);
}

double multiply_down(double a, double b) {
  if (a == 0 || b == 0) return 0;
  const double product = a * b;
  if (std::isinf(product)) return std::min(product, kLargest);
  if (abs(product) < kNearUnderflow) return step_down_keeping_sign(product, a, b);
  return std::fma(a, b, -product) < 0 ? next_down(product) : product;
}

/// For b >= 0; a zero `b` stands for the limit from above.
double divide_down(double a, double b) {
  if (a == 0 || std::isinf(b)) return 0;
  const double quotient = a / abs(b);
  if (std::isinf(quotient)) return std::min(quotient, kLargest);
  if (abs(quotient) < kNearUnderflow || abs(a) < kNearUnderflow) return step_down_keeping_sign(quotient, a, b);
  return std::fma(quotient, b, -a) > 0 ? next_down(quotient) : quotient;
}

double least_product(const Interval& a, const Interval& b) {
  if (a.lo >= 0) return multiply_down(b.lo < 0 ? a.hi : a.lo, b.lo);
  if (a.hi <= 0) return multiply_down(b.hi > 0 ? a.lo : a.hi, b.hi);
  return std::min(multiply_down(a.lo, std::max(b.hi, 0.0)), multiply_down(a.hi, std::min(b.lo, 0.0)));
}

double least_quotient(const Interval& a, const Interval& positive) {
  return divide_down(a.lo, a.lo < 0 ? positive.lo : positive.hi);
}

}  // namespace

Interval operator+(const Interval& a, const Interval& b) {
  return {add_down(a.lo, b.lo), -add_down(-a.hi, -b.hi) + 0.0};
}

Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

Interval operator*(const Interval& a, const Interval& b) { return {least_product(a, b), -least_product(-a, b) + 0.0}; }

Interval operator/(const Interval& a, const Interval& b) {
  if (b.lo >= 0 && b.hi > 0) return {least_quotient(a, b), -least_quotient(-a, b) + 0.0};
  if (b.hi <= 0 && b.lo < 0) return -a / -b;
  return a.lo == 0 && a.hi == 0 ? a : Interval::entire();
}

}  // namespace hullfit
