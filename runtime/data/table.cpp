#include "runtime/data/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "runtime/data/cell.h"
#include "runtime/data/sheet.h"
#include "runtime/data/sheet_text.h"
#include "runtime/support/encoding.h"
#include "runtime/support/sha256.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view magic;
  std::string_view what;
};

constexpr std::array kForeignFormats{
    ForeignFormat{"\xD0\xCF\x11\xE0", "an old or password-protected Excel file; save it as .xlsx or CSV"},
    ForeignFormat{"\x1F\x8B", "compressed with gzip; unpack it first"},
    ForeignFormat{"\xFD\x37zXZ", "compressed with xz; unpack it first"},
    ForeignFormat{"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"},
    ForeignFormat{"\x89HDF", "an HDF5 file; export the table as CSV"},
    ForeignFormat{"\x93NUMPY", "a NumPy array; export it as CSV"},
    ForeignFormat{"MATLAB 5.0 MAT", "a MATLAB file; export the table as CSV"},
    ForeignFormat{"SIMPLE  =", "a FITS file; export the table as CSV"},
    ForeignFormat{"CPYA ", "an Origin project; export the table as CSV"},
    ForeignFormat{"CPYUA ", "an Origin project; export the table as CSV"},
    ForeignFormat{"%PDF-", "a PDF document, not a table"},
    ForeignFormat{"{\\rtf", "rich text; save it as plain text"},
    ForeignFormat{"<?xml", "XML; export the table as CSV"},
    ForeignFormat{"<!DOCTYPE", "a web page, not a table; was it downloaded in place of the data?"},
    ForeignFormat{"<html", "a web page, not a table; was it downloaded in place of the data?"},
    ForeignFormat{"version https://git-lfs", "a Git LFS pointer; fetch the data with `git lfs pull`"},
};

bool is_binary(std::string_view text) {
  const std::string_view sample = text.substr(0, 4096);
  const auto is_control = [](unsigned char c) { return c < ' ' && "\t\n\f\x1B"sv.find(c) == std::string_view::npos; };
  return std::ranges::count_if(sample, is_control) > 4 + std::ssize(sample) / 32;
}

bool is_json(std::string_view text) {
  const std::size_t second = text.find_first_not_of(" \t\n", 1);
  if (second == std::string_view::npos) return false;
  return (text[0] == '{' && text[second] == '"') || (text[0] == '[' && (text[second] == '{' || text[second] == '['));
}

void read_text(Table& table, std::string bytes, const TableOptions& options, const Wanted& wanted) {
  for (const auto& [magic, what] : kForeignFormats) {
    if (bytes.starts_with(magic)) table.document.fail(0, fmt::format("this file is {}", what));
  }
  if (options.sheet) table.document.fail(0, "this is not an .xlsx or .ods workbook, so it has no sheets; drop `sheet`");
  DecodedText decoded =
      decode_text(std::move(bytes), terminal_safe(table.document.name), options.encoding, wanted.words);
  if (is_binary(decoded.text)) table.document.fail(0, "this file is not text, .xlsx or .ods; export the table as CSV");
  if (is_json(decoded.text)) table.document.fail(0, "this file is JSON; export the table as CSV");
  table.document.text = std::move(decoded.text);
  table.format = decoded.encoding + (decoded.is_guess ? " (a guess)" : "");
  table.is_encoding_guessed = decoded.is_guess;
}

void lay_out(Table& table, const TableOptions& options, const Wanted& wanted) {
  const auto marked = table.is_workbook ? Dialect::MarkedLabels::Any : Dialect::MarkedLabels::None;
  table.layout = detect_layout(table.document, options, wanted, marked);
  if (table.layout.typesetting.empty()) return;
  table.format += ", " + table.layout.typesetting;
  table.is_text = false;
}

void read_bytes(Table& table, BytesSource source, TableOptions options, const Wanted& wanted) {
  table.document.name = table.path = source.name;
  table.sha256 = sha256(source.bytes);
  if (is_workbook(source.bytes)) {
    Sheet sheet = read_sheet(source, options.sheet, table.decimal_mark.value_or('.'), wanted);
    table.document.text = decode_text(std::move(sheet.text), terminal_safe(source.name)).text;
    table.format = fmt::format("sheet \"{}\"", excerpt(sheet.name));
    table.is_text = false;
    table.is_workbook = true;
    options.separator = "\t";
  } else {
    read_text(table, std::move(source.bytes), options, wanted);
  }
  lay_out(table, options, wanted);
}

void read_inline(Table& table, const DataBlock& block, const Wanted& wanted) {
  Document& document = table.document;
  document = {block.place.file, block.inline_table.value(), {0, static_cast<std::uint32_t>(block.inline_line)}};
  table.sha256 = sha256(document.text);
  table.format = "inline";
  lay_out(table, block.options, wanted);
}

std::size_t length_of(const NamedColumn& column) {
  return std::visit([](const auto& cells) { return cells.size(); }, column.cells);
}

std::string cell_of(const NamedColumn& column, std::size_t row, char decimal_mark) {
  if (const auto* numbers = std::get_if<std::vector<double>>(&column.cells)) {
    return number_cell((*numbers)[row], decimal_mark);
  }
  return text_cell(std::get<std::vector<std::string>>(column.cells)[row]);
}

/// Nothing is detected, and the line of a row is its number.
void read_columns(Table& table, const DataBlock& block, const std::vector<NamedColumn>& columns) {
  Document& document = table.document;
  Layout& layout = table.layout;
  document.name = fmt::format("the arrays for '{}'", block.name);
  layout.rows = columns.empty() ? 0 : length_of(columns.front());
  std::string names;
  for (const NamedColumn& column : columns) {
    if (length_of(column) != layout.rows) {
      document.fail(0, fmt::format("'{}' has {} values, but '{}' has {}", excerpt(column.name), length_of(column),
                                   excerpt(columns.front().name), layout.rows));
    }
    layout.header.names.push_back(cell_text(column.name));
    names += text_cell(column.name) + '\t';
  }
  if (layout.rows == 0) document.fail(0, "the table is empty");
  document.text = names + '\n';
  layout.begin = {document.text.size(), 1};
  for (std::size_t row = 0; row < layout.rows; ++row) {
    for (const NamedColumn& column : columns) {
      document.text.append(cell_of(column, row, table.decimal_mark.value_or('.'))).push_back('\t');
    }
    document.text += ".\n";  // a last cell, so that a row of empty texts is not a blank line
  }
  layout.end = {document.text.size(), static_cast<std::uint32_t>(layout.rows + 1)};
  layout.dialect = {Dialect::Style::Delimited, '\t', false};
  layout.width = columns.size() + 1;
  table.sha256 = sha256(document.text);
  table.format = "arrays";
  table.is_text = false;
}

std::optional<char> decimal_mark_of(const DataBlock& block) {
  const auto& mark = block.options.decimal;
  if (!mark) return std::nullopt;
  if (mark == "." || mark == ",") return mark->front();
  throw InputError(fmt::format(R"({}: error: the decimal mark must be "." or ",")", block.place.text()));
}

}  // namespace

std::string Table::describe_column(std::size_t column) const {
  const auto& names = layout.header.names;
  if (column >= names.size() || names[column].empty()) return fmt::format("column {}", column + 1);
  return fmt::format("column {} ('{}')", column + 1, excerpt(names[column]));
}

Table open_table(const DataBlock& block, const DataSource& source, const Wanted& wanted) {
  Table table;
  table.decimal_mark = decimal_mark_of(block);
  table.date_order = date_order_named(block.options.dates.value_or(""));
  if (const auto* arrays = std::get_if<ColumnsSource>(&source)) {
    read_columns(table, block, arrays->columns);
  } else if (std::holds_alternative<DeclaredSource>(source) && block.inline_table) {
    read_inline(table, block, wanted);
  } else {
    read_bytes(table, std::get<BytesSource>(read_into_memory(block, source)), block.options, wanted);
  }
  return table;
}

}  // namespace hullfit
