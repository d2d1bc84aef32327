#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit {

/// The start of a line.
struct Cursor {
  std::size_t offset = 0;
  std::uint32_t line = 1;
};

/// Decoded text, and the name that messages give it.
struct Document {
  std::string name;
  std::string text;
  Cursor start;

  /// Throws `InputError`. Line 0 stands for the whole document.
  [[noreturn]] void fail(std::uint32_t line, const std::string& message) const;
};

/// How a line is cut into cells.
struct Dialect {
  enum class Style : std::uint8_t {
    Delimited,  ///< At each `separator`, so cells can be empty.
    TabRuns,    ///< At each run of tabs.
    Spaces,     ///< At each run of spaces and tabs.
    WideGaps,   ///< At each tab or run of two or more spaces, so cells can hold single spaces.
  };

  /// Which labels may begin with a comment marker, if numbers stand beside them. "# " always begins a comment.
  enum class MarkedLabels : std::uint8_t { None, Numbered, Any };

  Style style = Style::Spaces;
  char separator = ' ';
  bool has_comments = true;
  MarkedLabels marked_labels = MarkedLabels::None;
  bool joins_dates = false;  ///< Spaces within a date and time part no cells.

  static Dialect delimited(char separator) { return {Style::Delimited, separator}; }
  bool is_delimited() const { return style == Style::Delimited; }
};

/// One line, or several if a quoted cell holds line breaks. The views point into the document.
struct Record {
  Cursor start;
  std::string_view text;
  bool is_comment = false;              ///< A comment has no cells.
  std::vector<std::string_view> cells;  ///< Without padding and enclosing quotes.
  std::size_t width = 0;                ///< The number of cells up to the last that is not empty.

  bool is_blank() const { return width == 0 && !is_comment; }
  std::string_view cell(std::size_t column) const { return column < cells.size() ? cells[column] : std::string_view(); }
  /// Like "ERR,ERR", and unlike any header.
  bool repeats_one_cell() const;
  bool is_quoted(std::string_view cell) const { return cell.data() > text.data() && *(cell.data() - 1) == '"'; }
};

class RecordReader {
 public:
  RecordReader(const Document& document, Dialect dialect, Cursor start)
      : document_(document), dialect_(dialect), position_(start) {}

  /// Reads the next record, unless it starts at or after the offset `end`. Throws `InputError` past a limit.
  bool next(Record& record, std::size_t end = std::string::npos);
  Cursor position() const { return position_; }
  void move_to(Cursor position) { position_ = position; }

 private:
  const Document& document_;
  Dialect dialect_;
  Cursor position_;
};

/// Cuts a piece of text into cells, even if it looks like a comment.
std::vector<std::string_view> split_cells(std::string_view text, Dialect dialect);

/// What the cells of a record hold.
struct Shape {
  std::size_t numbers = 0;
  std::size_t numberlike = 0;
  std::size_t missing = 0;
  std::size_t words = 0;
  std::size_t lead = 0;  ///< The first cell that is not empty.
  bool leads_with_word = false;
};

Shape shape_of(const std::vector<std::string_view>& cells);

}  // namespace hullfit
