#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/data/record.h"

namespace hullfit {

/// What the model asks of a table. It settles layouts that the text alone leaves open.
struct Wanted {
  std::set<std::string> keys;      ///< The `name_key`s of the columns that must exist.
  std::vector<std::string> words;  ///< All names and texts as written, to tell the code page by.
  int last_position = 0;           ///< The highest `$n`.
  bool has_label = false;

  /// How many of the wanted names are among these cells.
  std::size_t count_in(const std::vector<std::string_view>& cells) const;
};

/// The text of a line without its comment marker.
std::string_view uncommented(const Record& line);

/// The line as one name for each of `width` columns, if it can be cut so. Headers, above all those in comments, are
/// often not separated like their rows.
std::optional<std::vector<std::string_view>> split_names(const Record& line, Dialect dialect, std::size_t width);

}  // namespace hullfit
