#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/data/sheet.h"
#include "runtime/data/workbook/archive.h"

namespace hullfit {

/// Collects the cells of a workbook, row by row, as the text of its sheets.
class SheetWriter {
 public:
  /// With `wanted`, the cells of other sheets are not kept.
  SheetWriter(const char* wanted, char decimal_mark) : wanted_(wanted), decimal_mark_(decimal_mark) {}

  /// Returns whether its cells are wanted. Those of a hidden sheet are only if it was named.
  bool begin_sheet(std::string_view name, bool is_hidden);

  /// Forgets the cells of the sheet so far.
  void restart_sheet();

  /// Positions count from 0 and only go forward. `count` equal cells or rows follow each other.
  void add_cells(std::size_t column, std::size_t count, const std::string& cell);
  void end_rows(std::size_t row, std::size_t count);

  /// The cell for a number as workbooks store it.
  std::string number(std::string_view stored) const;

  /// The wanted sheet, or all that have cells.
  std::vector<Sheet> finish() &&;

 private:
  void spend(std::size_t bytes);

  const char* wanted_;
  char decimal_mark_;
  std::vector<std::string> names_;
  std::vector<Sheet> sheets_;
  bool is_writing_ = false;
  std::string line_;
  std::size_t columns_ = 0;  // in `line_`
  std::size_t rows_ = 0;     // in the last sheet
  std::size_t bytes_ = 0;
};

/// Appends to the text of a cell, within the limit on lines.
void append_limited(std::string& text, std::string_view piece);

void read_xlsx(Archive& archive, SheetWriter& writer);
void read_ods(Archive& archive, SheetWriter& writer);

}  // namespace hullfit
