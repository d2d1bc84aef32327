#include "runtime/data/header.h"

#include <algorithm>
#include <deque>
#include <ranges>
#include <set>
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

bool is_mostly_units(const Cells& cells) {
  const auto filled = std::ranges::count_if(cells, [](auto cell) { return !cell.empty() && cell != "-"; });
  return filled == 0 || 2 * std::ranges::count_if(cells, is_unit) > filled;
}

bool is_quoted(const Record& line) { return line.text.starts_with('"'); }

/// A line that can be cut into a name for each column.
struct Candidate {
  std::size_t line = 0;  // counted upward from the first row
  Cells names;
  std::size_t wanted = 0;
};

/// A column of a header with several rows answers to each, and to all joined: "y", "mean" and "y mean".
void name_from_levels(std::vector<Cells> levels, Header& header) {
  if (levels.size() < 2) return;
  const std::size_t width = header.names.size();
  header.aliases.resize(width);
  std::vector<std::string> joined(width);
  for (Cells& level : levels) level.resize(width);
  for (Cells& level : levels) {
    const bool is_units = is_all_units(level) && &level != &levels.front();
    for (std::size_t column = 0; column < width; ++column) {
      if (!level[column].empty() && !is_units) header.aliases[column].push_back(cell_text(level[column]));
      // A merged cell has its text in its first column only.
      if (level[column].empty() && column > 0 && &level == &levels.front() && !levels.back()[column].empty())
        level[column] = level[column - 1];
      if (!level[column].empty()) joined[column] += (joined[column].empty() ? "" : " ") + cell_text(level[column]);
    }
  }
  const std::multiset<std::string> names(header.names.begin(), header.names.end());
  for (std::size_t column = 0; column < width; ++column) {
    header.aliases[column].push_back(joined[column]);
    if (header.names[column].empty() || names.count(header.names[column]) > 1) header.names[column] = joined[column];
  }
}

class HeaderFinder {
 public:
  HeaderFinder(const Document& document, const Block& block, const Wanted& wanted, Layout& layout)
      : document_(document), block_(block), wanted_(wanted), layout_(layout) {}

  void find(Cursor from) {
    read_lines(from);
    const Cells index_names = take_index_names();
    const std::vector<Candidate> candidates = find_candidates();
    const auto best = std::ranges::max_element(candidates, {}, [&](const Candidate& candidate) {
      const bool is_units = is_mostly_units(candidate.names);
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
        if (&other != &*best && is_mostly_units(other.names)) layout_.header.units = texts_of(other.names);
      }
      if (!is_named && shape_of(above_[best->line].cells).numbers > 0)
        doubt(above_[best->line], "was taken for the header, not a row");
      doubt_if_name_is_lacking(above_[best->line]);
      judge_lines_below(best->line);
      name_from_levels(levels_around(best->line), layout_.header);
      std::ranges::transform(index_names | std::views::take(layout_.width), layout_.header.names.begin(), cell_text);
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

  /// pandas writes the names of its index on a line of their own, below the others.
  Cells take_index_names() {
    if (above_.size() < 2 || above_[0].is_comment || above_[1].is_comment) return {};
    const Record& line = above_[0];
    if (line.width >= block_.width || shape_of(line.cells).words != line.width) return {};
    const bool has_levels = above_.size() > 2 && above_[2].cells.size() == line.cells.size() &&
                            std::ranges::adjacent_find(above_[2].cells) != above_[2].cells.end() &&
                            above_[2].width == block_.widest;
    const bool is_below_gap = layout_.dialect.is_delimited() ? shape_of(above_[1].cells).lead == line.width
                                                             : line.width == 1 && above_[1].width + 1 == block_.width &&
                                                                   above_[1].text.starts_with(' ');
    if (!has_levels && (!is_below_gap || block_.is_labelled())) return {};
    Cells names(line.cells.begin(), line.cells.begin() + line.width);
    above_.pop_front();
    has_index_ = true;
    return names;
  }

  /// Whether the first column could be the unquoted row names of R or pandas: words, or different whole numbers.
  bool has_bare_row_names() const {
    const auto is_name = [](std::string_view cell) {
      return classify_cell(cell) == CellKind::Word ||
             (!cell.empty() && cell.find_first_not_of("0123456789") == cell.npos);
    };
    // Between commas, the surplus may be half of a number.
    const bool may_be_split = layout_.dialect.separator == ',' && first_.text.find('.') == std::string_view::npos;
    return !may_be_split && second_.width == first_.width && is_name(first_.cell(0)) && is_name(second_.cell(0)) &&
           first_.cell(0) != second_.cell(0);
  }

  /// Whether the cell too many may as well be a remark at the row's end. Between spaces, a header that leaves out a
  /// whole column of remarks would be none, so there this is granted only to the commonest table, of two columns.
  bool may_end_in_remark(const Record& line) const {
    return classify_cell(first_.cells[first_.width - 1]) == CellKind::Word &&
           (layout_.dialect.is_delimited() || line.width < 3);
  }

  bool lacks_name_of_first_column(const Record& line) const {
    const Dialect& dialect = layout_.dialect;
    if (line.width + 1 != block_.width || split_names(line, dialect, block_.width)) return false;
    if (has_index_ || (is_quoted(line) && is_quoted(first_))) return true;
    return wanted_.count_in(line.cells) > 0 && has_bare_row_names() && !may_end_in_remark(line) &&
           split_names(line, dialect, line.width);
  }

  void doubt_if_name_is_lacking(const Record& line) {
    if (has_index_) return;
    if (lacks_name_of_first_column(line)) {
      if (!is_quoted(first_))
        doubt(line, "has one name too few, so the first column was taken for row names, as R writes them");
    } else if (layout_.width + 1 == block_.width && has_bare_row_names() && may_end_in_remark(line)) {
      doubt(line,
            "has one name too few, so the last column was taken for remarks. If the first holds R's row names, every "
            "name is one column off: give that column a heading");
    }
  }

  /// The rows of the header that stand directly above and below the names, with these, from the top.
  std::vector<Cells> levels_around(std::size_t names) const {
    const auto is_level = [&](std::size_t line) {
      const Record& record = above_[line];
      return layout_.dialect.is_delimited() && !record.is_comment && record.start.offset < layout_.begin.offset &&
             record.cells.size() >= block_.width && shape_of(record.cells).numbers == 0;
    };
    std::size_t top = names;
    while (top + 1 < std::min(above_.size(), kLinesSearchedWithoutNames) && is_level(top + 1)) ++top;
    std::vector<Cells> levels;
    for (std::size_t end = top + 1; is_level(names) && end > 0 && is_level(end - 1); --end)
      levels.push_back(above_[end - 1].cells);
    return levels;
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
    if (lacks_name_of_first_column(line)) {
      cells.resize(line.width);
      cells.insert(cells.begin(), std::string_view());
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

  /// Whether the first row has units over the second's numbers, and numbers only where that has no cells.
  bool is_first_row_units_and_settings() const {
    if (second_.width < 2 || first_.width <= second_.width || shape_of(second_.cells).words > 0) return false;
    const Cells over(first_.cells.begin(), first_.cells.begin() + second_.width);
    return shape_of(over).words == over.size() && std::ranges::any_of(over, is_unit);
  }

  /// A row of units can hold a number: the 1 of a ratio, or an oscilloscope's settings.
  void judge_first_row() {
    const Shape shape = shape_of(first_.cells);
    if (!shape.leads_with_word || block_.labelled_rows > 1 || block_.rows < 3) return;
    if (is_first_row_units_and_settings() ||
        std::ranges::all_of(first_.cells, [](auto cell) { return cell.empty() || cell == "1" || is_unit(cell); })) {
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
  bool has_index_ = false;
};

}  // namespace

void find_header(const Document& document, Cursor from, const Block& block, const Wanted& wanted, Layout& layout) {
  HeaderFinder(document, block, wanted, layout).find(from);
}

}  // namespace hullfit
