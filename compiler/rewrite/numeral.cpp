#include "compiler/rewrite/numeral.h"

#include <cmath>
#include <cstdlib>

#include "runtime/interval/decimal.h"

namespace hullfit::rewriting {
namespace {

constexpr int kLargestPowerOfTen = 200;
constexpr std::size_t kMostDigits = 60;

mpq_class power_of_ten(int exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, std::abs(exponent));
  return exponent >= 0 ? mpq_class(power) : mpq_class(1, power);
}

/// digits*10^exponent, written as a person would.
std::string numeral(std::string digits, int exponent) {
  for (; digits.size() > 1 && digits.back() == '0'; ++exponent) digits.pop_back();
  const int before_point = static_cast<int>(digits.size()) + exponent;
  if (exponent > 6 || before_point < -4) {
    if (digits.size() > 1) digits.insert(1, ".");
    return digits + "e" + std::to_string(before_point - 1);
  }
  if (exponent >= 0) return digits + std::string(exponent, '0');
  return before_point > 0 ? digits.insert(before_point, ".") : "0." + std::string(-before_point, '0') + digits;
}

}  // namespace

std::optional<mpq_class> exact_value(const Literal& literal) {
  const std::optional<ExactDecimal> number = exact_decimal(literal.text);
  if (!number || number->digits.size() > kMostDigits || std::abs(number->exponent) > kLargestPowerOfTen) return {};
  // The numeral of a computed double may be shorter than its exact value.
  if (literal.value.is_point()) return literal.value.lo;
  const mpz_class digits((number->is_negative ? "-" : "") + number->digits, 10);
  return digits * power_of_ten(static_cast<int>(number->exponent));
}

Interval enclose(const mpq_class& value) {
  const double near = value.get_d();
  const int side = cmp(value, near);
  return {side < 0 ? std::nextafter(near, -kInfinity) : near, side > 0 ? std::nextafter(near, kInfinity) : near};
}

std::optional<Literal> decimal_literal(const mpq_class& value) {
  // A denominator of twos and fives divides 10^n, where n is its length in bits.
  const auto places = static_cast<int>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  const mpq_class scaled = value * power_of_ten(places);
  if (scaled.get_den() != 1) return std::nullopt;
  return Literal{enclose(value), value == 0 ? "0" : numeral(scaled.get_num().get_str(), -places)};
}

}  // namespace hullfit::rewriting
