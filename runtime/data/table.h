#pragma once

#include <string>

#include "runtime/data/data_source.h"
#include "runtime/data/dates.h"
#include "runtime/data/layout.h"

namespace hullfit {

/// A source that has been read and laid out. Sheets and arrays are turned into text, so that one reader serves all.
struct Table {
  Document document;
  Layout layout;
  std::string path;
  std::string sha256;
  std::string format;   ///< For people: the encoding, or the sheet.
  bool is_text = true;  ///< Whether the document has the file's own lines, and so its positions within them.
  bool is_workbook = false;
  bool is_encoding_guessed = false;
  std::optional<char> decimal_mark;  ///< If the options give it, like the next.
  std::optional<DateOrder> date_order;

  /// "column 2 ('rate')"
  std::string describe_column(std::size_t column) const;
};

Table open_table(const DataBlock& block, const DataSource& source, const Wanted& wanted);

}  // namespace hullfit
