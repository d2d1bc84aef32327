#include "runtime/data/data_source.h"

#include <filesystem>

#include "runtime/data/table_limits.h"
#include "runtime/support/error.h"
#include "runtime/support/input_file.h"

namespace hullfit {
namespace {

constexpr ReadLimits kLimits{kMaxTableBytes, kMaxTableLineBytes};

BytesSource read_declared_file(const DataBlock& block) {
  const std::string path = declared_path(block);
  try {
    return {path, read_file(path, kLimits)};
  } catch (const InputError& error) {
    throw InputError(block.place.text() + ": error: " + error.what());
  }
}

}  // namespace

DataSource source_from_argument(const std::string& argument) {
  if (argument == "-") return StandardInputSource{};
  return FileSource{argument};
}

std::string declared_path(const DataBlock& block) {
  if (block.inline_table) return "";
  return std::filesystem::path(block.place.file).parent_path() / block.path;
}

DataSource read_into_memory(const DataBlock& block, DataSource source) {
  if (std::holds_alternative<DeclaredSource>(source) && !block.inline_table) return read_declared_file(block);
  if (const auto* file = std::get_if<FileSource>(&source))
    return BytesSource{file->path, read_file(file->path, kLimits)};
  if (std::holds_alternative<StandardInputSource>(source)) return BytesSource{"<stdin>", read_standard_input(kLimits)};
  return source;
}

}  // namespace hullfit
