#pragma once

#include <string>
#include <variant>
#include <vector>

#include "runtime/model/description.h"

namespace hullfit {

/// The file or the inline table that the data block names.
struct DeclaredSource {};

/// Another file; the path is used as it is.
struct FileSource {
  std::string path;
};

struct StandardInputSource {};

/// The content of a file that is already in memory. `name` stands for it in messages and in `DataSet::path`.
struct BytesSource {
  std::string name;
  std::string bytes;
};

/// A number means its shortest decimal, as if written to a CSV file, and NaN is a missing cell. Texts are read as
/// cells.
struct NamedColumn {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::string>> cells;
};

struct ColumnsSource {
  std::vector<NamedColumn> columns;
};

using DataSource = std::variant<DeclaredSource, FileSource, StandardInputSource, BytesSource, ColumnsSource>;

/// The source that `--data NAME=argument` means: "-" is standard input.
DataSource source_from_argument(const std::string& argument);

/// The path of the block's file, taken relative to the model file; empty for an inline table.
std::string declared_path(const DataBlock& block);

/// Reads a file or standard input into a `BytesSource`, which can be loaded twice, stored or sent to another process.
/// Other sources are returned as they are.
DataSource read_into_memory(const DataBlock& block, DataSource source);

}  // namespace hullfit
