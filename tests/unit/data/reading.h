#pragma once

#include <fmt/core.h>

#include "runtime/data/load.h"
#include "tests/unit/data/plain_model.h"

namespace hullfit {

/// The rows as "1 2|3 4", then the code of each warning; or the message of the error.
inline std::string read_rows(const Description& model, const DataSource& source,
                             std::span<const Interval> constants = {}) {
  try {
    const DataSet data = load_data(model, 0, source, constants);
    std::string text;
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (!data.labels.empty()) text += data.labels[row] + ": ";
      for (const Measurements& variable : data.variables) {
        if (variable.value.empty()) continue;
        text += fmt::format("{:.12g}", variable.value[row].mid());
        if (!variable.below.empty()) text += fmt::format("~{:.12g}", variable.below[row].mid());
        if (variable.below != variable.above) text += fmt::format("~{:.12g}", variable.above[row].mid());
        text += ' ';
      }
      text.back() = '|';
    }
    text.pop_back();
    for (const Warning& warning : data.warnings) text += ' ' + warning.code;
    return text;
  } catch (const InputError& error) {
    return error.what();
  }
}

inline std::string read_rows(const std::string& bytes, const std::vector<std::string>& columns = {"x", "y"},
                             const TableOptions& options = {}) {
  return read_rows(plain_model(columns, options), BytesSource{"t.csv", bytes});
}

}  // namespace hullfit
