#include "runtime/interval/decimal.h"

#include <array>
#include <bit>
#include <charconv>
#include <cstdlib>

namespace hullfit {
namespace {

using Wide = unsigned __int128;

constexpr int kMantissaBits = std::numeric_limits<double>::digits;
constexpr int kWordDigits = 19;    // 10^19 < 2^64
constexpr int kWordExponent = 27;  // 5^27 < 2^63
constexpr int kExactDigits = 768;  // no double has more significant digits
constexpr std::int64_t kHugeExponent = 1'000'000'000'000;

constexpr auto kPowersOfFive = [] {
  std::array<std::uint64_t, kWordExponent + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 5 * powers[i - 1];
  return powers;
}();

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The number (the digits of `mantissa`, without its point) * 10^exponent.
struct Numeral {
  bool is_negative = false;
  std::string_view mantissa;
  std::int64_t exponent = 0;
  std::uint64_t word = 0;  // the digits as an integer, if `fits_word`
  bool fits_word = true;
};

bool take_sign(std::string_view& text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  return is_negative;
}

std::optional<std::int64_t> parse_exponent(std::string_view text) {
  if (text.front() != 'e' && text.front() != 'E') return std::nullopt;
  text.remove_prefix(1);
  const bool is_negative = take_sign(text);
  if (text.empty()) return std::nullopt;
  std::int64_t value = 0;
  for (const char c : text) {
    if (!is_digit(c)) return std::nullopt;
    value = std::min(10 * value + (c - '0'), kHugeExponent);
  }
  return is_negative ? -value : value;
}

std::optional<Numeral> parse(std::string_view text) {
  Numeral numeral;
  numeral.is_negative = take_sign(text);
  std::size_t end = 0;
  const auto take_digits = [&] {
    const std::size_t start = end;
    for (; end < text.size() && is_digit(text[end]); ++end) numeral.word = 10 * numeral.word + (text[end] - '0');
    return static_cast<std::int64_t>(end - start);
  };
  std::int64_t digits = take_digits();
  if (end < text.size() && text[end] == '.') {
    ++end;
    numeral.exponent = -take_digits();
    digits -= numeral.exponent;
  }
  if (digits == 0) return std::nullopt;
  numeral.mantissa = text.substr(0, end);
  if (digits > kWordDigits) {
    const std::string_view significant = numeral.mantissa.substr(std::min(end, text.find_first_not_of("0.")));
    numeral.fits_word = std::ranges::count_if(significant, is_digit) <= kWordDigits;
  }
  if (end < text.size()) {
    const auto exponent = parse_exponent(text.substr(end));
    if (!exponent) return std::nullopt;
    numeral.exponent += *exponent;
  }
  return numeral;
}

/// Encloses (bits + f) * 2^exponent, where the top bit is set, 0 <= f < 1, and `has_fraction` says that f > 0.
Interval enclose_binary(std::uint64_t bits, bool has_fraction, int exponent) {
  constexpr int kDropped = 64 - kMantissaBits;
  constexpr int kExponentBias = 1023;
  const auto kept = static_cast<std::int64_t>(bits >> kDropped);
  const bool is_inexact = has_fraction || bits << kMantissaBits != 0;
  const auto scale = std::bit_cast<double>(std::int64_t{exponent + kDropped + kExponentBias} << (kMantissaBits - 1));
  return {static_cast<double>(kept) * scale, static_cast<double>(kept + (is_inexact ? 1 : 0)) * scale};
}

/// Encloses word * 5^exponent * 2^exponent, for a positive word, by exact integer arithmetic.
Interval enclose_word(std::uint64_t word, int exponent) {
  const int word_shift = std::countl_zero(word);
  const int power_shift = std::countl_zero(kPowersOfFive[std::abs(exponent)]);
  const std::uint64_t power = kPowersOfFive[std::abs(exponent)] << power_shift;
  word <<= word_shift;
  if (exponent >= 0) {
    const int shift = (Wide{word} * power) >> 127 == 0 ? 1 : 0;
    const Wide product = (Wide{word} * power) << shift;
    return enclose_binary(product >> 64, product << 64 != 0, exponent + 64 - shift - word_shift - power_shift);
  }
  const int shift = word < power ? 64 : 63;
  const Wide dividend = Wide{word} << shift;
  const std::uint64_t quotient = dividend / power;
  return enclose_binary(quotient, Wide{quotient} * power != dividend, exponent - shift - word_shift + power_shift);
}

/// The positive number 0.digits * 10^exponent, with no zero at either end of `digits`: these order as numbers do.
struct Scientific {
  std::int64_t exponent = 0;
  std::string digits;

  auto operator<=>(const Scientific&) const = default;
};

void trim_zeros(std::string& digits) { digits.erase(digits.find_last_not_of('0') + 1); }

Scientific scientific(const Numeral& numeral) {
  Scientific result;
  for (const char c : numeral.mantissa) {
    if (c != '.' && (c != '0' || !result.digits.empty())) result.digits += c;
  }
  result.exponent = numeral.exponent + std::ssize(result.digits);
  trim_zeros(result.digits);
  return result;
}

/// A positive finite double, rounded to the nearest number of so many digits.
Scientific scientific(double value, int digits) {
  std::array<char, kExactDigits + 16> text;
  const char* end = std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, digits - 1).ptr;
  return scientific(*parse({text.data(), end}));
}

/// Takes the nearest double, and finds from its decimal digits on which side the number lies.
Interval enclose_any(const Scientific& number) {
  const std::string text = "0." + number.digits + "e" + std::to_string(number.exponent);
  double nearest = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), nearest).ec != std::errc()) {
    return number.exponent > 0 ? Interval{std::numeric_limits<double>::max(), kInfinity}
                               : Interval{0, std::numeric_limits<double>::denorm_min()};
  }
  // Rounding to more digits than the number has cannot reverse the order, and mostly shows it.
  const int enough = static_cast<int>(std::min<std::size_t>(number.digits.size() + 20, kExactDigits));
  auto order = number <=> scientific(nearest, enough);
  if (std::is_eq(order)) order = number <=> scientific(nearest, kExactDigits);
  return {std::is_lt(order) ? std::nextafter(nearest, 0.0) : nearest,
          std::is_gt(order) ? std::nextafter(nearest, kInfinity) : nearest};
}

Interval enclose_magnitude(const Numeral& numeral) {
  if (numeral.fits_word && numeral.word == 0) return {};
  if (numeral.fits_word && std::abs(numeral.exponent) <= kWordExponent) {
    return enclose_word(numeral.word, static_cast<int>(numeral.exponent));
  }
  return enclose_any(scientific(numeral));
}

void increment_last_digit(Scientific& number) {
  number.digits.erase(number.digits.find_last_not_of('9') + 1);
  if (number.digits.empty()) {
    number = {number.exponent + 1, "1"};
  } else {
    ++number.digits.back();
  }
}

std::string lay_out(Scientific number, int precision) {
  std::string& digits = number.digits;
  const std::int64_t power = number.exponent - 1;
  if (power < -4 || power >= precision) {
    if (digits.size() > 1) digits.insert(1, ".");
    return digits + (power < 0 ? "e-" : "e+") + (std::abs(power) < 10 ? "0" : "") + std::to_string(std::abs(power));
  }
  if (number.exponent <= 0) return "0." + std::string(-number.exponent, '0') + digits;
  if (number.exponent < std::ssize(digits)) return digits.insert(number.exponent, ".");
  return digits.append(number.exponent - digits.size(), '0');
}

}  // namespace

std::optional<Interval> enclose_decimal(std::string_view numeral) {
  const auto parsed = parse(numeral);
  if (!parsed) return std::nullopt;
  const Interval magnitude = enclose_magnitude(*parsed);
  // Subtracting from zero, unlike negating, gives no negative zero.
  return parsed->is_negative ? Interval{0 - magnitude.hi, 0 - magnitude.lo} : magnitude;
}

std::optional<double> nearest_double(std::string_view numeral) {
  const auto parsed = parse(numeral);
  double size = 0;
  if (!parsed || std::from_chars(&parsed->mantissa.front(), numeral.data() + numeral.size(), size).ec != std::errc()) {
    return std::nullopt;
  }
  return parsed->is_negative ? -size : size;
}

std::optional<ExactDecimal> exact_decimal(std::string_view numeral) {
  const auto parsed = parse(numeral);
  if (!parsed) return std::nullopt;
  const Scientific number = scientific(*parsed);
  return ExactDecimal{parsed->is_negative, number.digits,
                      number.digits.empty() ? 0 : number.exponent - std::ssize(number.digits)};
}

Interval enclose_shortest_decimal(double value) {
  std::array<char, 32> text;
  const char* end = std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific).ptr;
  return enclose_decimal({text.data(), end}).value();
}

std::string format_decimal(double value, int digits, DecimalRounding rounding) {
  if (std::isnan(value)) return "nan";
  if (value == 0) return "0";
  const std::string sign = value < 0 ? "-" : "";
  if (std::isinf(value)) return sign + "inf";
  digits = std::max(digits, 1);
  Scientific number = scientific(std::abs(value), kExactDigits);
  if (std::ssize(number.digits) > digits) {
    number.digits.resize(digits);
    if ((rounding == DecimalRounding::Up) == (value > 0)) increment_last_digit(number);
    trim_zeros(number.digits);
  }
  return sign + lay_out(number, digits);
}

std::string format_outward(const Interval& x, int digits) {
  return "[" + format_decimal(x.lo, digits, DecimalRounding::Down) + ", " +
         format_decimal(x.hi, digits, DecimalRounding::Up) + "]";
}

bool is_short_numeral(std::string_view numeral) {
  constexpr int kMostDigits = std::numeric_limits<double>::digits10;
  if (numeral.size() <= kMostDigits) return true;
  constexpr std::string_view kNotZero = "123456789";
  numeral = numeral.substr(0, numeral.find_first_of("eEdD"));
  numeral.remove_prefix(std::min(numeral.find_first_of(kNotZero), numeral.size()));
  numeral = numeral.substr(0, numeral.find_last_of(kNotZero) + 1);
  return std::ranges::count_if(numeral, [](char each) { return each >= '0' && each <= '9'; }) <= kMostDigits;
}

}  // namespace hullfit
