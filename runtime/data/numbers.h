#pragma once

#include <map>
#include <optional>
#include <vector>

#include "runtime/data/cell.h"
#include "runtime/data/date_column.h"
#include "runtime/data/table.h"

namespace hullfit {

/// Reads the cells of a table as numbers, with one decimal mark for each column. A date is a count of days.
class NumberReader {
 public:
  explicit NumberReader(const Table& table);

  /// Nothing for a cell that is missing, bad, too large, or could be read in two ways.
  std::optional<CellNumber> read(const Record& row, std::size_t column) const;

  /// The same for a cell that must carry no uncertainty.
  std::optional<Interval> read_plain(const Record& row, std::size_t column) const;

  /// Throws the `InputError` that says why `read` gave nothing for a cell that is not missing.
  [[noreturn]] void reject(const Record& row, std::size_t column) const;

  /// Throws `InputError`: "file:line:column: error: 'cell' in column 2 ('y') `complaint`".
  [[noreturn]] void fail(const Record& row, std::size_t column, const std::string& complaint) const;

  char decimal_mark(std::size_t column) const { return convention(column).mark; }

  /// Whether a date or time has been met in the column.
  bool has_dates(std::size_t column) const { return date_columns_.contains(column); }
  /// A warning if cells like 1,234 were read as thousands on indirect evidence, or a clock passed midnight.
  std::optional<Warning> doubt_about(std::size_t column) const;

 private:
  struct Convention {
    char mark = '.';
    bool is_undecided = false;
    bool assumes_thousands = false;
  };

  const Convention& convention(std::size_t column) const {
    return column < conventions_.size() ? conventions_[column] : usual_;
  }

  const DateColumn& dates_in(std::size_t column) const;

  const Table& table_;
  mutable std::map<std::size_t, DateColumn> date_columns_;  // examined when the first date is read
  Convention usual_;
  std::vector<Convention> conventions_;
};

bool is_missing(std::string_view cell);

}  // namespace hullfit
