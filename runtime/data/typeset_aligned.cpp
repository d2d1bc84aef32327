#include <algorithm>
#include <set>
#include <tuple>
#include <vector>

#include "runtime/data/cell.h"
#include "runtime/data/record.h"
#include "runtime/data/sheet_text.h"
#include "runtime/data/typeset.h"

namespace hullfit {
namespace {

using Cells = std::vector<std::string_view>;

constexpr auto npos = std::string_view::npos;
constexpr std::size_t kSampleBytes = 1 << 16;
constexpr std::size_t kWidestLine = 4096;
constexpr std::size_t kMostStrayRows = 2;
constexpr std::size_t kHeaderLines = 3;

/// Positions in a line, counted in characters.
struct Extent {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Word : Extent {
  std::string_view text;
};

std::vector<Word> words_of(std::string_view line, Dialect::Style style = Dialect::Style::Spaces) {
  const auto characters = [](const char* from, const char* to) {
    return static_cast<std::size_t>(std::count_if(from, to, [](char byte) { return (byte & 0xC0) != 0x80; }));
  };
  std::vector<Word> words;
  for (const std::string_view text : split_cells(line, {style, ' ', false})) {
    const std::size_t begin = words.empty() ? characters(line.data(), text.data())
                                            : words.back().end + characters(words.back().text.end(), text.data());
    words.push_back({{begin, begin + characters(text.begin(), text.end())}, text});
  }
  return words;
}

/// Each word goes to the field nearest to its middle, so that none is cut in two.
Cells cut(std::string_view line, const std::vector<Extent>& fields) {
  Cells cells(fields.size());
  std::size_t field = 0;
  for (const Word& word : words_of(line)) {
    while (field + 1 < fields.size() && word.begin + word.end > fields[field].end + fields[field + 1].begin) ++field;
    cells[field] = cells[field].empty() ? word.text : std::string_view(cells[field].begin(), word.text.end());
  }
  return cells;
}

void append_row(std::string& text, const Cells& cells) {
  for (const std::string_view cell : cells) text.append(text_cell(cell)).push_back('\t');
  text.back() = '\n';
}

bool is_number(const Word& word) { return classify_cell(word.text) == CellKind::Number; }

/// The lines that are rows, and the columns that they line up in.
class Alignment {
 public:
  explicit Alignment(std::string_view text) {
    const Document document{"", std::string(text)};
    RecordReader reader(document, {}, {});
    for (Record record; reader.next(record);) {
      lines_.push_back(text.substr(record.start.offset, record.text.size()));
      shapes_.push_back(shape_of(record.cells));
    }
    find_rows();
    find_fields();
  }

  /// Whether the columns line up, and neither single nor wide gaps would find them.
  bool is_needed() const {
    const auto is_row_like = [](const Shape& shape) { return shape.numbers >= 2 && shape.numbers >= shape.words; };
    const auto strays = std::count_if(shapes_.begin() + end_, shapes_.end(), is_row_like);
    if (fields_.size() < 2 || static_cast<std::size_t>(strays) > kMostStrayRows) return false;
    return holds_one_number_a_cell() && shifts_numbers(Dialect::Style::Spaces) &&
           shifts_numbers(Dialect::Style::WideGaps);
  }

  std::string cells() const {
    std::string text;
    for (std::size_t line = 0; line < lines_.size(); ++line) {
      if (is_row(line) || is_heading(line)) {
        append_row(text, cut(lines_[line], fields_));
      } else {
        text.append(lines_[line]).push_back('\n');
      }
    }
    return text;
  }

 private:
  bool has_cells(std::size_t line) const {
    return shapes_[line].numbers + shapes_[line].words + shapes_[line].missing > 0;
  }
  bool is_row(std::size_t line) const { return line >= begin_ && line < end_ && has_cells(line); }

  /// A header with one word for each column is left as it is, since it need not be lined up.
  bool is_heading(std::size_t line) const {
    return line < begin_ && line + kHeaderLines >= begin_ && shapes_[line].numbers == 0 && shapes_[line].words >= 2 &&
           words_of(lines_[line]).size() != fields_.size();
  }

  /// Whether half the numbers of the line with fewer begin, end or have their point where one of the other's does.
  bool line_up(std::size_t upper, std::size_t lower) const {
    const auto point = [](const Word& word) { return word.begin + std::min(word.text.find('.'), word.text.size()); };
    const std::vector<Word> above = words_of(lines_[upper]);
    std::size_t shared = 0;
    for (const Word& word : words_of(lines_[lower])) {
      const auto other = std::ranges::upper_bound(above, word.begin, {}, &Word::end);
      if (other == above.end() || !is_number(word) || !is_number(*other)) continue;
      if (other->begin == word.begin || other->end == word.end || point(*other) == point(word)) ++shared;
    }
    return 2 * shared >= std::min(shapes_[upper].numbers, shapes_[lower].numbers);
  }

  /// The longest stretch in which each line with numbers lines up with the one before.
  void find_rows() {
    std::size_t begin = npos;
    for (std::size_t line = 0, last = 0; line < lines_.size(); ++line) {
      if (!has_cells(line)) continue;
      if (shapes_[line].numbers == 0 || lines_[line].size() > kWidestLine || lines_[line].find('\t') != npos) {
        begin = npos;
        continue;
      }
      if (begin == npos || !line_up(last, line)) begin = line;
      last = line;
      if (line + 1 - begin > end_ - begin_) std::tie(begin_, end_) = std::pair(begin, line + 1);
    }
  }

  /// Columns are parted where every row has a space, except for a single one inside a label such as "Lab A".
  void find_fields() {
    enum Use : std::uint8_t { kBlank, kNumber, kWord };
    std::vector<Use> uses(kWidestLine + 1);
    for (std::size_t line = begin_; line < end_; ++line) {
      if (!is_row(line)) continue;
      for (const Word& word : words_of(lines_[line])) {
        const Use use = classify_cell(word.text) == CellKind::Word ? kWord : kNumber;
        for (std::size_t at = word.begin; at < word.end; ++at) uses[at] = std::max(uses[at], use);
      }
    }
    for (std::size_t at = 0; at < uses.size(); ++at) {
      if (uses[at] == kBlank) continue;
      const bool is_in_label =
          fields_.size() == 1 && fields_[0].end + 1 == at && uses[fields_[0].begin] == kWord && uses[at] == kWord;
      if (fields_.empty() || (fields_.back().end < at && !is_in_label)) fields_.push_back({at, at});
      fields_.back().end = at + 1;
    }
  }

  /// Rows that line up only by chance put two numbers into one field.
  bool holds_one_number_a_cell() const {
    bool is_padded = false;
    for (std::size_t line = begin_; line < end_; ++line) {
      if (!is_row(line)) continue;
      is_padded |= trim(lines_[line]).find("  ") != npos;
      for (const std::string_view cell : cut(lines_[line], fields_)) {
        const std::vector<Word> words = words_of(cell);
        if (words.size() > 1 && std::ranges::all_of(words, is_number)) return false;
      }
    }
    return is_padded;
  }

  /// Whether cutting at such gaps would move some number out of its column.
  bool shifts_numbers(Dialect::Style style) const {
    std::vector<std::set<std::ptrdiff_t>> places(fields_.size());
    for (std::size_t line = begin_; line < end_; ++line) {
      if (!is_row(line)) continue;
      const Cells cells = cut(lines_[line], fields_);
      const Cells words = split_cells(lines_[line], {style, ' ', false});
      auto word = words.begin();
      for (std::size_t field = 0; field < cells.size(); ++field) {
        if (classify_cell(cells[field]) != CellKind::Number) continue;
        word = std::find_if(word, words.end(), [&](auto text) { return text.data() == cells[field].data(); });
        if (word == words.end() || *word != cells[field]) return true;
        places[field].insert(word - words.begin());
        if (places[field].size() > 1) return true;
      }
    }
    return false;
  }

  Cells lines_;
  std::vector<Shape> shapes_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::vector<Extent> fields_;
};

/// The stretches between the bars of a line.
std::vector<Extent> fields_between_bars(std::string_view line) {
  std::vector<Extent> fields;
  for (std::size_t bar = 0, next = 0; (next = line.find('|', bar + 1)) != npos; bar = next) {
    fields.push_back({bar + 1, next});
  }
  return fields;
}

Cells ipac_heading(std::string_view line, const std::vector<Extent>& fields) {
  Cells cells;
  for (const auto& [begin, end] : fields) {
    cells.push_back(trim(line.substr(std::min(begin, line.size()), end - begin)));
  }
  return cells;
}

}  // namespace

std::optional<std::string> cells_of_ipac(std::string_view text) {
  constexpr std::size_t kNullsLine = 3;  // after the names, the types and the units
  std::string result;
  std::vector<Extent> fields;
  Cells nulls;
  std::size_t headings = 0;
  std::size_t rows = 0;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (trim(line).empty() || line.starts_with('\\')) {
      result += "#\n";
    } else if (line.starts_with('|') && headings == 0) {
      fields = fields_between_bars(line);
      if (fields.empty()) return std::nullopt;
      Cells names = ipac_heading(line, fields);
      for (std::string_view& name : names) {  // old files pad them with dashes
        name = name.substr(0, name.find_last_not_of('-') + 1);
        name.remove_prefix(std::min(name.find_first_not_of('-'), name.size()));
      }
      append_row(result, names);
      ++headings;
    } else if (line.starts_with('|') && rows == 0 && headings <= kNullsLine) {
      if (headings++ == kNullsLine) nulls = ipac_heading(line, fields);
      result += "#\n";
    } else if (headings == 0 || line.find('|') != npos) {
      return std::nullopt;
    } else {
      Cells cells = cut(line, fields);
      for (std::size_t i = 0; i < nulls.size(); ++i) cells[i] = cells[i] == nulls[i] ? "NaN" : cells[i];
      append_row(result, cells);
      ++rows;
    }
  }
  return rows > 0 ? std::optional(result) : std::nullopt;
}

std::optional<std::string> cells_of_fixed_width(std::string_view text) {
  if (text.size() > kSampleBytes && !Alignment(text.substr(0, text.rfind('\n', kSampleBytes) + 1)).is_needed())
    return {};
  const Alignment alignment(text);
  return alignment.is_needed() ? std::optional(alignment.cells()) : std::nullopt;
}

}  // namespace hullfit
