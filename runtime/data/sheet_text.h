#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>

// Cells that are already apart, as in a sheet or in arrays, are written as tab-separated text.

namespace hullfit {

/// Stands for a formula that was saved without its result.
inline constexpr std::string_view kUncalculated = "#FORMULA-NOT-CALCULATED!";

inline std::string number_cell(double value, char decimal_mark) {
  if (std::isnan(value)) return "NaN";
  std::array<char, 32> buffer;
  // The general format never spells out a large double's exact digits, which would not be its shortest decimal.
  std::string text(buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::general).ptr);
  if (const std::size_t point = text.find('.'); point != std::string::npos) text[point] = decimal_mark;
  return text;
}

/// Removes the first line from the text, and returns it without its end.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

inline std::string text_cell(std::string_view text) {
  std::string cell;
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c == '\t' || c == '\n' || c == '\r' ? ' ' : c);
  return cell.find_first_of("\"#!%/", 1) == std::string::npos && !cell.starts_with('"') ? cell : '"' + cell + '"';
}

}  // namespace hullfit
