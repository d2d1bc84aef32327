#include "runtime/data/header.h"

#include <algorithm>
#include <deque>
#include <tuple>

#include "runtime/data/cell.h"
#include "runtime/data/vocabulary.h"

namespace hullfit {
namespace {

using Cells = std::vector<std::string_view>;

constexpr std::size_t kLinesSearched = 64;
constexpr std::size_t kLinesSearchedWithoutNames = 4;

std::vector<std::string> texts_of(const Cells& cells) {
  std::vector<std::string> texts;
  for (const std::string_view cell : cells) texts.push_back(cell_text(cell));
  return texts;
}

bool is_all_units(const Cells& cells) {
  return std::ranges::all_of(cells, [](auto cell) { return cell.empty() || cell == "-" || is_unit(cell); });
}

/// A line that can be cut into a name for each column.
struct Candidate {
  std::size_t line = 0;  // counted upward from the first row
  Cells names;
  std::size_t wanted = 0;
};

class HeaderFinder {
 public:
  HeaderFinder(const Document& document, const Block& block, const Wanted& wanted, Layout& layout)
      : document_(document), block_(block), wanted_(wanted), layout_(layout) {}

  void find(Cursor from) {
    read_lines(from);
    const std::vector<Candidate> candidates = find_candidates();
    const auto best = std::ranges::max_element(candidates, {}, [&](const Candidate& candidate) {
      const bool is_units = is_all_units(candidate.names);
      const auto height = static_cast<std::ptrdiff_t>(candidate.line);
      return std::tuple(candidate.wanted, !above_[candidate.line].is_comment, !is_units, is_units ? height : -height);
    });
    const bool is_named = best != candidates.end() && best->wanted > 0;
    if (!is_named && is_first_row_header(best != candidates.end() && !above_[best->line].is_comment)) {
      set_names(first_.cells, first_.start.line);
      layout_.begin = second_.start;
    } else if (best != candidates.end()) {
      set_names(best->names, above_[best->line].start.line);
      for (const Candidate& other : candidates) {
        if (&other != &*best && is_all_units(other.names)) layout_.header.units = texts_of(other.names);
      }
      if (!is_named && shape_of(above_[best->line].cells).numbers > 0)
        doubt(above_[best->line], "was taken for the header, not a row");
      judge_lines_below(best->line);
    }
    if (!is_named) note_misfit();
  }

 private:
  void read_lines(Cursor from) {
    RecordReader reader(document_, layout_.dialect, from);
    for (Record record; reader.next(record, block_.begin.offset);) {
      if (record.is_blank() || uncommented(record).find_first_not_of("-=_+|: \t") == std::string_view::npos) continue;
      if (above_.size() == kLinesSearched) above_.pop_back();
      above_.push_front(record);
    }
    reader.next(first_);
    while (reader.next(second_, block_.end.offset) && second_.width == 0) {
    }
  }

  std::optional<Cells> names_in(const Record& line) const {
    const Dialect& dialect = layout_.dialect;
    for (const std::size_t width : {block_.width, block_.widest}) {
      auto names = split_names(line, dialect, width);
      // The marker can be part of the first name, as in "% RH".
      if (names && line.is_comment && dialect.is_delimited()) {
        Cells whole = split_cells(line.text, dialect);
        if (whole.size() == names->size() && wanted_.count_in(whole) > wanted_.count_in(*names)) return whole;
      }
      if (names) return names;
    }
    Cells cells = line.cells;
    if (line.width + 1 == block_.width && line.text.starts_with('"') && first_.text.starts_with('"')) {
      cells.insert(cells.begin(), std::string_view());  // R gives its column of row names no name
      return cells;
    }
    // Too few names still make a header, so that the surplus cells, often split at decimal commas, are reported.
    const bool may_be_split = dialect.separator == ',' && &line == &above_.front() && line.width >= 2 &&
                              first_.text.find('.') == std::string_view::npos && shape_of(cells).numbers == 0;
    if (dialect.is_delimited() && (may_be_split || wanted_.count_in(cells) > 0)) return cells;
    return std::nullopt;
  }

  /// From the first row upward, to the top of the lowest group of lines that fit.
  std::vector<Candidate> find_candidates() const {
    std::vector<Candidate> candidates;
    bool is_in_group = false;
    for (std::size_t line = 0; line < above_.size(); ++line) {
      const auto names = names_in(above_[line]);
      const std::size_t wanted = names ? wanted_.count_in(*names) : 0;
      const bool has_numbers = names && shape_of(*names).numbers > 0 && (line > 0 || above_[line].is_comment);
      if (wanted > 0 || (names && !has_numbers && line < kLinesSearchedWithoutNames)) {
        candidates.push_back({line, *names, wanted});
        is_in_group |= !above_[line].is_comment;
      } else if (is_in_group && !above_[line].is_comment && line >= kLinesSearchedWithoutNames) {
        break;
      }
    }
    return candidates;
  }

  /// Names can look like numbers: wavelengths, years, channels.
  bool is_first_row_header(bool has_other_header) const {
    if (second_.width == 0) return false;
    if (!wanted_.keys.empty() && wanted_.count_in(first_.cells) == wanted_.keys.size()) return true;
    return !has_other_header && first_.cell(0).empty() && !second_.cell(0).empty() && !first_.cell(1).empty();
  }

  void set_names(const Cells& names, std::uint32_t line) {
    layout_.header.names = texts_of(names);
    layout_.header.line = line;
    layout_.width = names.size();
  }

  enum class Verdict : char { Heading, DoubtfulHeading, Row };

  /// Between the names and the first numbers stand units, further headings, or rows that are odd or bad.
  Verdict judge(const Record& line) const {
    std::size_t words = 0;  // where the rows have none
    bool has_unit = false;
    for (std::size_t column = 0; column < line.width; ++column) {
      const std::string_view cell = line.cells[column];
      const CellKind kind = classify_cell(cell);
      if (kind == CellKind::Number && cell != "1") return Verdict::Row;
      if (kind != CellKind::Word || classify_cell(first_.cell(column)) == CellKind::Word) continue;
      ++words;
      has_unit |= is_unit(cell);
    }
    const std::size_t lead = shape_of(first_.cells).lead;
    if (has_unit || is_all_units(line.cells) || (words > 0 && line.cell(lead).empty())) return Verdict::Heading;
    const bool fits = line.cells.size() == first_.cells.size() || line.width == block_.width;
    return fits && (words <= 1 || line.repeats_one_cell()) ? Verdict::Row : Verdict::DoubtfulHeading;
  }

  void judge_lines_below(std::size_t header) {
    for (std::size_t line = header; line-- > 0;) {
      const Record& record = above_[line];
      const Verdict verdict = record.is_comment ? Verdict::Heading : judge(record);
      if (verdict == Verdict::DoubtfulHeading) doubt(record, "was taken for part of the header");
      if (verdict != Verdict::Row) continue;
      if (shape_of(record.cells).leads_with_word && !block_.is_labelled()) doubt(record, kReadDespiteCaption);
      layout_.begin = record.start;
      return;
    }
    judge_first_row();
  }

  void doubt(const Record& line, const std::string& what_was_done) {
    layout_.warnings.push_back(doubtful_line(document_, line.start.line, what_was_done));
  }

  /// A row of units can hold a number: the 1 of a ratio.
  void judge_first_row() {
    const Shape shape = shape_of(first_.cells);
    if (!shape.leads_with_word || block_.labelled_rows > 1 || block_.rows < 3) return;
    if (std::ranges::all_of(first_.cells, [](auto cell) { return cell.empty() || cell == "1" || is_unit(cell); })) {
      layout_.header.units = texts_of(first_.cells);
      layout_.begin = second_.start;
    } else if (!wanted_.has_label) {
      doubt(first_, kReadDespiteCaption);
    }
  }

  void note_misfit() {
    for (std::size_t line = 0; line < std::min(above_.size(), kLinesSearchedWithoutNames); ++line) {
      for (const Dialect dialect : {layout_.dialect, Dialect{}}) {
        if (wanted_.count_in(split_cells(uncommented(above_[line]), dialect)) > 0) {
          if (above_[line].start.line != layout_.header.line) layout_.header.misfit_line = above_[line].start.line;
          return;
        }
      }
    }
  }

  const Document& document_;
  const Block& block_;
  const Wanted& wanted_;
  Layout& layout_;
  std::deque<Record> above_;  // nearest first
  Record first_;
  Record second_;
};

}  // namespace

void find_header(const Document& document, Cursor from, const Block& block, const Wanted& wanted, Layout& layout) {
  HeaderFinder(document, block, wanted, layout).find(from);
}

}  // namespace hullfit
