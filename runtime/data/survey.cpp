#include "runtime/data/survey.h"

#include "runtime/data/numbers.h"
#include "runtime/data/rows.h"

namespace hullfit {

TableSurvey survey_table(const DataSource& source, const TableOptions& options) {
  const Table table = open_table({.options = options}, source, {});
  const std::vector<std::string>& names = table.layout.header.names;
  const NumberReader numbers(table);
  TableSurvey survey{0, std::vector<ColumnSurvey>(names.empty() ? table.layout.width : names.size())};
  std::vector<bool> has_text(survey.columns.size());
  for (RowReader rows(table); rows.next(); ++survey.rows) {
    for (std::size_t index = 0; index < std::min(survey.columns.size(), rows.row().width); ++index) {
      ColumnSurvey& column = survey.columns[index];
      const std::string_view cell = rows.row().cell(index);
      if (has_text[index]) continue;
      if (const auto number = numbers.read(rows.row(), index)) {
        column.range = hull(column.range.value_or(number->value), number->value);
        column.carries_uncertainty |= number->uncertainty.has_value();
      } else if (mark_evidence(cell) == MarkEvidence::Doubtful) {
        numbers.reject(rows.row(), index);
      } else if (!is_missing(cell)) {
        has_text[index] = true;
        column = {};
      }
    }
  }
  for (std::size_t index = 0; index < names.size(); ++index) survey.columns[index].name = names[index];
  while (survey.columns.size() > 1 && survey.columns.back().name.empty() && !survey.columns.back().range) {
    survey.columns.pop_back();
  }
  return survey;
}

}  // namespace hullfit
