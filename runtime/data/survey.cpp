#include "runtime/data/survey.h"

#include <set>

#include "runtime/data/numbers.h"
#include "runtime/data/rows.h"

namespace hullfit {

TableSurvey survey_table(const DataSource& source, const TableOptions& options, const Wanted& wanted) {
  const Table table = open_table({.name = "d", .options = options}, source, wanted);
  const std::vector<std::string>& names = table.layout.header.names;
  const NumberReader numbers(table);
  TableSurvey survey{0, std::vector<ColumnSurvey>(names.empty() ? table.layout.width : names.size())};
  std::vector<std::size_t> values(survey.columns.size());
  std::vector<std::size_t> words(survey.columns.size());
  for (RowReader rows(table); rows.next(); ++survey.rows) {
    for (std::size_t index = 0; index < std::min(survey.columns.size(), rows.row().cells.size()); ++index) {
      ColumnSurvey& column = survey.columns[index];
      const std::string_view cell = rows.row().cell(index);
      if (const auto number = numbers.read(rows.row(), index)) {
        column.range = hull(column.range, number->value);
        column.carries_uncertainty |= number->uncertainty.has_value();
        ++values[index];
      } else if (!is_missing(cell)) {
        ++(classify_cell(cell) == CellKind::Word ? words : values)[index];
      }
    }
  }
  for (std::size_t index = 0; index < survey.columns.size(); ++index) {
    ColumnSurvey& column = survey.columns[index];
    column.name = index < names.size() ? names[index] : "";
    column.is_numeric = values[index] > 0 && values[index] >= words[index];
    column.has_dates = numbers.has_dates(index);
    column.has_words = words[index] > 0;
  }
  while (survey.columns.size() > 1 && survey.columns.back().name.empty() && !survey.columns.back().is_numeric) {
    survey.columns.pop_back();
  }
  return survey;
}

std::vector<std::string> texts_in_column(const DataSource& source, const TableOptions& options, const Wanted& wanted,
                                         std::size_t column) {
  const Table table = open_table({.name = "d", .options = options}, source, wanted);
  std::vector<std::string> texts;
  std::set<std::string> seen{""};
  for (RowReader rows(table); rows.next();) {
    if (std::string text = cell_text(rows.row().cell(column)); seen.insert(text).second)
      texts.push_back(std::move(text));
  }
  return texts;
}

}  // namespace hullfit
