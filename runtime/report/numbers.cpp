#include "runtime/report/numbers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/interval/decimal.h"

namespace hullfit {
namespace {

/// The power of ten of the first digit, once the value is rounded to this many.
int exponent_of(double value, int digits = 17) {
  const std::string text = fmt::format("{:.{}e}", value, digits - 1);
  return std::stoi(text.substr(text.find('e') + 1));
}

/// How many significant digits of `value` reach down to the third of `scale`. Short integers are written in full.
int digits_for(double value, double scale) {
  if (!std::isfinite(value) || !std::isfinite(scale)) return 4;
  if (scale <= 0) return 15;
  const int exponent = exponent_of(value);
  return std::clamp(exponent - exponent_of(scale) + 3, exponent >= 0 && exponent < 6 ? exponent + 1 : 1, 17);
}

std::string format_bound(double bound, double width, DecimalRounding rounding) {
  return format_decimal(bound, digits_for(bound, width), rounding);
}

/// A limit that rounding does not take beyond `end`, the outer bound of the declared one.
std::string format_limit(double bound, double width, double end, DecimalRounding rounding) {
  constexpr int kMostDigitsAdded = 5;
  if (!std::isfinite(end) || !std::isfinite(bound)) return format_bound(bound, width, rounding);
  const auto outer = [&](const std::string& numeral) {
    const Interval value = enclose_decimal(numeral).value();
    return rounding == DecimalRounding::Down ? value.lo : value.hi;
  };
  const auto is_inside = [&](const std::string& numeral) {
    return rounding == DecimalRounding::Down ? outer(numeral) >= end : outer(numeral) <= end;
  };
  const int digits = digits_for(bound, width);
  const int most = std::min(17, digits + kMostDigitsAdded);
  for (int more = digits; more <= most; ++more) {
    if (std::string numeral = format_decimal(bound, more, rounding); is_inside(numeral)) return numeral;
  }
  // The limit is the declared end. That is a numeral, which needs no rounding, or else has endless digits.
  const std::string declared = fmt::format("{:.15g}", end);
  return outer(declared) == end ? declared : format_decimal(bound, most, rounding);
}

/// The digits of |value| down to the power of ten `place`, as an integer.
std::string digits_down_to(double value, int place) {
  const int decimals = exponent_of(value) - place;
  if (value == 0 || decimals < -1) return "0";
  if (decimals == -1) return fmt::format("{:.16e}", std::abs(value))[0] >= '5' ? "1" : "0";
  std::string digits = fmt::format("{:.{}e}", std::abs(value), decimals);
  digits.erase(digits.find('e'));
  std::erase(digits, '.');
  if (exponent_of(value, decimals + 1) > exponent_of(value)) digits += '0';
  return digits;
}

std::string with_decimals(std::string digits, int decimals) {
  if (decimals <= 0) return digits == "0" ? digits : digits + std::string(-decimals, '0');
  digits.insert(0, std::max(0, decimals + 1 - static_cast<int>(digits.size())), '0');
  return digits.insert(digits.size() - decimals, ".");
}

}  // namespace

std::string format_concise(double value, double sd) {
  if (!std::isfinite(value)) return "undefined";
  if (!(sd > 1e-16 * std::abs(value)) || !std::isfinite(sd)) return fmt::format("{:.15g}", value);
  const int place = exponent_of(sd, 2) - 1;
  const std::string digits = digits_down_to(value, place);
  const int leading = place + std::max(2, static_cast<int>(digits.size())) - 1;
  const int power = leading < -4 || leading > 5 ? leading : 0;
  const int decimals = power - place;
  return fmt::format("{}{}({}){}", value < 0 && digits != "0" ? "-" : "", with_decimals(digits, decimals),
                     with_decimals(digits_down_to(sd, place), std::min(decimals, 0)),
                     power == 0 ? "" : fmt::format("e{}", power));
}

std::string format_limits(const Interval& limits, const Interval& range) {
  if (limits.is_empty()) return "[empty]";
  return fmt::format("[{}, {}]", format_limit(limits.lo, limits.width(), range.lo, DecimalRounding::Down),
                     format_limit(limits.hi, limits.width(), range.hi, DecimalRounding::Up));
}

std::string format_reached(const Interval& reached) {
  if (reached.is_point()) return fmt::format("[{0}, {0}]", reached.lo);
  return fmt::format("[{}, {}]", format_bound(reached.lo, reached.width(), DecimalRounding::Up),
                     format_bound(reached.hi, reached.width(), DecimalRounding::Down));
}

std::string format_at_scale(double value, double scale) {
  if (std::isfinite(scale) && std::abs(value) < 5e-4 * scale) return "0";
  return fmt::format("{:.{}g}", value, digits_for(value, scale));
}

std::string count_of(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace hullfit
