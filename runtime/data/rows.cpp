#include "runtime/data/rows.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "runtime/data/cell.h"
#include "runtime/data/vocabulary.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

bool is_word(std::string_view cell) { return classify_cell(cell) == CellKind::Word; }

bool is_whole_number(std::string_view cell) {
  return !cell.empty() && cell.find_first_not_of("+-0123456789") == std::string_view::npos;
}

Record first_full_row(const Table& table) {
  const Layout& layout = table.layout;
  Record row;
  for (RecordReader reader(table.document, layout.dialect, layout.begin); reader.next(row, layout.end.offset);) {
    if (row.width == layout.width) return row;
  }
  return {};
}

bool is_aligned(const Record& a, std::string_view cell_of_a, const Record& b, std::string_view cell_of_b) {
  const std::ptrdiff_t shift = (cell_of_a.data() - a.text.data()) - (cell_of_b.data() - b.text.data());
  return shift == 0 || shift == std::ssize(cell_of_b) - std::ssize(cell_of_a);
}

bool is_padded(const Record& row) { return trim(row.text).find("  ") != std::string_view::npos; }

}  // namespace

RowReader::RowReader(const Table& table)
    : table_(table),
      reader_(table.document, table.layout.dialect, table.layout.begin),
      full_row_(table.layout.dialect.is_delimited() ? Record() : first_full_row(table)) {}

bool RowReader::next() {
  const Layout& layout = table_.layout;
  do {
    if (!reader_.next(row_, layout.end.offset)) return false;
  } while (row_.width == 0);
  ++number_;
  if (row_.width > layout.width) check_surplus_cells();
  if (row_.width < layout.width && !layout.dialect.is_delimited()) place_too_few_cells();
  return true;
}

void RowReader::fail_for_width(const std::string& advice) const {
  const Layout& layout = table_.layout;
  table_.document.fail(row_.start.line, fmt::format("the row '{}' has {} cell{}, but the {} {}; {}",
                                                    excerpt(trim(row_.text)), row_.width, row_.width == 1 ? "" : "s",
                                                    layout.header.names.empty() ? "other rows have" : "header has",
                                                    layout.width, advice));
}

/// A remark at the end of the row is harmless. Any other surplus means that a cell was split, and others moved.
void RowReader::check_surplus_cells() const {
  const Layout& layout = table_.layout;
  const std::string_view before_last = layout.width > 1 ? row_.cells[layout.width - 2] : "";
  const std::string_view last = row_.cells[layout.width - 1];
  const std::string_view surplus = row_.cells[layout.width];
  const bool is_remark = surplus.empty() || is_word(surplus);
  if (layout.dialect.separator == ',') {
    const bool may_be_halves = !surplus.empty() && is_whole_number(before_last) && is_whole_number(last);
    if (is_remark && !may_be_halves) return;
    fail_for_width("a cell that holds a comma, even a decimal comma, must be in quotes");
  }
  if (!layout.dialect.is_delimited() && !is_word(last) && is_unit(surplus) && !surplus.starts_with('(')) {
    fail_for_width("if the last is a unit, give the whole column in one unit and remove it");
  }
  const bool ends_in_remark = is_word(full_row_.cell(layout.width - 1)) && is_word(last) && !is_word(before_last);
  if (!is_remark && !ends_in_remark) fail_for_width("a cell that holds the separator must be in quotes");
}

/// Spaces do not show which cell is absent, unless it is a closing remark or the columns are lined up.
void RowReader::place_too_few_cells() {
  if (full_row_.width > 0 && std::ranges::all_of(std::span(full_row_.cells).subspan(row_.width), is_word)) return;
  std::vector<std::string_view> placed(table_.layout.width);
  std::size_t count = 0;
  if (is_padded(row_) || is_padded(full_row_)) {
    for (std::size_t column = 0; column < full_row_.width && count < row_.width; ++column) {
      if (is_aligned(row_, row_.cells[count], full_row_, full_row_.cells[column])) placed[column] = row_.cells[count++];
    }
  }
  const Shape shape = shape_of(row_.cells);
  const Shape usual = shape_of(full_row_.cells);
  if (count < row_.width && shape.numberlike > usual.numberlike) fail_for_width("have two numbers run together?");
  row_.cells = count == row_.width ? placed : std::vector<std::string_view>();
}

}  // namespace hullfit
