#pragma once

#include <map>
#include <span>
#include <string>

#include "runtime/analysis/result.h"
#include "runtime/report/csv.h"

namespace hullfit {

/// A rendering of a result that `--NAME PATH` asks for.
struct OutputFormat {
  const char* name;
  const char* help;
  void (*write)(const Result& result, const TextSink& sink);  ///< None for the folder of figures.

  bool is_folder() const { return write == nullptr; }
};

std::span<const OutputFormat> output_formats();

/// By the name of a format, the path to write it to.
using Outputs = std::map<std::string, std::string>;

/// Throws `InputError` if an output cannot be written, or would replace an input or another output.
void check_outputs(const Outputs& outputs, const Description& model, const AnalysisOptions& options);

/// Writes every file in full before it replaces any.
void write_outputs(const Outputs& outputs, const Result& result);

/// The same in two steps, for a result that is on another rank than its files. It is their content, by path.
using RenderedOutputs = std::map<std::string, std::string>;
RenderedOutputs render_outputs(const Outputs& outputs, const Result& result);
void write_outputs(const Outputs& outputs, const RenderedOutputs& rendered);

}  // namespace hullfit
