#pragma once

#include <optional>
#include <string>

#include "runtime/data/dates.h"
#include "runtime/data/table.h"

namespace hullfit {

/// How the dates and times of one column are read, as all its cells together show.
class DateColumn {
 public:
  DateColumn(const Table& table, std::size_t column);

  /// Nothing if there is a `complaint`.
  std::optional<Interval> days(const WrittenDate& date) const;
  /// Why `days` gives nothing, to follow the cell in a message.
  std::string complaint(const WrittenDate& date) const;
  /// The first line on which a time without a date falls by more than half a day; 0 if there is none.
  std::uint32_t midnight_line() const { return midnight_line_; }

 private:
  std::optional<DateOrder> order_;
  std::string mixture_;  // a complaint about every date, if the column also holds what cannot be compared with them
  std::uint32_t midnight_line_ = 0;
};

}  // namespace hullfit
