#pragma once

#include "runtime/data/table.h"

namespace hullfit {

/// Walks the rows of a table, making sure that each cell is in its column.
class RowReader {
 public:
  explicit RowReader(const Table& table);

  /// Throws `InputError` for a row with more cells than the table has columns.
  bool next();

  /// It has no cells if they are too few to be placed in their columns.
  const Record& row() const { return row_; }
  std::uint32_t number() const { return number_; }

 private:
  [[noreturn]] void fail_for_width(const std::string& advice) const;
  void check_surplus_cells() const;
  void place_too_few_cells();

  const Table& table_;
  RecordReader reader_;
  Record row_;
  std::uint32_t number_ = 0;
  Record full_row_;  // a row with every cell, by which to place the cells of a short one
};

}  // namespace hullfit
