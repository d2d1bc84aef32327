#include "verify/replay.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "compiler/driver/driver.h"
#include "runtime/analysis/analyse.h"
#include "runtime/analysis/provenance.h"
#include "runtime/support/sha256.h"
#include "runtime/support/text.h"
#include "runtime/support/unsaved_model.h"

namespace hullfit {
namespace {

/// The text with the other kind of line end, as version control or a mail program may have left it.
std::string with_other_line_ends(const std::string& text) {
  const bool has_returns = text.find('\r') != std::string::npos;
  std::string other;
  for (const char character : text) {
    if (character == '\n' && !has_returns) other += '\r';
    if (character != '\r') other += character;
  }
  return other;
}

class Replay {
 public:
  Replay(const StoredAnalysis& stored, const AnalysisOptions& options) : stored_(stored), options_(options) {
    options_.constants = recorded().constants;
    options_.predict = recorded().predict;
    options_.inner_box = recorded().inner_box;
    options_.rewritten = recorded().rewritten;
    options_.search.tolerance = recorded().tolerance;
    options_.search.effort = recorded().effort;
    if (const auto seconds = stored.result().stopped_after; seconds && !options_.search.time_limit) {
      options_.search.time_limit = std::max(*seconds, 1.0);
    }
  }

  Rerun run() {
    const std::optional<CompiledModel> model = compile();
    for (const FileDigest& file : recorded().data) gather_table(file, model ? &model->description : nullptr);
    for (const FileDigest& file : recorded().covariances) {
      options_.covariances[file.name] =
          BytesSource{stored_.layout().place_of(file), checked(stored_.table(file), file, "a covariance", "")};
    }
    if (!model || !faults_.empty()) return {.faults = faults_};
    Result result = analyse(*model, options_);
    restore_paths(result.provenance);
    return {std::move(result)};
  }

 private:
  const Provenance& recorded() const { return stored_.result().provenance; }

  std::string checked(FoundFile found, const FileDigest& file, const std::string& role, const std::string& remedy) {
    const std::string subject = fmt::format("{}, {},", terminal_safe(found.path), role);
    if (!found.content) {
      faults_.push_back(fmt::format("{} is missing{}", subject, remedy));
    } else if (const std::string digest = sha256(*found.content); digest != file.sha256) {
      faults_.push_back(sha256(with_other_line_ends(*found.content)) == file.sha256
                            ? subject + " has changed, but only in its line ends (LF or CRLF)"
                            : fmt::format("{} has changed: its SHA-256 was {} and is {}", subject,
                                          excerpt(file.sha256, 12), excerpt(digest, 12)));
    }
    return std::move(found.content).value_or("");
  }

  /// The compiler opens no file: it asks for the imports in the order in which they were recorded.
  std::optional<CompiledModel> compile() {
    const char* remedy = is_unsaved_model(recorded().model.path)
                             ? "; `hullfit fit` keeps its model only with --save or --bundle, so run it again with one"
                             : "; give its place with --model";
    const SourceFile model{stored_.layout().place_of(recorded().model),
                           checked(stored_.model(), recorded().model, "the model", remedy)};
    std::deque<std::string> imports;
    for (const FileDigest& file : recorded().imports) {
      if (file.name.empty()) imports.push_back(checked(stored_.import(file), file, "an import", ""));
    }
    if (!faults_.empty()) return std::nullopt;
    const auto next_import = [&](const std::string& path) {
      if (imports.empty()) throw InputError("the result does not record it");
      SourceFile source{path, std::move(imports.front())};
      imports.pop_front();
      return source;
    };
    CompiledModel compiled =
        compile_model(model, {{options_.constants, next_import}, options_.rewritten, options_.vector_width});
    for (const DataBlock& block : compiled.description.data) {
      if (std::ranges::count(recorded().data, block.name, &FileDigest::name) > 0) continue;
      faults_.push_back(fmt::format("the result does not record the data '{}'", block.name));
    }
    for (const Fit& fit : compiled.description.fits) {
      const std::optional<std::string>& path = fit.options.covariance;
      if (!path || std::ranges::count(recorded().covariances, *path, &FileDigest::name) > 0) continue;
      faults_.push_back(fmt::format("the result does not record the covariance '{}'", terminal_safe(*path)));
    }
    return compiled;
  }

  /// Without the model there is no telling whether data that have no path are inline.
  static bool may_be_inline(const FileDigest& file, const Description* model) {
    const auto holds_it = [&](const DataBlock& block) {
      return block.name == file.name && block.inline_table && sha256(*block.inline_table) == file.sha256;
    };
    return file.path.empty() && (model == nullptr || std::ranges::any_of(model->data, holds_it));
  }

  FoundFile find_table(const FileDigest& file) const {
    if (const auto given = options_.data.find(file.name); given != options_.data.end()) {
      auto table = std::get<BytesSource>(read_into_memory({}, given->second));
      return {table.name, std::move(table.bytes)};
    }
    FoundFile found = stored_.table(file);
    if (!found.content && file.path.empty()) found.path = "what came from standard input or arrays";
    return found;
  }

  void gather_table(const FileDigest& file, const Description* model) {
    if (may_be_inline(file, model) && !options_.data.contains(file.name)) return;
    const std::string name = terminal_safe(file.name);
    std::string bytes = checked(find_table(file), file, fmt::format("the data '{}'", name),
                                fmt::format("; give its place with --data {}=FILE", name));
    options_.data[file.name] =
        BytesSource{file.path.empty() ? kStandardInputName : stored_.layout().place_of(file), std::move(bytes)};
  }

  /// The digests show that the files are the same, wherever they are now.
  void restore_paths(Provenance& provenance) const {
    provenance.model.path = recorded().model.path;
    for (std::size_t i = 0; i < std::min(provenance.imports.size(), recorded().imports.size()); ++i) {
      provenance.imports[i].path = recorded().imports[i].path;
    }
    for (FileDigest& file : provenance.data) {
      file.path = std::ranges::find(recorded().data, file.name, &FileDigest::name)->path;
    }
    for (FileDigest& file : provenance.covariances) {
      file.path = std::ranges::find(recorded().covariances, file.name, &FileDigest::name)->path;
    }
  }

  const StoredAnalysis& stored_;
  AnalysisOptions options_;
  std::vector<std::string> faults_;
};

}  // namespace

Rerun replay(const StoredAnalysis& stored, const AnalysisOptions& options) { return Replay(stored, options).run(); }

}  // namespace hullfit
