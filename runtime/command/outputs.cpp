#include "runtime/command/outputs.h"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <list>

#include "runtime/analysis/cost_inputs.h"
#include "runtime/bundle/bundle.h"
#include "runtime/figures/figures.h"
#include "runtime/report/json.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHtml = "html";
constexpr const char* kPlots = "plots";

constexpr std::array<OutputFormat, 8> kFormats{{
    {"json", "Write the whole result as JSON",
     [](const Result& result, const TextSink& sink) { sink(render_json(result)); }},
    {"boxes", "Write the boxes that cover the solutions as CSV", write_boxes_csv},
    {"rows", "Write each row's state and residual as CSV", write_rows_csv},
    {"predictions", "Write the table of --predict as CSV", write_predictions_csv},
    {kHtml, "Write a report page with figures",
     [](const Result& result, const TextSink& sink) { sink(render_html(result)); }},
    {kPlots, "Write each figure into this folder as an SVG file", nullptr},
    {"latex", "Write the table of results for LaTeX",
     [](const Result& result, const TextSink& sink) { sink(render_latex(result)); }},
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
  for (const Fit& fit : model.fits) {
    if (fit.options.covariance) paths.push_back(covariance_path(fit));
  }
  return paths;
}

fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path whole = fs::weakly_canonical(fs::absolute(path, error), error);
  return whole.has_filename() ? whole : whole.parent_path();
}

/// Devices and pipes can take any number of writers, and lose nothing by it.
bool are_one_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (fs::exists(a, error)) return fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
  return resolved(a) == resolved(b);
}

[[noreturn]] void refuse_folder(const std::string& folder, std::string_view cause) {
  throw InputError(fmt::format("cannot write figures into '{}': {}", terminal_safe(folder), cause));
}

/// The folder need not exist yet. None of the `others` may be there under a name that a figure could get.
void check_folder(const std::string& folder, const std::vector<std::string>& others) {
  if (folder == "-" || resolved(folder).empty()) refuse_folder(folder, "--plots needs a folder");
  std::error_code error;
  fs::path existing = resolved(folder);
  while (!fs::exists(existing, error) && existing.has_relative_path()) existing = existing.parent_path();
  if (!fs::is_directory(existing, error)) refuse_folder(folder, "'" + terminal_safe(existing.string()) + "' is a file");
  if (access(existing.c_str(), W_OK | X_OK) != 0) refuse_folder(folder, std::generic_category().message(errno));
  for (const std::string& other : others) {
    const fs::path path = resolved(other);
    if (path.parent_path() == resolved(folder) && path.extension() == ".svg" && is_figure_name(path.stem().string()))
      refuse_folder(folder, "one could replace '" + terminal_safe(other) + "'");
  }
}

bool is_in_new_folder(const std::string& path, const Outputs& outputs) {
  const auto plots = outputs.find(kPlots);
  std::error_code error;
  return plots != outputs.end() && !fs::exists(plots->second, error) &&
         resolved(path).parent_path() == resolved(plots->second);
}

/// Takes the path of a file, and what writes its content.
using AddFile = std::function<void(const std::string& path, const std::function<void(const TextSink&)>& write)>;

void render(const Outputs& outputs, const Result& result, const AddFile& add) {
  const std::vector<Figure> figures = outputs.contains(kPlots) ? draw_figures(result) : std::vector<Figure>();
  for (const Figure& figure : figures) {
    add(fs::path(outputs.at(kPlots)) / (figure.name + ".svg"), [&](const TextSink& sink) { sink(figure.svg); });
  }
  for (const OutputFormat& format : kFormats) {
    const auto chosen = outputs.find(format.name);
    if (chosen == outputs.end() || format.is_folder()) continue;
    add(chosen->second, [&](const TextSink& sink) {
      // Bands take seconds, so they are not drawn twice.
      chosen->first == kHtml && !figures.empty() ? sink(render_html(result, figures)) : format.write(result, sink);
    });
  }
}

void write_together(const Outputs& outputs, const std::function<void(const AddFile&)>& add_all) {
  std::error_code error;
  if (outputs.contains(kPlots)) fs::create_directories(outputs.at(kPlots), error);
  if (error) refuse_folder(outputs.at(kPlots), error.message());
  std::list<OutputFile> files;
  add_all([&](const std::string& path, const auto& write) {
    OutputFile& file = files.emplace_back(path);
    write([&](std::string_view text) { file.write(text); });
    file.flush();
  });
  for (OutputFile& file : files) file.commit();
}

}  // namespace

std::span<const OutputFormat> output_formats() { return kFormats; }

void check_outputs(const Outputs& outputs, const Description& model, const AnalysisOptions& options) {
  const std::vector<std::string> inputs = input_paths(model, options);
  std::vector<std::string> paths = inputs;
  for (const auto& [format, path] : outputs) paths.push_back(path);
  for (const auto& [format, path] : outputs) {
    if (format == kPlots) {
      check_folder(path, paths);
    } else if (!is_in_new_folder(path, outputs)) {
      check_writable(path);
    }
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
  write_together(outputs, [&](const AddFile& add) { render(outputs, result, add); });
}

RenderedOutputs render_outputs(const Outputs& outputs, const Result& result) {
  RenderedOutputs rendered;
  render(outputs, result, [&](const std::string& path, const auto& write) {
    std::string& content = rendered[path];
    write([&](std::string_view text) { content += text; });
  });
  return rendered;
}

void write_outputs(const Outputs& outputs, const RenderedOutputs& rendered) {
  write_together(outputs, [&](const AddFile& add) {
    for (const auto& file : rendered) add(file.first, [&](const TextSink& sink) { sink(file.second); });
  });
}

}  // namespace hullfit
