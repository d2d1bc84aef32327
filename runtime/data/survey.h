#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/data/data_source.h"
#include "runtime/interval/interval.h"

namespace hullfit {

struct ColumnSurvey {
  std::string name;                  ///< Empty if the table gives none.
  std::optional<Interval> range;     ///< Absent unless the column has numbers and, missing cells apart, nothing else.
  bool carries_uncertainty = false;  ///< Its cells are like `667+-25`, to be bound with `+- given`.
};

struct TableSurvey {
  std::size_t rows = 0;
  std::vector<ColumnSurvey> columns;
};

/// What a table holds, for someone who has no model yet. Throws `InputError` like `load_data`.
TableSurvey survey_table(const DataSource& source, const TableOptions& options = {});

}  // namespace hullfit
