#pragma once

#include <map>
#include <string>
#include <vector>

#include "runtime/data/survey.h"

namespace hullfit {

/// A name of the formula that stands for a column. Columns and bars are spelt as in a model.
struct DraftBinding {
  std::string name;
  std::string column;
  std::string bar;          ///< What follows `+-`, if the table gives it.
  bool lacks_bar = false;   ///< It is the measured quantity, but the table gives no uncertainty.
  bool is_guessed = false;  ///< The column was not chosen by its name.
};

/// What the names of a formula mean, given a table.
struct Draft {
  std::string equation;
  std::vector<std::string> imports;
  std::vector<std::string> parameters;
  std::vector<DraftBinding> bindings;
  std::vector<std::string> columns;  ///< All that the table has.
  std::string label;                 ///< A column of text, if there is one.
};

/// `chosen` gives some names their column, by its name or number. Throws `InputError`.
Draft draft_model(const std::string& formula, const TableSurvey& table,
                  const std::map<std::string, std::string>& chosen);

}  // namespace hullfit
