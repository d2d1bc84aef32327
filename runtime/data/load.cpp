#include "runtime/data/load.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "runtime/data/binder.h"
#include "runtime/data/columns.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using Grid = std::vector<std::vector<std::string>>;

constexpr std::size_t kRowsShownAtEachEnd = 3;
constexpr std::size_t kNamesShown = 20;

std::string describe_separator(const Dialect& dialect) {
  switch (dialect.style) {
    case Dialect::Style::Spaces: return "spaces";
    case Dialect::Style::WideGaps: return "two or more spaces";
    case Dialect::Style::TabRuns: return "runs of tabs";
    case Dialect::Style::Delimited: break;
  }
  return dialect.separator == '\t' ? "tabs" : fmt::format("\"{}\"", terminal_safe({&dialect.separator, 1}));
}

std::string describe_format(const Table& table, const NumberReader& numbers, const BoundRows& bound) {
  std::vector<std::string> parts{table.format};
  if (table.is_text) parts.push_back("separated by " + describe_separator(table.layout.dialect));
  const auto has_comma = [&](std::size_t column) { return numbers.decimal_mark(column) == ','; };
  parts.emplace_back(std::ranges::any_of(bound.numeric_columns, has_comma) ? "decimal comma" : "decimal point");
  const auto has_dates = [&](std::size_t column) { return numbers.has_dates(column); };
  if (std::ranges::any_of(bound.numeric_columns, has_dates)) parts.emplace_back("dates and times in days");
  if (table.layout.tables > 1) parts.push_back(fmt::format("table {} of {}", table.layout.table, table.layout.tables));
  return fmt::format("  format:  {}\n", fmt::join(parts, ", "));
}

std::string describe_columns(const Layout& layout) {
  const Header& header = layout.header;
  if (header.names.empty()) return fmt::format("  columns: $1 to ${} (no header)\n", layout.width);
  std::vector<std::string> names;
  for (std::size_t column = 0; column < std::min(header.names.size(), kNamesShown); ++column) {
    if (!header.names[column].empty())
      names.push_back(fmt::format("${} '{}'", column + 1, excerpt(header.names[column])));
  }
  if (header.names.size() > kNamesShown) names.emplace_back("...");
  return fmt::format("  columns: {}{}\n", fmt::join(names, ", "),
                     header.line == 0 ? "" : fmt::format(" (line {})", header.line));
}

std::string describe_rows(const Layout& layout, const BoundRows& bound) {
  std::string text = fmt::format("  rows:    {} on lines {} to {}; {} used", bound.table_rows, layout.begin.line,
                                 layout.end.line - 1, bound.data.size());
  const std::size_t dropped = bound.table_rows - bound.incomplete_rows - bound.data.size();
  if (dropped > 0) text += fmt::format(", {} dropped by `where`", dropped);
  if (bound.incomplete_rows > 0) text += fmt::format(", {} with a missing value", bound.incomplete_rows);
  return text + '\n';
}

std::string describe_measurement(const Variable& variable, const Measurements& values, std::size_t row) {
  const auto text = [&](const std::vector<Interval>& part) { return fmt::format("{:.15g}", part[row].mid()); };
  if (variable.kind == Variable::Kind::Exact) return text(values.value);
  const std::string pair = text(values.below) + ", " + text(values.above);
  if (variable.kind == Variable::Kind::Limits) return fmt::format("[{}]", pair);
  return fmt::format("{} {} {}", text(values.value), variable.kind == Variable::Kind::Within ? "within" : "+-",
                     values.below[row] == values.above[row] ? text(values.below) : fmt::format("({})", pair));
}

Grid first_and_last_rows(const Description& model, std::size_t block, const DataSet& data) {
  Grid grid{{"row", "line"}};
  if (!data.labels.empty()) grid[0].emplace_back("label");
  for (const Variable& variable : model.variables) {
    if (std::cmp_equal(variable.data, block)) grid[0].push_back(variable.name);
  }
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (row == kRowsShownAtEachEnd && data.size() > 2 * kRowsShownAtEachEnd + 1) {
      grid.push_back({"..."});
      row = data.size() - kRowsShownAtEachEnd;
    }
    std::vector<std::string> cells{std::to_string(data.row_numbers[row]), std::to_string(data.lines[row])};
    if (!data.labels.empty()) cells.push_back(excerpt(data.labels[row]));
    for (std::size_t index = 0; index < model.variables.size(); ++index) {
      if (std::cmp_not_equal(model.variables[index].data, block)) continue;
      cells.push_back(describe_measurement(model.variables[index], data.variables[index], row));
    }
    grid.push_back(std::move(cells));
  }
  return grid;
}

std::string aligned(const Grid& grid) {
  std::vector<std::size_t> widths(grid.front().size());
  for (const auto& row : grid) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], display_width(row[i]));
  }
  std::string text;
  for (const auto& row : grid) {
    text += "  ";
    for (std::size_t i = 0; i < row.size(); ++i) text.append(2 + widths[i] - display_width(row[i]), ' ').append(row[i]);
    text += '\n';
  }
  return text;
}

}  // namespace

DataSet load_data(const Description& model, std::size_t block, const DataSource& source,
                  std::span<const Interval> constants) {
  const Table table = open_table(model.data[block], source, wanted_by(model, block));
  return bind_rows(model, block, table, NumberReader(table), constants).data;
}

DescribedData load_and_describe_data(const Description& model, std::size_t block, const DataSource& source,
                                     std::span<const Interval> constants) {
  const Table table = open_table(model.data[block], source, wanted_by(model, block));
  const NumberReader numbers(table);
  BoundRows bound = bind_rows(model, block, table, numbers, constants);
  std::string description =
      fmt::format("data {} from {}\n", model.data[block].name, terminal_safe(table.document.name)) +
      describe_format(table, numbers, bound) + describe_columns(table.layout) + describe_rows(table.layout, bound) +
      aligned(first_and_last_rows(model, block, bound.data));
  return {std::move(bound.data), std::move(description)};
}

}  // namespace hullfit
