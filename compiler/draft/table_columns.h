#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/data/survey.h"

namespace hullfit {

/// "time" for "time (s)", "time [s]" and "time/s".
std::string without_unit(const std::string& heading);

/// Equal for headings that differ only in case, punctuation and unit.
std::string heading_key(const std::string& heading);

/// The columns of a table, and which of them are the uncertainties of which.
class TableColumns {
 public:
  explicit TableColumns(TableSurvey survey);

  const TableSurvey& survey() const { return survey_; }
  std::size_t size() const { return survey_.columns.size(); }
  const ColumnSurvey& operator[](std::size_t column) const { return survey_.columns[column]; }
  bool is_bar(std::size_t column) const { return owner_[column].has_value(); }
  bool is_counter(std::size_t column) const;

  /// The columns that have this heading; or else this heading but for its unit.
  std::vector<std::size_t> named(const std::string& heading) const;
  /// The one column that an option means by a heading, "2" or "$2".
  std::optional<std::size_t> meant_by(const std::string& text) const;

  /// As a data block names the column.
  std::string spelling(std::size_t column) const;
  /// What to write after `+-`, or nothing.
  std::string bar_of(std::size_t column) const;
  /// For a message: the headings, or else the numbers.
  std::string list() const;

 private:
  std::optional<std::size_t> find_owner(std::size_t bar) const;
  bool is_third_of_three(std::size_t bar) const;

  TableSurvey survey_;
  std::vector<std::string> keys_;
  std::vector<std::optional<std::size_t>> owner_;
};

}  // namespace hullfit
