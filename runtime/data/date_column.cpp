#include "runtime/data/date_column.h"

#include <fmt/core.h>

#include <array>

#include "runtime/data/cell.h"
#include "runtime/data/rows.h"

namespace hullfit {
namespace {

/// What the column would mean in one order.
struct Reading {
  DateOrder order;
  std::size_t impossible = 0;
  Interval span = Interval::nothing();

  double length() const { return span.hi - span.lo; }
};

class OrderEvidence {
 public:
  void add(const WrittenDate& date) {
    if (!date.needs_order) return;
    does_order_matter_ |= date.days(DateOrder::DayFirst) != date.days(DateOrder::MonthFirst);
    for (Reading& reading : readings_) {
      if (const auto days = date.days(reading.order)) {
        reading.span = hull(reading.span, *days);
      } else {
        ++reading.impossible;
      }
    }
  }

  std::optional<DateOrder> verdict() const {
    const auto& [day_first, month_first, year_first] = readings_;
    if (day_first.impossible == month_first.impossible && does_order_matter_) return std::nullopt;
    const Reading& best = day_first.impossible <= month_first.impossible ? day_first : month_first;
    // 22-05-01 and 22-05-02 could be a year apart, but are more likely a day apart.
    const bool may_be_year_first =
        year_first.impossible == 0 && (best.impossible > 0 || year_first.length() < best.length());
    return may_be_year_first ? std::nullopt : std::optional(best.order);
  }

 private:
  std::array<Reading, 3> readings_{{{DateOrder::DayFirst}, {DateOrder::MonthFirst}, {DateOrder::YearFirst}}};
  bool does_order_matter_ = false;
};

}  // namespace

DateColumn::DateColumn(const Table& table, std::size_t column) {
  constexpr double kHalfDay = 12 * 60 * 60;
  OrderEvidence evidence;
  std::uint32_t number_line = 0;
  std::uint32_t date_line = 0;
  std::uint32_t time_line = 0;
  double last_time = 0;
  for (RowReader rows(table); rows.next();) {
    const std::string_view cell = trim(rows.row().cell(column));
    const std::uint32_t line = rows.row().start.line;
    const std::optional<WrittenDate> date = parse_date(cell);
    if (!date) {
      if (number_line == 0 && classify_cell(cell) == CellKind::Number) number_line = line;
    } else if (date->numbers) {
      date_line = line;
      evidence.add(*date);
    } else {
      time_line = line;
      if (midnight_line_ == 0 && date->seconds.lo < last_time - kHalfDay) midnight_line_ = line;
      last_time = date->seconds.lo;
    }
  }
  order_ = table.date_order ? table.date_order : evidence.verdict();
  // In a workbook, dates and numbers are one kind of value in different dress.
  if (table.is_workbook) return;
  if (number_line != 0) {
    mixture_ = fmt::format("is a date or time, but line {} has a plain number there; correct one of them", number_line);
  } else if (date_line != 0 && time_line != 0) {
    mixture_ =
        fmt::format("is in a column that has a date on line {}, but only a time on line {}; give every row its date",
                    date_line, time_line);
  }
}

std::optional<Interval> DateColumn::days(const WrittenDate& date) const {
  if (!mixture_.empty() || (date.needs_order && !order_)) return std::nullopt;
  return date.days(order_.value_or(DateOrder::YearFirst));
}

std::string DateColumn::complaint(const WrittenDate& date) const {
  if (!mixture_.empty()) return mixture_;
  if (date.needs_order && !order_) {
    return R"(could have the day or the month first; say which by `with dates "dmy"` or `with dates "mdy"`)" +
           std::string(date.days(DateOrder::YearFirst) ? R"(, or "ymd" if it is the year)" : "");
  }
  if (!date.needs_order) return "is no day of the calendar; correct it";
  return fmt::format("is no day of the calendar if, as in the rest of the column, the {} comes first; correct it",
                     order_ == DateOrder::DayFirst     ? "day"
                     : order_ == DateOrder::MonthFirst ? "month"
                                                       : "year");
}

}  // namespace hullfit
