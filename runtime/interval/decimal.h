#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/interval/interval.h"

namespace hullfit {

/// The tightest interval that holds a numeral of the form `[+-]digits[.digits][e[+-]digits]`, where the digits on one
/// side of the point may be absent; nothing for any other text. It is a point when the numeral is a double.
/// A numeral beyond the largest double has an infinite outer bound, and one below the smallest has an inner bound of 0.
std::optional<Interval> enclose_decimal(std::string_view numeral);

/// The double nearest to such a numeral; nothing for other text, and for a number outside the range of doubles.
std::optional<double> nearest_double(std::string_view numeral);

/// The number `digits` * 10^`exponent`. There is no zero at either end of the digits, so 0 has none.
struct ExactDecimal {
  bool is_negative = false;
  std::string digits;
  std::int64_t exponent = 0;
};

/// What such a numeral says; nothing for other text.
std::optional<ExactDecimal> exact_decimal(std::string_view numeral);

/// The enclosure of the shortest numeral that reads back as this finite double: what someone who typed it meant.
Interval enclose_shortest_decimal(double value);

/// Whether the text has at most 15 digits, leading and trailing zeros aside. Within the range of normal doubles, no two
/// such numerals that differ have the same enclosure.
bool is_short_numeral(std::string_view numeral);

enum class DecimalRounding : std::uint8_t { Down, Up };

/// The nearest numeral of at most `digits` significant digits that is not above (`Down`) or not below (`Up`) the value.
/// It is laid out like printf's %g; infinities are "inf" and "-inf".
std::string format_decimal(double value, int digits, DecimalRounding rounding);

/// "[lo, hi]", rounded outward to `digits` significant digits.
std::string format_outward(const Interval& x, int digits);

}  // namespace hullfit
