#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/interval/interval.h"

// Numbers as a physicist writes them.

namespace hullfit {

/// "6.673542(54)": the standard deviation has two digits, in units of the value's last.
std::string format_concise(double value, double sd);

/// "[6.673449, 6.673636]": rounded outward, at the third digit of the width. More digits are given where that
/// would leave `range`, which encloses the limits as they were declared.
std::string format_limits(const Interval& limits, const Interval& range = Interval::entire());

/// The same, rounded inward: for a range that is proved to be reached.
std::string format_reached(const Interval& reached);

/// A value with as many digits as matter beside something of the size `scale`.
std::string format_at_scale(double value, double scale);

/// "1 row", "2 rows".
std::string count_of(std::int64_t count, std::string_view noun);

}  // namespace hullfit
