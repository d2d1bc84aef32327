#include "runtime/data/separator.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/data/cell.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Style = Dialect::Style;

constexpr std::size_t kShortSampleLines = 400;
constexpr std::size_t kLongSampleLines = 20'000;
constexpr std::size_t kSampleBytes = 4 << 20;
constexpr std::size_t kLinesAbove = 4;
constexpr std::size_t kCleanRowScore = 4;

/// The best stretch of lines that one dialect cuts into rows with numbers.
struct Run {
  Dialect dialect;
  std::size_t score = 0;
  std::size_t rows = 0;
  std::size_t cells = 0;  // of its first row
  std::size_t numbers = 0;
  std::size_t words = 0;
  Cursor begin;
  Cursor end;
  std::vector<Cursor> above;  // the nearest lines that are not blank

  bool covers(const Run& other) const { return begin.offset <= other.begin.offset && other.end.offset <= end.offset; }
};

/// Whether the cell is several numbers that another separator would part, like "5;2" cut from "1,5;2,5".
bool is_glued(std::string_view cell, const Dialect& dialect) {
  if (cell.find_first_not_of("0123456789.,;|+-eEdD \t") != std::string_view::npos) return false;
  if (classify_cell(cell) == CellKind::Number) return dialect.separator == ',' && cell.find(' ') != cell.npos;
  return cell.find_first_of(",;| \t") != std::string_view::npos;
}

std::size_t row_score(const Record& record, const Shape& shape, const Dialect& dialect) {
  if (shape.numbers == 0 || (dialect.is_delimited() && record.cells.size() < 2)) return 0;
  const auto has_cell = [&](const auto& test) { return std::ranges::any_of(record.cells, test); };
  if (has_cell([&](auto cell) { return !record.is_quoted(cell) && is_glued(cell, dialect); })) return 1;
  if (dialect.is_delimited()) return kCleanRowScore;
  // Spaces also cut prose and settings into "rows".
  if (has_cell([](auto cell) { return cell.ends_with('=') || cell.ends_with(':'); })) return 0;
  return shape.words > shape.numbers ? kCleanRowScore / 2 : kCleanRowScore;
}

Run best_run(const Document& document, Cursor start, std::size_t end, Dialect dialect) {
  Run best{dialect};
  if (std::string_view(document.text).substr(0, end).find(dialect.separator, start.offset) == std::string_view::npos &&
      dialect.is_delimited()) {
    return best;
  }
  Run run{dialect};
  std::vector<Cursor> recent;
  RecordReader reader(document, dialect, start);
  for (Record record; reader.next(record, end);) {
    if (record.is_blank()) continue;
    const Shape shape = shape_of(record.cells);
    const std::size_t score = row_score(record, shape, dialect);
    const bool is_neutral = record.is_comment || (score == 0 && shape.words == 0 && shape.missing > 0);
    if (!is_neutral && (score == 0 || (!dialect.is_delimited() && record.cells.size() != run.cells))) {
      if (run.score > best.score) best = run;
      run = {dialect};
    }
    if (score > 0) {
      if (run.rows++ == 0) {
        run.begin = record.start;
        run.cells = record.cells.size();
        run.above = recent;
      }
      run.score += score;
      run.numbers += shape.numbers;
      run.words += shape.words;
      run.end = reader.position();
    }
    if (recent.size() == kLinesAbove) recent.pop_back();
    recent.insert(recent.begin(), record.start);
  }
  return run.score > best.score ? run : best;
}

class Detector {
 public:
  Detector(const Document& document, Cursor start, const TableOptions& options, const Wanted& wanted)
      : document_(document), start_(start), options_(options), wanted_(wanted) {}

  Dialect detect() const {
    const std::size_t end = sample_end(kShortSampleLines);
    const Run run = choose(end);
    const bool may_be_preamble = run.words >= run.numbers && end < document_.text.size();
    return may_be_preamble ? choose(sample_end(kLongSampleLines)).dialect : run.dialect;
  }

 private:
  std::size_t sample_end(std::size_t lines) const {
    std::size_t end = start_.offset;
    for (; lines > 0 && end < document_.text.size() && end - start_.offset < kSampleBytes; --lines) {
      end = std::min(document_.text.find('\n', end), document_.text.size()) + 1;
    }
    return end;
  }

  /// A rarer character is less likely to be there by chance, so it wins with half the best score.
  const Run& likeliest(const std::vector<Run>& runs) const {
    const auto named = std::ranges::find_if(runs, [&](const Run& run) {
      return run.dialect.is_delimited() && run.score > 2 * run.rows && names_wanted_columns(run);
    });
    if (named != runs.end()) return *named;
    const std::size_t best = std::ranges::max(runs, {}, &Run::score).score;
    return *std::ranges::find_if(runs, [&](const Run& run) { return 2 * run.score >= best; });
  }

  Run choose(std::size_t end) const {
    const auto run_of = [&](Dialect dialect) { return best_run(document_, start_, end, dialect); };
    Run spaces = run_of({Style::Spaces});
    std::vector<Run> runs;
    for (const char separator : {'\t', ';', '|', ','}) runs.push_back(run_of(Dialect::delimited(separator)));
    const Run commas = runs.back();
    runs.push_back(spaces);
    // Where spaces cut the same rows and their neighbours too, the file mixes spaces with tabs.
    if (spaces.rows > runs.front().rows && spaces.score >= runs.front().score && spaces.covers(runs.front())) {
      runs.erase(runs.begin());
    }
    if (std::ranges::max(runs, {}, &Run::score).score == 0) return {commonest_separator(end)};
    Run run = likeliest(runs);
    if (run.dialect.separator == '\t' && has_aligning_tabs(run)) run.dialect.style = Style::TabRuns;
    if (run.dialect.separator != ',' && run.dialect.separator != ' ') return run;
    if (commas.rows > 0 && spaces.covers(commas)) {
      if (spaces.cells == 1) return is_one_column(spaces) ? spaces : commas;
      if (names_wanted_columns(spaces) && !names_wanted_columns(commas)) run = spaces;
    }
    if (run.dialect.is_delimited()) return run;
    Run wide = run_of({Style::WideGaps});
    const bool is_better = wide.score > spaces.score && wide.cells > 1;
    const bool is_named = wide.score >= spaces.score && names_wanted_columns(wide) && !names_wanted_columns(spaces);
    if (is_better || is_named) return wide;
    if (wanted_.keys.empty() || names_wanted_columns(spaces)) return spaces;
    const Run dated = run_of({.style = Style::Spaces, .joins_dates = true});
    return dated.cells < spaces.cells && names_wanted_columns(dated) ? dated : spaces;
  }

  /// For text without numbers, so that the message about it can name its cells.
  Dialect commonest_separator(std::size_t end) const {
    const std::string_view sample = std::string_view(document_.text).substr(0, end).substr(start_.offset);
    const auto count = [&](char separator) { return std::ranges::count(sample, separator); };
    const char commonest = std::ranges::max({'\t', ';', ','}, {}, count);
    return count(commonest) > 0 ? Dialect::delimited(commonest) : Dialect{Style::WideGaps};
  }

  Record record_at(Cursor cursor, Dialect dialect) const {
    Record record;
    RecordReader(document_, dialect, cursor).next(record);
    return record;
  }

  bool names_wanted_columns(const Run& run) const {
    return std::ranges::any_of(run.above, [&](Cursor cursor) {
      const Record line = record_at(cursor, run.dialect);
      if (run.dialect.is_delimited()) {
        const auto cells = split_cells(uncommented(line), run.dialect);
        return cells.size() > 1 && wanted_.count_in(cells) > 0;
      }
      const auto names = split_names(line, run.dialect, run.cells);
      return names && wanted_.count_in(*names) > 0;
    });
  }

  /// Lines like "1,5" are one column with a decimal comma, or two columns.
  bool is_one_column(const Run& run) const {
    if (names_wanted_columns(run)) return true;
    if (wanted_.last_position > 1 || !wanted_.keys.empty()) return false;
    if (options_.decimal) return options_.decimal == ",";
    if (!run.above.empty()) {
      const Record line = record_at(run.above.front(), Dialect::delimited(','));
      if (line.text.find(',') != std::string_view::npos) return false;
      if (!line.is_comment) return true;
    }
    document_.fail(run.begin.line,
                   "the commas here could separate two columns or be decimal commas; "
                   R"(say which by `with separator ","` or `with decimal ","`)");
  }

  /// Whether repeated tabs only line the columns up, and do not stand for empty cells.
  bool has_aligning_tabs(const Run& run) const {
    const auto filled = [](const auto& cells) { return cells.size() - std::ranges::count(cells, std::string_view()); };
    const Record first = record_at(run.begin, run.dialect);
    if (std::cmp_greater(wanted_.last_position, filled(first.cells))) return false;
    std::vector<std::string_view> header;
    for (const Cursor cursor : run.above) {
      const auto cells = split_cells(uncommented(record_at(cursor, run.dialect)), run.dialect);
      if (filled(header) < 2 || wanted_.count_in(cells) > wanted_.count_in(header)) header = cells;
    }
    bool is_ragged = false;
    bool has_neighbours = false;
    bool is_off_header = false;
    RecordReader reader(document_, run.dialect, run.begin);
    for (Record row; reader.next(row, run.end.offset);) {
      if (row.width > 0 && filled(row.cells) != filled(first.cells)) return false;
      is_ragged |= row.width > 0 && row.width != first.width && row.cells.size() != first.cells.size();
      for (std::size_t i = 0; i < row.width; ++i) {
        has_neighbours |= i > 0 && !row.cells[i].empty() && !row.cells[i - 1].empty();
        is_off_header |= !row.cells[i].empty() && (i >= header.size() || header[i].empty());
      }
    }
    if (filled(header) >= 2) return filled(header) == filled(first.cells) && is_off_header;
    return filled(first.cells) >= 2 && (is_ragged || !has_neighbours);
  }

  const Document& document_;
  Cursor start_;
  const TableOptions& options_;
  const Wanted& wanted_;
};

Dialect named_dialect(const Document& document, const std::string& name) {
  if (name == " " || name == "space" || name == "spaces" || name == "whitespace") return {Style::Spaces};
  if (name == "tab" || name == "\\t") return Dialect::delimited('\t');
  if (name.size() == 1 && name.find_first_of("\"\n.+-0123456789") == std::string::npos) {
    return Dialect::delimited(name.front());
  }
  document.fail(0, fmt::format(R"("{}" cannot be the separator; give one character such as ";", or "tab" or "space")",
                               excerpt(name)));
}

}  // namespace

Dialect choose_dialect(const Document& document, Cursor start, const TableOptions& options, const Wanted& wanted) {
  if (options.separator) return named_dialect(document, *options.separator);
  return Detector(document, start, options, wanted).detect();
}

}  // namespace hullfit
