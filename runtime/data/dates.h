#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/interval/interval.h"

namespace hullfit {

enum class DateOrder : std::uint8_t { DayFirst, MonthFirst, YearFirst };

/// For "dmy", "mdy" and "ymd".
std::optional<DateOrder> date_order_named(std::string_view name);

/// A date, a time or both, as one cell spells it.
struct WrittenDate {
  /// Year, month and day; or, while `needs_order`, the three numbers as they are written. Absent for a time alone.
  std::optional<std::array<int, 3>> numbers;
  bool needs_order = false;
  /// From midnight, less the zone's offset.
  Interval seconds;

  /// The days since 30 December 1899, as spreadsheets count; nothing if the calendar has no such day.
  std::optional<Interval> days(DateOrder order) const;
};

/// Reads the forms that docs/data.md lists.
std::optional<WrittenDate> parse_date(std::string_view cell);

}  // namespace hullfit
