#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/data/data_source.h"
#include "runtime/data/names.h"

namespace hullfit {

struct ColumnSurvey {
  std::string name;  ///< Empty if the table gives none.
  /// Whether half or more of the cells that are not missing hold numbers or dates. A bad cell leaves it so.
  bool is_numeric = false;
  Interval range = Interval::nothing();  ///< Of the cells that could be read.
  bool carries_uncertainty = false;      ///< Its cells are like `667+-25`, to be bound with `+- given`.
  bool has_dates = false;
  bool has_words = false;

  bool operator==(const ColumnSurvey&) const = default;
};

struct TableSurvey {
  std::size_t rows = 0;
  std::vector<ColumnSurvey> columns;

  bool operator==(const TableSurvey&) const = default;
};

/// What a table holds, laid out as for a model that wants these names. Throws `InputError` like `load_data`.
TableSurvey survey_table(const DataSource& source, const TableOptions& options = {}, const Wanted& wanted = {});

/// The different texts in a column, in the order of the rows, without that of an empty cell.
std::vector<std::string> texts_in_column(const DataSource& source, const TableOptions& options, const Wanted& wanted,
                                         std::size_t column);

}  // namespace hullfit
