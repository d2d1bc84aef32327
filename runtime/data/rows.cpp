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

/// A remark at the end of the row is harmless. Any other surplus means that a cell was split, and others moved.
void RowReader::check_surplus_cells() const {
  const Layout& layout = table_.layout;
  const auto surplus = std::span(row_.cells).first(row_.width).subspan(layout.width);
  const auto is_text = [](std::string_view cell) { return cell.empty() || is_word(cell); };
  const bool is_remark =
      layout.dialect.is_delimited() ? std::ranges::all_of(surplus, is_text) : is_word(surplus.front());
  // In "5 mV", the word changes what the number means.
  if (is_remark && !layout.dialect.is_delimited() && is_unit(surplus.front()) && !surplus.front().starts_with('(')) {
    const std::string_view number = row_.cells[layout.width - 1];
    table_.document.fail(row_.start.line,
                         fmt::format("'{} {}' is not a plain number; give the whole column in one unit",
                                     excerpt(number), excerpt(surplus.front())));
  }
  if (is_remark) return;
  const bool ends_in_remark = layout.width > 1 && layout.width <= full_row_.width &&
                              is_word(full_row_.cells[layout.width - 1]) && is_word(row_.cells[layout.width - 1]) &&
                              !is_word(row_.cells[layout.width - 2]);
  if (ends_in_remark) return;
  const char* advice = layout.dialect.separator == ','
                           ? "a cell that holds a comma, even a decimal comma, must be in quotes"
                           : "a cell that holds the separator must be in quotes";
  table_.document.fail(row_.start.line, fmt::format("this row has {} cells, but the {} {}; {}", row_.width,
                                                    layout.header.names.empty() ? "other rows have" : "header has",
                                                    layout.width, advice));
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
  row_.cells = count == row_.width ? placed : std::vector<std::string_view>();
}

}  // namespace hullfit
