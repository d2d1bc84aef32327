#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/interval/interval.h"

namespace hullfit {

enum class CellKind : std::uint8_t {
  Empty,
  Missing,     ///< NaN, N/A or --.
  Number,      ///< With either decimal mark, and perhaps with an uncertainty.
  Numberlike,  ///< A date, a time, or mostly digits but no number, as in the slip "2.O".
  Word,
};

CellKind classify_cell(std::string_view cell);

struct CellNumber {
  Interval value;
  std::optional<Interval> uncertainty;

  bool operator==(const CellNumber&) const = default;
};

/// Reads a cell whose decimal mark is '.' or ','. The other of the two may separate thousands.
std::optional<CellNumber> read_number(std::string_view cell, char decimal_mark);

/// What one cell tells of the decimal mark of its column.
enum class MarkEvidence : std::uint8_t {
  None,
  Point,         ///< 1.5
  Comma,         ///< 1,5
  GroupedPoint,  ///< 1,234.5
  GroupedComma,  ///< 1.234,5
  Doubtful,      ///< 1.234 and 1,234
};

MarkEvidence mark_evidence(std::string_view cell);

/// Without the spaces at its ends, of any kind.
std::string_view trim(std::string_view text);

/// The text that a cell stands for: trimmed and composed, with its doubled quotes undone.
std::string cell_text(std::string_view cell);

}  // namespace hullfit
