#include "runtime/solver/linked_model.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/model/test_plan.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

template <class Value>
bool mentions(const std::map<std::string, Value>& typed, const std::string& name) {
  return std::ranges::any_of(typed, [&](const auto& entry) { return to_nfc(entry.first) == name; });
}

bool is_present(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

}  // namespace

LinkedModel::LinkedModel(const fs::path& own_file)
    : image_(decode_image({hullfit_image, hullfit_image_size})), own_folder_(own_file.parent_path()) {}

void LinkedModel::complete(AnalysisOptions& options) const {
  if (!options.rewritten && image_.rewritten) {
    throw InputError("the rewritten formulas are built into this solver; compile the model again with --no-rewrite");
  }
  options.rewritten = image_.rewritten;
  for (const auto& [name, numeral] : image_.constants) {
    if (!mentions(options.constants, to_nfc(name))) options.constants[name] = numeral;
  }
}

CompiledModel LinkedModel::at_width(VectorWidth width) const {
  CompiledModel model{image_.description, width};
  const Kernel* kernels = hullfit_kernels + 2 * test_count(model.description) * static_cast<std::size_t>(width);
  model.kernel = [kernels](std::size_t test, KernelKind kind) {
    return kernels[2 * test + static_cast<std::size_t>(kind)];
  };
  return model;
}

CompiledModel LinkedModel::load(const AnalysisOptions& options) const {
  CompiledModel model = at_width(options.vector_width);
  const fs::path folder = choose_folder(options);
  rename_sources(model.description, [&](const std::string& path) { return folder / path; });
  return model;
}

CompiledModel LinkedModel::placed_like(const std::vector<SourceFile>& sources, VectorWidth width) const {
  CompiledModel model = at_width(width);
  const std::vector<SourceFile>& own = image_.description.sources;
  rename_sources(model.description, [&](const std::string& path) {
    const std::size_t index = std::ranges::find(own, path, &SourceFile::path) - own.begin();
    return index < sources.size() ? sources[index].path : path;
  });
  return model;
}

fs::path LinkedModel::choose_folder(const AnalysisOptions& options) const {
  const Description& model = image_.description;
  const std::vector<fs::path> folders{"", own_folder_, image_.folder};
  const std::vector<DataBlock> blocks = tables_beside_model(model, options);
  if (blocks.empty()) {
    // The folder then only decides where a result says that the model is.
    const auto has_model = [&](const fs::path& folder) { return is_present(folder / model.sources.front().path); };
    return *std::find_if(folders.begin(), folders.end() - 1, has_model);
  }
  // One file settles it: files from different folders would belong to different measurements.
  for (const fs::path& folder : folders) {
    const auto is_here = [&](const DataBlock& block) { return is_present(folder / declared_path(block)); };
    if (std::ranges::any_of(blocks, is_here)) return folder;
  }
  const DataBlock& missing = blocks.front();
  const std::string remedy =
      missing.name.empty()
          ? ""
          : fmt::format("; name the file of the data block '{0}', as in --data {0}=FILE", missing.name);
  throw InputError(
      terminal_safe(fmt::format("cannot find '{}' in the working directory, beside the solver or in '{}'{}",
                                declared_path(missing), image_.folder, remedy)));
}

std::vector<DataBlock> tables_beside_model(const Description& model, const AnalysisOptions& options) {
  std::vector<DataBlock> tables;
  for (const DataBlock& block : model.data) {
    if (!block.inline_table && !mentions(options.data, block.name)) tables.push_back(block);
  }
  for (const Fit& fit : model.fits) {
    if (fit.options.covariance) tables.push_back({.path = *fit.options.covariance, .place = fit.place});
  }
  std::erase_if(tables, [](const DataBlock& table) { return fs::path(table.path).is_absolute(); });
  return tables;
}

}  // namespace hullfit
