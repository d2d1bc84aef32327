#include "runtime/data/workbook/sheets.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/data/sheet_text.h"
#include "runtime/data/table_limits.h"
#include "runtime/data/workbook/module.h"
#include "runtime/interval/decimal.h"
#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::size_t kMaxRows = 1 << 24;

std::vector<Sheet> read_requested(const SheetRequest& request) {
  Archive archive(request.workbook);
  SheetWriter writer(request.sheet, request.decimal_mark);
  if (archive.has("xl/workbook.xml")) {
    read_xlsx(archive, writer);
  } else if (archive.has("content.xml")) {
    read_ods(archive, writer);
  } else {
    throw InputError("this is a zip archive, but not an .xlsx or .ods workbook; unpack it, or export the table as CSV");
  }
  return std::move(writer).finish();
}

}  // namespace

bool SheetWriter::begin_sheet(std::string_view name, bool is_hidden) {
  if (names_.size() == kMaxTablesInFile) fail_as_damaged("endless sheets");
  names_.emplace_back(name);
  is_writing_ = wanted_ == nullptr ? !is_hidden : fold_case(name) == fold_case(wanted_);
  if (is_writing_) sheets_.push_back({std::string(name)});
  line_.clear();
  columns_ = rows_ = 0;
  return is_writing_;
}

void SheetWriter::restart_sheet() {
  sheets_.back().text.clear();
  rows_ = 0;
}

void SheetWriter::spend(std::size_t bytes) {
  bytes_ += bytes;
  if (bytes_ > kMaxWorkbookBytes) {
    throw InputError("the cells of the workbook take more than the limit of " + describe_size(kMaxWorkbookBytes));
  }
}

void SheetWriter::add_cells(std::size_t column, std::size_t count, const std::string& cell) {
  if (!is_writing_ || cell.empty()) return;
  if (column < columns_ || column + count > kMaxTableColumns) fail_as_damaged("a cell out of place");
  line_.append(column - columns_, '\t');
  for (columns_ = column; columns_ < column + count; ++columns_) {
    append_limited(line_, cell);
    line_ += '\t';
  }
}

void SheetWriter::end_rows(std::size_t row, std::size_t count) {
  if (line_.empty()) return;
  if (row < rows_ || row + count > kMaxRows) fail_as_damaged("a row out of place");
  spend(row - rows_ + std::max<std::size_t>(count, 1) * (line_.size() + 1));
  std::string& text = sheets_.back().text;
  text.append(row - rows_, '\n');
  for (rows_ = row; rows_ < row + count; ++rows_) text.append(line_).push_back('\n');
  line_.clear();
  columns_ = 0;
}

std::string SheetWriter::number(std::string_view stored) const {
  // Excel stores 0.1 as 0.10000000000000001; the shortest decimal is what was typed.
  const std::optional<double> value = nearest_double(stored);
  return value ? number_cell(*value, decimal_mark_) : text_cell(stored);
}

std::vector<Sheet> SheetWriter::finish() && {
  if (wanted_ != nullptr && sheets_.empty()) {
    throw InputError(
        fmt::format("there is no sheet \"{}\"; the workbook has {}", excerpt(wanted_), quoted_list(names_)));
  }
  std::erase_if(sheets_, [](const Sheet& sheet) { return sheet.text.empty(); });
  if (sheets_.empty()) throw InputError(wanted_ == nullptr ? "the workbook has no cells" : "the sheet has no cells");
  return std::move(sheets_);
}

void append_limited(std::string& text, std::string_view piece) {
  if (text.size() + piece.size() > kMaxTableLineBytes) {
    throw InputError("a row of the workbook is longer than the limit of " + describe_size(kMaxTableLineBytes));
  }
  text += piece;
}

void hullfit_read_sheet(const SheetRequest* request) {
  try {
    for (const Sheet& sheet : read_requested(*request)) request->reply(request->receiver, sheet.name, sheet.text, {});
  } catch (const std::exception& error) {
    request->reply(request->receiver, {}, {}, error.what());
  }
}

}  // namespace hullfit
