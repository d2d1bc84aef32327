#include "runtime/data/layout.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/data/blocks.h"
#include "runtime/data/cell.h"
#include "runtime/data/header.h"
#include "runtime/data/separator.h"
#include "runtime/data/table_limits.h"
#include "runtime/data/typeset.h"
#include "runtime/data/vocabulary.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kTablesListed = 8;
constexpr std::size_t kMostDoubts = 5;

std::string_view line_at(const Document& document, Cursor cursor) {
  const std::string_view rest = std::string_view(document.text).substr(std::min(cursor.offset, document.text.size()));
  return rest.substr(0, rest.find('\n'));
}

Cursor skip_lines(const Document& document, Cursor cursor, int lines) {
  for (; lines > 0 && cursor.offset < document.text.size(); --lines) {
    cursor = {cursor.offset + line_at(document, cursor).size() + 1, cursor.line + 1};
  }
  return cursor;
}

/// The separator that a first line "sep=;" declares to Excel.
std::optional<std::string> declared_separator(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() < 5 || (!line.starts_with("sep=") && !line.starts_with("SEP="))) return std::nullopt;
  return line.substr(4, 2) == "\\t" ? "\t" : std::string(1, line[4]);
}

/// Sets the dialect. A table that is typeset, not separated, is first rewritten from `start` on.
void find_cells(Document& document, Cursor start, const TableOptions& options, const Wanted& wanted, Layout& layout) {
  const auto rewrites = [&](const char* typesetting, std::optional<std::string> (*cells_of)(std::string_view)) {
    const auto cells =
        options.separator ? std::nullopt : cells_of(std::string_view(document.text).substr(start.offset));
    if (!cells) return false;
    document.text.replace(start.offset, std::string::npos, *cells);
    layout.typesetting = typesetting;
    layout.dialect = Dialect::delimited('\t');
    return true;
  };
  if (rewrites("LaTeX", cells_of_latex) || rewrites("IPAC", cells_of_ipac)) return;
  layout.dialect = choose_dialect(document, start, options, wanted);
  if (!layout.dialect.is_delimited() && !layout.dialect.joins_dates) rewrites("fixed width", cells_of_fixed_width);
}

/// Where every label is a word, "#2" is one more of them, and not a row "2" that was put out of use.
bool may_have_numbered_labels(const Document& document, const Blocks& blocks, const Dialect& dialect) {
  const auto is_all_labelled = [](const Block& block) { return block.labelled_rows == block.rows; };
  return dialect.is_delimited() && dialect.marked_labels == Dialect::MarkedLabels::None &&
         std::ranges::all_of(blocks.tables, is_all_labelled) && document.text.find("\n#") != std::string::npos;
}

/// Text in which no row has a number still gets a table, so that the message can point at a cell.
Block block_without_numbers(const Document& document, Dialect dialect, Cursor start, bool has_skipped) {
  Block block;
  RecordReader reader(document, dialect, start);
  std::size_t lines = 0;
  for (Record record; reader.next(record);) {
    if (record.width == 0 || ++lines == 1) continue;
    if (block.rows++ == 0) block = {record.start, {}, 1, record.width, record.width};
    block.end = reader.position();
  }
  if (lines == 1) document.fail(0, "the table has a header but no rows, comments apart");
  if (lines == 0) document.fail(0, has_skipped ? "no rows are left after `skip`" : "the table is empty");
  return block;
}

std::size_t choose_table(const Document& document, const std::vector<Block>& tables, std::optional<int> choice) {
  if (choice && *choice >= 1 && *choice <= std::ssize(tables)) return *choice - 1;
  if (const auto evident = evident_table(tables); evident && !choice) return *evident;
  std::string message = choice ? fmt::format("there is no table {}; the file has {}:", *choice, tables.size())
                               : fmt::format(
                                     "the file has {} tables; choose one by adding `with table 1` after its "
                                     "name, or put a # before the lines that part them:",
                                     tables.size());
  for (std::size_t i = 0; i < std::min(tables.size(), kTablesListed); ++i) {
    message += fmt::format("\n  table {}: lines {} to {}, starting '{}'", i + 1, tables[i].begin.line,
                           tables[i].end.line - 1, excerpt(trim(line_at(document, tables[i].begin))));
  }
  document.fail(0, tables.size() > kTablesListed ? message + "\n  ..." : message);
}

bool is_setting(std::string_view lead) { return lead.ends_with(':') || lead.find('=') != std::string_view::npos; }

/// Whether a line just below the rows is a footer, and not a row with a bad cell.
bool is_footer(const Record& line, const Shape& shape, const Block& block, const Dialect& dialect) {
  const std::string_view lead = line.cells[shape.lead];
  if (is_summary_word(lead) || is_closing_word(lead)) return true;
  if (is_setting(lead) || lead.find_first_of("[<>$") == 0) return true;
  if (line.repeats_one_cell()) return line.width != block.width;
  if (block.is_labelled()) return line.cells.size() < block.width || line.width > block.widest;
  if (shape.numbers == 0 && lead.find(' ') != std::string_view::npos) return true;
  return line.width != block.width || (shape.numbers == 0 && block.width > 1 && !dialect.is_delimited());
}

/// Takes in the bad rows that end the table, and warns of a footer that looks like a row.
void find_end(const Document& document, const Block& block, std::size_t limit, const Wanted& wanted, Layout& layout) {
  const bool is_last = limit == std::string::npos;
  RecordReader reader(document, layout.dialect, block.end);
  bool is_apart = false;
  for (Record line; reader.next(line, limit);) {
    is_apart |= line.is_blank();
    if (line.width == 0 || is_count_of_rows(line.text)) continue;
    const Shape shape = shape_of(line.cells);
    if (!is_last && shape.numbers == 0) return;
    if (is_apart || is_footer(line, shape, block, layout.dialect)) {
      if (is_last && block.could_hold(line.width, shape.numbers) && !is_setting(line.cells[shape.lead])) {
        layout.warnings.push_back(doubtful_line(document, line.start.line, "was taken for a footer, not a row"));
      }
      return;
    }
    if (shape.numbers > 0 && !block.is_labelled() && !wanted.has_label) {
      layout.warnings.push_back(doubtful_line(document, line.start.line, kReadDespiteCaption));
    }
    layout.end = reader.position();
  }
}

/// Warns of lines with numbers that were passed over although they could be rows of this table.
void warn_of_notes(const Document& document, const std::vector<Block>& notes, const Block& table, std::size_t from,
                   std::size_t limit, Layout& layout) {
  for (const Block& note : notes) {
    if (note.begin.offset < from || note.begin.offset >= limit || note.numbers == 0) continue;
    const bool is_below_header = note.begin.line > layout.header.line;
    const bool is_above_rows = note.end.offset == table.begin.offset;
    const bool is_alike = table.could_hold(note.width, note.numbers / note.rows) &&
                          (is_above_rows || note.is_labelled() == table.is_labelled());
    const bool is_taken = note.begin.offset >= layout.begin.offset && note.begin.offset < layout.end.offset;
    if (is_below_header && !is_taken && (is_alike || note.words == 0)) {
      layout.warnings.push_back(doubtful_line(document, note.begin.line, "has numbers, but was not taken for a row"));
    }
  }
}

/// Warns of comments that may be rows: one whose label is "#3", or the "*****" that Fortran writes for an overflow.
void warn_of_comments(const Document& document, const Block& block, Cursor from, Layout& layout) {
  if (!block.is_labelled() && !block.has_comments) return;
  RecordReader reader(document, layout.dialect, from);
  for (Record line; reader.next(line) && layout.warnings.size() < kMostDoubts;) {
    const bool is_among_rows = line.start.offset > layout.begin.offset && line.start.offset < layout.end.offset;
    if (!line.is_comment && line.start.offset >= layout.end.offset) return;
    if (!line.is_comment || line.start.line <= layout.header.line || uncommented(line).starts_with(' ')) continue;
    const auto cells = split_cells(line.text, layout.dialect);
    const bool is_strokes = line.text.find_first_not_of(block.width == 1 ? "*- " : "* ") == std::string_view::npos;
    if (cells.size() == block.width &&
        (block.is_labelled() ? shape_of(cells).numbers > 0 : is_among_rows && is_strokes)) {
      layout.warnings.push_back(doubtful_line(document, line.start.line, "was taken for a comment, not a row"));
    }
  }
}

}  // namespace

Warning doubtful_line(const Document& document, std::uint32_t line, const std::string& what_was_done) {
  return {"doubtful_line",
          fmt::format("Line {} of {} {}. `hullfit check` shows how the table was read. To hide a line, start it "
                      "with # and a space.",
                      line, terminal_safe(document.name), what_was_done)};
}

Layout detect_layout(Document& document, const TableOptions& given_options, const Wanted& wanted,
                     Dialect::MarkedLabels marked_labels) {
  TableOptions options = given_options;
  int skip = options.skip.value_or(0);
  if (const auto separator = declared_separator(line_at(document, document.start))) {
    if (!options.separator) options.separator = separator;
    skip = std::max(skip, 1);
  }
  const Cursor start = skip_lines(document, document.start, skip);
  if (start.offset >= document.text.size()) block_without_numbers(document, {}, start, skip > 0);

  Layout layout;
  find_cells(document, start, options, wanted, layout);
  layout.dialect.marked_labels = marked_labels;
  Blocks blocks = find_blocks(document, layout.dialect, start, wanted);
  if (may_have_numbered_labels(document, blocks, layout.dialect)) {
    layout.dialect.marked_labels = Dialect::MarkedLabels::Numbered;
    blocks = find_blocks(document, layout.dialect, start, wanted);
  }
  if (blocks.tables.empty()) blocks.tables = {block_without_numbers(document, layout.dialect, start, skip > 0)};

  const std::size_t index = choose_table(document, blocks.tables, options.table);
  const Block& block = blocks.tables[index];
  if (block.widest > kMaxTableColumns) {
    document.fail(block.begin.line, fmt::format("the table has more than the limit of {} columns", kMaxTableColumns));
  }
  layout.begin = block.begin;
  layout.end = block.end;
  layout.width = block.width;
  layout.rows = block.rows;
  layout.table = index + 1;
  layout.tables = blocks.tables.size();

  const Cursor from = index == 0 ? start : blocks.tables[index - 1].end;
  const std::size_t limit = layout.table == layout.tables ? std::string::npos : blocks.tables[index + 1].begin.offset;
  find_header(document, from, block, wanted, layout);
  if (layout.header.names.empty() && layout.dialect.is_delimited() && layout.dialect.separator != ',') {
    layout.width = block.widest;  // unlike commas, these separators do not turn up inside cells
  }
  find_end(document, block, limit, wanted, layout);
  if (block.odd_line != 0) {
    layout.warnings.push_back(doubtful_line(document, block.odd_line, kReadDespiteCaption));
  }
  warn_of_notes(document, blocks.notes, block, from.offset, limit, layout);
  warn_of_comments(document, block, from, layout);
  if (layout.warnings.size() > kMostDoubts) layout.warnings.resize(kMostDoubts);
  return layout;
}

}  // namespace hullfit
