#include "runtime/command/outputs.h"

#include <fmt/core.h>

#include <array>
#include <filesystem>
#include <list>

#include "runtime/bundle/bundle.h"
#include "runtime/report/json.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr std::array<OutputFormat, 5> kFormats{{
    {"json", "Write the whole result as JSON",
     [](const Result& result, const TextSink& sink) { sink(render_json(result)); }},
    {"boxes", "Write the boxes that cover the solutions as CSV", write_boxes_csv},
    {"rows", "Write each row's state and residual as CSV", write_rows_csv},
    {"predictions", "Write the table of --predict as CSV", write_predictions_csv},
    {"bundle", "Pack the model, data, result and report into a zip file for `hullfit verify`", write_bundle},
}};

std::vector<std::string> input_paths(const Description& model, const AnalysisOptions& options) {
  std::vector<std::string> paths;
  for (const SourceFile& source : model.sources) {
    if (!source.is_standard) paths.push_back(source.path);
  }
  for (const DataBlock& block : model.data) paths.push_back(declared_path(block));
  for (const auto& [name, source] : options.data) {
    if (const auto* file = std::get_if<FileSource>(&source)) paths.push_back(file->path);
  }
  return paths;
}

/// Devices and pipes can take any number of writers, and lose nothing by it.
bool are_one_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (fs::exists(a, error)) return fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
  return fs::weakly_canonical(fs::absolute(a, error), error) == fs::weakly_canonical(fs::absolute(b, error), error);
}

}  // namespace

std::span<const OutputFormat> output_formats() { return kFormats; }

void check_outputs(const Outputs& outputs, const Description& model, const AnalysisOptions& options) {
  const std::vector<std::string> inputs = input_paths(model, options);
  for (const auto& [format, path] : outputs) {
    check_writable(path);
    for (const std::string& input : inputs) {
      if (path == "-" || !are_one_file(path, input)) continue;
      throw InputError(fmt::format("--{} would overwrite '{}', which the model reads", format, terminal_safe(path)));
    }
    for (const auto& [other_format, other_path] : outputs) {
      if (other_format >= format || !are_one_file(path, other_path)) continue;
      throw InputError(fmt::format("--{} and --{} would both write '{}'", other_format, format, terminal_safe(path)));
    }
  }
}

void write_outputs(const Outputs& outputs, const Result& result) {
  std::list<OutputFile> files;
  for (const OutputFormat& format : kFormats) {
    const auto chosen = outputs.find(format.name);
    if (chosen == outputs.end()) continue;
    OutputFile& file = files.emplace_back(chosen->second);
    format.write(result, [&](std::string_view text) { file.write(text); });
    file.flush();
  }
  for (OutputFile& file : files) file.commit();
}

}  // namespace hullfit
