#include "runtime/analysis/provenance.h"

#include <cpuid.h>

#include <array>
#include <filesystem>

#include "runtime/support/machine.h"
#include "runtime/support/sha256.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

/// Without a working directory, as when it has been deleted, the path stays relative.
fs::path absolute_path(const std::string& path) {
  std::error_code error;
  return (fs::current_path(error) / path).lexically_normal();
}

FileDigest digest_of(const Description& model, const SourceFile& source) {
  if (source.is_standard) return {source.path, "", sha256(source.text)};
  return {"", path_from_model(model, source.path), sha256(source.text)};
}

/// Inline tables and arrays have no path, and standard input has a name in place of one.
bool is_read_from_file(const DataSet& data) { return !data.path.empty() && data.path != kStandardInputName; }

std::string cpu_name() {
  std::array<unsigned, 13> words{};
  for (unsigned leaf = 0; leaf < 3; ++leaf) {
    unsigned* part = &words.at(4 * leaf);
    if (__get_cpuid(0x80000002 + leaf, part, part + 1, part + 2, part + 3) == 0) return "";
  }
  const std::string padded(reinterpret_cast<const char*>(words.data()));
  return padded.substr(0, padded.find_last_not_of(' ') + 1);
}

}  // namespace

Run run_of(const AnalysisOptions& options) {
  return {.threads = options.search.threads > 0 ? options.search.threads : usable_cores(),
          .cpu = cpu_name(),
          .vector_width = options.vector_width,
          .time_limit = options.search.time_limit,
          .memory_limit = options.search.memory_limit};
}

const char* version() { return HULLFIT_VERSION; }

std::string path_from_model(const Description& model, const std::string& path) {
  if (model.sources.empty() || path.empty()) return path;
  return absolute_path(path).lexically_proximate(absolute_path(model.sources.front().path).parent_path());
}

Provenance provenance_of(const Description& model, const Inputs& inputs, const AnalysisOptions& options) {
  Provenance provenance{.version = version(),
                        .source_digest = source_digest(),
                        .tolerance = options.search.tolerance,
                        .effort = options.search.effort,
                        .rewritten = options.rewritten,
                        .constants = options.constants,
                        .predict = options.predict,
                        .inner_box = options.inner_box};
  for (const SourceFile& source : model.sources) {
    (&source == model.sources.data() ? provenance.model : provenance.imports.emplace_back()) = digest_of(model, source);
  }
  for (std::size_t index = 0; index < model.data.size(); ++index) {
    const DataSet& data = inputs.data[index];
    const bool is_file = is_read_from_file(data);
    provenance.data.push_back({model.data[index].name, is_file ? path_from_model(model, data.path) : "", data.sha256});
  }
  for (std::size_t fit = 0; fit < model.fits.size(); ++fit) {
    const CovarianceTable& table = inputs.covariances[fit];
    if (const std::optional<std::string>& written = model.fits[fit].options.covariance)
      provenance.covariances.push_back({*written, path_from_model(model, table.path), table.sha256});
  }
  return provenance;
}

}  // namespace hullfit
