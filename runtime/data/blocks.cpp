#include "runtime/data/blocks.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "runtime/data/dates.h"
#include "runtime/data/plain_rows.h"
#include "runtime/data/table_limits.h"
#include "runtime/data/vocabulary.h"

namespace hullfit {
namespace {

constexpr std::size_t kHeaderLines = 4;
constexpr std::size_t kMostTitleLines = 2;
constexpr std::size_t kMostSettingLines = 200;

/// The lines since the last row.
struct Gap {
  std::size_t blanks = 0;
  std::size_t texts = 0;  // neither blank nor comments
  std::size_t cells = 0;  // of the last text
  std::string_view last_text;
  std::string_view last_comment;  // the last that has letters
  std::uint32_t caption_line = 0;
  bool has_comments = false;
  bool has_names = false;
  bool has_wanted_names = false;
  std::vector<Cursor> nearest;

  bool is_empty() const { return blanks == 0 && texts == 0 && !has_comments; }
};

std::string letters_of(std::string_view text) {
  std::string letters;
  std::ranges::copy_if(text, std::back_inserter(letters), [](unsigned char c) { return c >= 'A'; });
  return letters;
}

/// Groups the records into blocks. When in doubt it keeps a line as a row or starts another block: both end in a
/// message, whereas passing over a line would not.
class Scanner {
 public:
  Scanner(const Document& document, Dialect dialect, const Wanted& wanted)
      : document_(document), dialect_(dialect), wanted_(wanted), plain_rows_(dialect) {}

  std::vector<Block> scan(Cursor start) {
    RecordReader reader(document_, dialect_, start);
    while (reader.next(record_)) {
      shape_ = shape_of(record_.cells);
      if (!has_values()) {
        add_to_gap();
        continue;
      }
      if (blocks_.empty() || starts_block(blocks_.back())) {
        open_block();
      } else if (is_caption(blocks_.back())) {
        add_to_gap();
        continue;
      }
      add_row(blocks_.back(), reader.position());
      add_plain_rows(blocks_.back(), reader);
    }
    return std::move(blocks_);
  }

 private:
  bool has_values() const {
    if (shape_.words > 0 && !blocks_.empty() && blocks_.back().words == 0 && is_count_of_rows(record_.text))
      return false;
    if (shape_.numbers > 0) return true;
    if (is_time_stamp()) return false;
    if (shape_.words == 0) return shape_.numberlike + shape_.missing > 0;
    return shape_.missing > 0 && !blocks_.empty() && gap_.texts == 0 && wanted_.count_in(record_.cells) == 0;
  }

  /// A date on a line of its own, below rows of several cells.
  bool is_time_stamp() const {
    return record_.width == 1 && record_.cells.size() < cells_ && parse_date(record_.cells.front());
  }

  /// A label can be absent.
  bool leads_with_label(const Block& block) const {
    return shape_.leads_with_word || (block.is_labelled() && shape_.lead > lead_);
  }

  bool is_summary() const { return shape_.leads_with_word && is_summary_word(record_.cells[shape_.lead]); }

  /// "Run 2" or "Total 17": a word stands where the rows have a number, or says that this is no measurement.
  bool is_caption(const Block& block) const {
    return shape_.leads_with_word && (block.is_labelled() ? is_summary() : shape_.lead <= lead_);
  }

  bool has_other_width(const Block& block) const {
    return record_.width != block.width && record_.cells.size() != cells_;
  }

  bool starts_block(const Block& block) const {
    if (gap_.has_wanted_names) return true;
    if (is_caption(block)) return gap_.has_names || (gap_.blanks > 0 && !is_summary());
    if (gap_.texts > 0 && (gap_.blanks > 0 || (gap_.has_names && !is_bad_labelled_row(block)))) return true;
    if ((!block.has_header || (gap_.blanks > 0 && block.wanted_names == 0)) && is_preamble(block)) return true;
    if (!gap_.last_comment.empty() && letters_of(gap_.last_comment) == comment_letters_) return true;
    return gap_.blanks > 0 && is_parted_by_blanks(block);
  }

  bool is_bad_labelled_row(const Block& block) const {
    return block.is_labelled() && block.has_header && shape_.leads_with_word && gap_.texts == 1 &&
           gap_.cells == cells_ && gap_.last_text != header_text_;
  }

  /// Whether this row shows that the block so far was a title, a count or a list of settings.
  bool is_preamble(const Block& block) const {
    if (block.labelled_rows == block.rows && block.rows <= kMostSettingLines && !leads_with_label(block)) return true;
    return !block.has_header && block.rows <= kMostTitleLines && has_other_width(block) &&
           (record_.width > block.width || block.words >= block.numbers);
  }

  bool is_parted_by_blanks(const Block& block) const {
    const bool is_prose = shape_.words > shape_.numbers && block.words == 0 && !dialect_.is_delimited();
    const bool may_be_ragged = block.has_header && !shape_.leads_with_word && dialect_.is_delimited();
    if (is_prose || (has_other_width(block) && !may_be_ragged)) return true;
    // For gnuplot, two blank lines end a data set.
    const bool is_gnuplot = header_text_.empty() && (!dialect_.is_delimited() || dialect_.separator == '\t');
    return gap_.blanks >= 2 && (is_gnuplot || !gap_.last_comment.empty());
  }

  void add_to_gap() {
    if (!record_.is_comment && shape_.words + shape_.numbers + shape_.numberlike == 0) {
      ++gap_.blanks;
      return;
    }
    if (record_.is_comment) {
      gap_.has_comments = true;
      if (letters_of(record_.text).empty()) return;
      gap_.last_comment = record_.text;
    } else {
      ++gap_.texts;
      gap_.cells = record_.cells.size();
      gap_.last_text = record_.text;
      const bool is_odd = shape_.numbers > 0 && (!wanted_.has_label || is_summary());
      if (is_odd && gap_.caption_line == 0) gap_.caption_line = record_.start.line;
      gap_.has_names |= shape_.numbers == 0 && shape_.words >= 2 && !record_.repeats_one_cell();
      gap_.has_wanted_names |= shape_.numbers == 0 && wanted_.count_in(record_.cells) > 0;
    }
    if (gap_.nearest.size() == kHeaderLines) gap_.nearest.erase(gap_.nearest.begin());
    gap_.nearest.push_back(record_.start);
  }

  void open_block() {
    if (blocks_.size() == kMaxTablesInFile) {
      document_.fail(record_.start.line, fmt::format("the file has more than the limit of {} tables", blocks_.size()));
    }
    Block& block = blocks_.emplace_back();
    block.begin = record_.start;
    Record line;
    for (const Cursor cursor : gap_.nearest) {
      RecordReader(document_, dialect_, cursor).next(line);
      const auto names = split_names(line, dialect_, record_.width);
      const std::size_t wanted = names ? wanted_.count_in(*names) : 0;
      block.wanted_names = std::max(block.wanted_names, wanted);
      // Any sentence can have as many words as a title below it.
      block.has_header |= wanted > 0 || (names && shape_of(*names).numbers == 0 && !line.is_comment);
    }
    header_text_ = gap_.last_text;
    comment_letters_ = letters_of(gap_.last_comment);
    lead_ = shape_.lead;
    votes_ = 0;
    gap_ = {};
  }

  void add_row(Block& block, Cursor end) {
    if (!gap_.is_empty()) {
      block.rows += gap_.texts;
      block.has_comments |= gap_.has_comments;
      if (block.odd_line == 0) block.odd_line = gap_.caption_line;
      gap_ = {};
    }
    block.end = end;
    block.labelled_rows += leads_with_label(block) ? 1 : 0;
    ++block.rows;
    block.numbers += shape_.numbers;
    block.words += shape_.words;

    block.widest = std::max(block.widest, record_.width);
    // Boyer and Moore's vote finds a majority in one pass.
    if (votes_ == 0) {
      block.width = record_.width;
      cells_ = record_.cells.size();
    }
    votes_ += record_.width == block.width ? 1 : -1;
  }

  /// Most of a long table is rows just like the one before, which need no closer look.
  void add_plain_rows(Block& block, RecordReader& reader) {
    if (block.labelled_rows > 0 || shape_.numbers != block.width || record_.cells.size() != block.width) return;
    block.end = plain_rows_.skip(document_.text, reader.position(), block.width);
    const std::size_t count = block.end.line - reader.position().line;
    reader.move_to(block.end);
    block.rows += count;
    block.numbers += count * block.width;
    votes_ += static_cast<std::ptrdiff_t>(count);
  }

  const Document& document_;
  Dialect dialect_;
  const Wanted& wanted_;
  PlainRows plain_rows_;
  Record record_;
  Shape shape_;
  Gap gap_;
  std::vector<Block> blocks_;

  // Of the open block.
  std::string_view header_text_;
  std::string comment_letters_;
  std::size_t lead_ = 0;
  std::size_t cells_ = 0;
  std::ptrdiff_t votes_ = 0;
};

/// Whether the block is a table whatever else the file holds.
bool is_plainly_table(const Block& block) {
  if (block.wanted_names > 0) return true;
  if (!block.has_header) return block.labelled_rows == 0 && block.rows >= 3 && 2 * block.words <= block.numbers;
  if (block.is_labelled()) return block.rows >= 2 && block.width >= 3 && block.numbers > block.words;
  return block.numbers >= block.words && block.numbers > 0;
}

/// Whether the block could be another run of the same measurement as `main`.
bool is_alike(const Block& block, const Block& main) {
  if (block.width != main.width || block.is_labelled() != main.is_labelled()) return false;
  if (!block.is_labelled()) return block.numbers > 0 && (block.words == 0 || main.words > 0);
  const bool is_list_above = block.width == 2 && main.wanted_names > 0 && block.end.offset <= main.begin.offset;
  return !is_list_above && (block.has_header || block.rows >= 2);
}

/// Whether the block is like an instrument's list of names and values, and unlike a table of labelled measurements.
bool may_be_settings(const Block& block) {
  const bool is_regular =
      block.has_header && block.rows >= 3 && block.numbers > block.words && block.widest == block.width;
  return block.is_labelled() && block.rows <= kMostSettingLines && block.wanted_names <= 1 && !is_regular;
}

}  // namespace

Blocks find_blocks(const Document& document, Dialect dialect, Cursor start, const Wanted& wanted) {
  const std::vector<Block> all = Scanner(document, dialect, wanted).scan(start);
  const auto main = std::ranges::max_element(all, {}, [](const Block& block) {
    return std::tuple(block.wanted_names > 0, is_plainly_table(block), block.words == 0, block.numbers);
  });
  Blocks blocks;
  for (const Block& block : all) {
    const bool is_table = &block == &*main || is_plainly_table(block) || is_alike(block, *main);
    (is_table ? blocks.tables : blocks.notes).push_back(block);
  }
  return blocks;
}

std::optional<std::size_t> evident_table(const std::vector<Block>& tables) {
  const std::size_t most_names = std::ranges::max(tables, {}, &Block::wanted_names).wanted_names;
  std::vector<std::size_t> rivals;
  bool is_above_numbers = false;
  for (std::size_t index = tables.size(); index-- > 0;) {
    const Block& block = tables[index];
    if (block.wanted_names < most_names || (is_above_numbers && may_be_settings(block))) continue;
    rivals.push_back(index);
    is_above_numbers |= !block.is_labelled();
  }
  return rivals.size() == 1 ? std::optional(rivals.front()) : std::nullopt;
}

}  // namespace hullfit
