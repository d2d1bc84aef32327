#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/interval/interval.h"
#include "runtime/support/error.h"

namespace hullfit {

/// One bound variable on every row. Each entry encloses one real number, and is finite.
struct Measurements {
  std::vector<Interval> value;  ///< For `Limits`, the centre.
  /// Empty for `Exact`. The limits themselves for `Limits`; otherwise the two arms of the bar, not yet extended,
  /// whose bounds are not negative.
  std::vector<Interval> below;
  std::vector<Interval> above;
  /// Whether each value is a cell of at most 15 digits. Two such numerals with one enclosure are the same number.
  bool has_short_numerals = false;
};

/// The rows of one data block that take part in the fit.
struct DataSet {
  std::vector<std::uint32_t> row_numbers;  ///< From 1 in the table, before `where`.
  std::vector<std::uint32_t> lines;        ///< In the file.
  std::vector<std::string> labels;         ///< Empty without `label`.
  /// Indexed like the description's variables; those of other blocks are empty.
  std::vector<Measurements> variables;
  std::string path;    ///< The file that was read; empty for an inline table or arrays.
  std::string sha256;  ///< Of the file's bytes, or of the arrays.
  std::vector<Warning> warnings;

  std::size_t size() const { return row_numbers.size(); }
};

}  // namespace hullfit
