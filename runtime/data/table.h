#pragma once

#include <string>

#include "runtime/data/data_source.h"
#include "runtime/data/layout.h"

namespace hullfit {

/// A source that has been read and laid out. Sheets and arrays are turned into text, so that one reader serves all.
struct Table {
  Document document;
  Layout layout;
  std::string path;
  std::string sha256;
  std::string format;  ///< For people: the encoding, or the sheet.
  bool is_text = true;
  bool is_encoding_guessed = false;
  std::optional<char> decimal_mark;  ///< If the options give it.

  /// "column 2 ('rate')"
  std::string describe_column(std::size_t column) const;
};

Table open_table(const DataBlock& block, const DataSource& source, const Wanted& wanted);

}  // namespace hullfit
