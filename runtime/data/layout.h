#pragma once

#include <string>
#include <vector>

#include "runtime/data/names.h"
#include "runtime/data/record.h"
#include "runtime/model/description.h"
#include "runtime/support/error.h"

namespace hullfit {

struct Header {
  std::vector<std::string> names;  ///< Empty if there is no header; single names can be empty too.
  std::vector<std::string> units;  ///< From a row of units, if there is one.
  /// For each column, what else a header of several rows calls it; or empty.
  std::vector<std::vector<std::string>> aliases;
  std::uint32_t line = 0;
  /// A line that has wanted names, but not one for each column; 0 if there is none.
  std::uint32_t misfit_line = 0;
};

/// Where one table lies in a document, and how to read it.
struct Layout {
  Dialect dialect;
  std::string typesetting;  ///< "LaTeX" and the like, if the document was rewritten as tab-separated cells.
  Header header;
  Cursor begin;  ///< Every record from here to `end` that is neither blank nor a comment is a row.
  Cursor end;
  std::size_t width = 0;
  std::size_t rows = 0;  ///< Roughly.
  std::size_t table = 1;
  std::size_t tables = 1;
  std::vector<Warning> warnings;  ///< About lines that could have been taken otherwise.
};

/// Finds the table that the options select. Throws `InputError` if there is none, or a choice of several.
Layout detect_layout(Document& document, const TableOptions& options, const Wanted& wanted,
                     Dialect::MarkedLabels marked_labels);

/// The warning that a line was, or was not, taken for a row although it may have been meant otherwise.
Warning doubtful_line(const Document& document, std::uint32_t line, const std::string& what_was_done);

inline constexpr const char* kReadDespiteCaption = "was read as a row, although it starts with a word";

}  // namespace hullfit
