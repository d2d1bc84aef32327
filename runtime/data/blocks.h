#pragma once

#include <vector>

#include "runtime/data/names.h"
#include "runtime/data/record.h"

namespace hullfit {

/// Consecutive rows with numbers, perhaps with blank lines and comments among them: a table, or part of a preamble.
struct Block {
  Cursor begin;
  Cursor end;  ///< After the last row.
  std::size_t rows = 0;
  std::size_t width = 0;  ///< The `Record::width` of most rows.
  std::size_t widest = 0;
  std::size_t numbers = 0;
  std::size_t words = 0;
  std::size_t labelled_rows = 0;  ///< Those that lead with a word.
  bool has_header = false;
  std::size_t wanted_names = 0;  ///< How many of them its header has.
  bool has_comments = false;
  /// The first line among the rows that looks like a caption or a total; 0 if there is none.
  std::uint32_t odd_line = 0;

  /// Whether a line of this width with so many numbers could pass for one of the rows.
  bool could_hold(std::size_t line_width, std::size_t line_numbers) const {
    return line_numbers > 0 && (line_width == width || (line_numbers > 1 && line_numbers * rows >= numbers));
  }
  bool is_labelled() const { return 2 * labelled_rows > rows; }
};

struct Blocks {
  std::vector<Block> tables;
  std::vector<Block> notes;  ///< Settings, totals and prose that happen to hold numbers.
};

/// Reads the document from `start` to its end, and finds where its tables lie.
Blocks find_blocks(const Document& document, Dialect dialect, Cursor start, const Wanted& wanted);

/// The index of the one table that has the most wanted names, lists of settings apart; nothing if several compete.
std::optional<std::size_t> evident_table(const std::vector<Block>& tables);

}  // namespace hullfit
