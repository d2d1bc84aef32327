#include "runtime/data/record.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "runtime/data/cell.h"
#include "runtime/data/dates.h"
#include "runtime/data/table_limits.h"
#include "runtime/data/vocabulary.h"
#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using namespace std::string_view_literals;

constexpr auto npos = std::string_view::npos;
constexpr std::size_t kLongestQuotedCell = 1 << 16;
constexpr std::size_t kLongestNumber = 100;  // before a remark; keeps the search for one linear

bool is_space(char c) { return c == ' ' || c == '\t'; }
bool is_number(std::string_view cell) { return classify_cell(cell) == CellKind::Number; }

/// Such as the "#N/A" and "#DIV/0!" of spreadsheets.
bool starts_with_error_value(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(",;| \t\n"));
  const bool is_capitals = std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
  return is_missing_marker(word) || (word.size() > 4 && is_capitals && (word.ends_with('!') || word == "#NAME?"));
}

bool is_ruled_line(std::string_view line) {
  const auto strokes = std::ranges::count_if(line, [](char c) { return "-=_*~"sv.find(c) != npos; });
  return strokes >= 3 && line.find_first_not_of("-=_*~+|: \t") == npos;
}

bool looks_like_comment(std::string_view line, const Dialect& dialect) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(dialect.separator == '\t' ? " " : " \t")));
  if (line.empty() || (line[0] >= '0' && line[0] <= '9')) return false;
  if (line[0] == dialect.separator && line[0] != '|') {
    return line.starts_with("; ") && line.size() > 2 && line[2] >= 'A' && line.find(';', 1) == npos;
  }
  if (line[0] == '#') return !starts_with_error_value(line);
  if (line.starts_with("\"#") && line.find(' ') == 2) return true;  // a comment that a spreadsheet has quoted
  if (line.starts_with("-- ") && line.size() > 3 && line[3] >= 'A') return true;
  for (const auto marker : {"%"sv, "!"sv, ";"sv, "@"sv, "//"sv, "/*"sv, "* "sv, "***"sv, "' "sv, "REM "sv, "```"sv}) {
    if (line.starts_with(marker)) return true;
  }
  const bool is_all_missing = dialect.separator == '\t' && line.starts_with("--\t") && line.find("---") == npos;
  return (line.size() < 2 || line[1] < '0' || line[1] > '9') && is_ruled_line(line) && !is_all_missing;
}

bool is_comment(std::string_view line, const Dialect& dialect) {
  if (!looks_like_comment(line, dialect)) return false;
  if (dialect.marked_labels == Dialect::MarkedLabels::None) return true;
  const std::vector<std::string_view> cells = split_cells(line, dialect);
  const std::string_view label = cells.front();
  const bool is_numbered = label.size() > 1 && label[0] == '#' && label[1] >= '0' && label[1] <= '9';
  const bool may_be_label =
      dialect.marked_labels == Dialect::MarkedLabels::Any ? !label.starts_with("# ") : is_numbered;
  return !may_be_label || shape_of(cells).numbers == 0;
}

/// Cuts one record from the front of some text.
class Splitter {
 public:
  Splitter(std::string_view text, std::size_t line_end, Dialect dialect)
      : text_(text), end_(line_end), dialect_(dialect) {}

  /// Returns the length of the record.
  std::size_t split(std::vector<std::string_view>& cells) {
    if (dialect_.is_delimited()) {
      split_delimited(cells);
    } else {
      split_at_gaps(cells);
    }
    return end_;
  }

 private:
  bool is_padding(char c) const { return is_space(c) && (c != dialect_.separator || !dialect_.is_delimited()); }

  bool is_at_quote() const { return at_ < end_ && text_[at_] == '"'; }

  void skip_padding() {
    while (at_ < end_ && is_padding(text_[at_])) ++at_;
  }

  std::string_view unpadded(std::size_t start, std::size_t stop) const {
    while (stop > start && is_space(text_[stop - 1])) --stop;
    return text_.substr(start, stop - start);
  }

  /// Whether a remark such as "# repeated" starts here and follows a number.
  bool is_remark(std::size_t at, std::string_view before) const {
    const std::string_view rest = text_.substr(at, end_ - at);
    const bool is_marked = rest.starts_with("//") || rest.starts_with("! ") || rest.starts_with("% ") ||
                           (rest.starts_with('#') && !starts_with_error_value(rest));
    // In "5 % 7", the sign is a unit.
    const bool is_unit_sign = rest.starts_with('%') && (rest.size() < 3 || rest[2] < 'A');
    return is_marked && !is_unit_sign && before.size() <= kLongestNumber && is_number(before);
  }

  /// Two stray quotes, such as ditto marks, must not swallow the rows between them.
  bool swallows_rows(std::string_view content) const {
    if (content.starts_with('\n')) return true;
    for (std::size_t at = 0; (at = content.find('\n', at)) != npos;) {
      const std::string_view line = content.substr(at + 1, content.find('\n', at + 1) - at - 1);
      const std::size_t gap = line.find(dialect_.separator);
      if (gap != npos && (is_number(line.substr(0, gap)) || shape_of(split_cells(line, dialect_)).numbers > 0)) {
        return true;
      }
      ++at;
    }
    return false;
  }

  /// The cell in quotes that starts here. A quote that is not properly closed is an ordinary character.
  std::optional<std::string_view> take_quoted() {
    const std::string_view rest = text_.substr(at_ + 1, kLongestQuotedCell);
    std::size_t close = rest.find('"');
    while (close != npos && rest.substr(close).starts_with("\"\"")) close = rest.find('"', close + 2);
    if (close == npos) return std::nullopt;
    const std::size_t after = at_ + close + 2;
    std::size_t next = after;
    while (next < text_.size() && is_padding(text_[next])) ++next;
    const bool ends_cell = next == text_.size() || text_[next] == '\n' ||
                           (dialect_.is_delimited() ? text_[next] == dialect_.separator : next > after);
    if (!ends_cell || (after > end_ && swallows_rows(rest.substr(0, close)))) return std::nullopt;
    if (after > end_) end_ = std::min(text_.find('\n', after), text_.size());
    at_ = next;
    return rest.substr(0, close);
  }

  std::string_view take_delimited() {
    const std::size_t start = at_;
    std::size_t stop = start;
    for (; stop < end_ && text_[stop] != dialect_.separator; ++stop) {
      if (text_[stop] == ' ' && dialect_.has_comments && is_remark(stop + 1, unpadded(start, stop))) {
        at_ = end_;
        return unpadded(start, stop);
      }
    }
    at_ = stop;
    return unpadded(start, stop);
  }

  void split_delimited(std::vector<std::string_view>& cells) {
    if (dialect_.separator == '|' && text_.starts_with('|') && unpadded(0, end_).ends_with('|')) ++at_;  // a frame
    for (; at_ <= end_ && cells.size() <= kMaxTableColumns; ++at_) {
      skip_padding();
      const auto quoted = is_at_quote() ? take_quoted() : std::nullopt;
      const std::string_view cell = quoted ? *quoted : take_delimited();
      cells.emplace_back(cell.begin(), cell.end());
    }
  }

  bool is_gap(std::size_t at) const {
    if (text_[at] != ' ' || dialect_.style == Dialect::Style::Spaces) return is_space(text_[at]);
    return dialect_.style == Dialect::Style::WideGaps && at + 1 < end_ && is_space(text_[at + 1]);
  }

  static bool is_joined_by_plus_minus(std::string_view before, std::string_view after) {
    if (before.empty() || (before.back() >= '0' && before.back() <= '9' && after[0] >= '0' && after[0] <= '9')) {
      return false;
    }
    return std::ranges::any_of(std::array{"\u00B1"sv, "+-"sv, "+/-"sv},
                               [&](auto sign) { return before.ends_with(sign) || after.starts_with(sign); });
  }

  /// Moves on over as many further words as make one date with the cell so far.
  void extend_over_date(std::size_t start) {
    constexpr int kMostWords = 6;
    std::size_t stop = at_;
    for (int words = 0; words < kMostWords && stop < end_; ++words) {
      while (stop < end_ && is_space(text_[stop])) ++stop;
      while (stop < end_ && !is_space(text_[stop])) ++stop;
      const std::string_view cell = unpadded(start, stop);
      // A signed number after a time is no zone.
      if (cell.find(" -") == npos && parse_date(cell)) at_ = stop;
    }
  }

  void split_at_gaps(std::vector<std::string_view>& cells) {
    for (skip_padding(); at_ < end_ && cells.size() <= kMaxTableColumns; skip_padding()) {
      if (const auto quoted = is_at_quote() ? take_quoted() : std::nullopt) {
        cells.push_back(*quoted);
        continue;
      }
      if (dialect_.has_comments && !cells.empty() && is_remark(at_, cells.back())) return;
      const std::size_t start = at_;
      while (at_ < end_ && !is_gap(at_)) ++at_;
      if (dialect_.joins_dates) extend_over_date(start);
      const std::string_view cell = unpadded(start, at_);
      if (!cells.empty() && is_joined_by_plus_minus(cells.back(), cell)) {
        cells.back() = {cells.back().begin(), cell.end()};
      } else {
        cells.push_back(cell);
      }
    }
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t end_;
  Dialect dialect_;
};

}  // namespace

void Document::fail(std::uint32_t line, const std::string& message) const {
  const std::string place = line == 0 ? name : fmt::format("{}:{}", name, line);
  throw InputError(fmt::format("{}: error: {}", terminal_safe(place), message));
}

bool RecordReader::next(Record& record, std::size_t end) {
  if (position_.offset >= std::min(end, document_.text.size())) return false;
  const std::string_view rest = std::string_view(document_.text).substr(position_.offset);
  const std::size_t line_end = std::min(rest.find('\n'), rest.size());
  if (line_end > kMaxTableLineBytes) {
    document_.fail(position_.line, "this line is longer than the limit of " + describe_size(kMaxTableLineBytes));
  }
  record.start = position_;
  record.cells.clear();
  record.is_comment = dialect_.has_comments && is_comment(rest.substr(0, line_end), dialect_);
  record.text = rest.substr(0, record.is_comment ? line_end : Splitter(rest, line_end, dialect_).split(record.cells));
  record.width = record.cells.size();
  while (record.width > 0 && record.cells[record.width - 1].empty()) --record.width;
  position_.offset += record.text.size() + 1;
  position_.line += 1 + std::ranges::count(record.text.substr(line_end), '\n');
  return true;
}

std::vector<std::string_view> split_cells(std::string_view text, Dialect dialect) {
  std::vector<std::string_view> cells;
  Splitter(text, text.size(), dialect).split(cells);
  return cells;
}

bool Record::repeats_one_cell() const {
  return width >= 2 && std::all_of(cells.begin(), cells.begin() + width, [&](auto cell) { return cell == cells[0]; });
}

Shape shape_of(const std::vector<std::string_view>& cells) {
  Shape shape;
  bool has_lead = false;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const CellKind kind = classify_cell(cells[column]);
    switch (kind) {
      case CellKind::Empty: continue;
      case CellKind::Missing: ++shape.missing; break;
      case CellKind::Number: ++shape.numbers; break;
      case CellKind::Numberlike: ++shape.numberlike; break;
      case CellKind::Word: ++shape.words; break;
    }
    if (!has_lead) {
      has_lead = true;
      shape.lead = column;
      shape.leads_with_word = kind == CellKind::Word;
    }
  }
  return shape;
}

}  // namespace hullfit
