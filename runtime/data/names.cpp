#include "runtime/data/names.h"

#include <algorithm>

#include "runtime/data/cell.h"
#include "runtime/data/vocabulary.h"

namespace hullfit {
namespace {

using Cells = std::vector<std::string_view>;

std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

/// Joins "time", "(s)" into "time (s)", and "U", "/", "V" into "U / V".
Cells with_units_attached(const Cells& words) {
  Cells names;
  bool is_open = false;
  for (const std::string_view word : words) {
    const bool is_bracket = word.starts_with('(') || word.starts_with('[');
    if (!names.empty() && (is_open || is_bracket || word == "/")) {
      names.back() = {names.back().begin(), word.end()};
    } else {
      names.push_back(word);
    }
    is_open = word == "/" || ((is_open || is_bracket) && !names.back().ends_with(')') && !names.back().ends_with(']') &&
                              names.back().find_first_of("([") != std::string_view::npos);
  }
  return names;
}

std::optional<Cells> split_loosely(std::string_view text, std::size_t width) {
  for (const char separator : {';', ','}) {
    Cells cells = split_cells(text, Dialect::delimited(separator));
    if (width > 1 && filled_width(cells) == width) return cells;
  }
  for (const auto style : {Dialect::Style::TabRuns, Dialect::Style::WideGaps}) {
    if (Cells cells = split_cells(text, {style, ' ', false}); cells.size() == width) return cells;
  }
  Cells words = split_cells(text, {Dialect::Style::Spaces, ' ', false});
  if (std::ranges::any_of(words, is_linking_word)) return std::nullopt;
  // Counting a unit as a name would shift every name after it.
  if (Cells names = with_units_attached(words); names.size() == width) return names;
  if (words.size() == width && std::ranges::all_of(words, is_unit)) return words;
  return std::nullopt;
}

}  // namespace

std::size_t Wanted::count_in(const std::vector<std::string_view>& cells) const {
  if (keys.empty()) return 0;
  std::set<std::string> found;
  for (const std::string_view cell : cells) {
    if (std::string key = name_key(cell_text(cell)); keys.contains(key)) found.insert(std::move(key));
  }
  return found.size();
}

std::string_view uncommented(const Record& line) {
  if (!line.is_comment) return line.text;
  std::string_view text = trim(line.text);
  // The last two are how SPEC and PLUMED mark their column names.
  for (const std::string_view tag : {"REM ", "#L ", "#! FIELDS "}) {
    if (text.starts_with(tag)) return text.substr(tag.size() - 1);
  }
  const char marker = text.front();
  while (text.starts_with(marker)) text.remove_prefix(1);
  return text;
}

std::optional<Cells> split_names(const Record& line, Dialect dialect, std::size_t width) {
  const std::string_view text = uncommented(line);
  if (dialect.is_delimited()) {
    dialect.has_comments = false;
    Cells cells = split_cells(text, dialect);
    const std::size_t filled = filled_width(cells);
    // In "#<tab>x<tab>y", the marker stands in a column of its own only if there is one to spare.
    if (line.is_comment && filled == width + 1 && cells.front().empty()) cells.erase(cells.begin());
    if (cells.size() >= width && filled >= std::min<std::size_t>(width, 2)) return cells;
    if (filled > 1) return std::nullopt;
  }
  // As in "Columns: x y".
  if (const std::size_t colon = text.find(':'); colon != std::string_view::npos && colon + 1 < text.size()) {
    if (text[colon + 1] == ' ' || text[colon + 1] == '\t') {
      if (auto names = split_loosely(text.substr(colon + 1), width)) return names;
    }
  }
  return split_loosely(text, width);
}

}  // namespace hullfit
