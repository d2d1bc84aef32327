#include "tools/verify_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "runtime/analysis/analyse.h"
#include "runtime/analysis/provenance.h"
#include "runtime/bundle/comparison.h"
#include "runtime/report/json.h"
#include "runtime/support/sha256.h"
#include "runtime/support/text.h"
#include "tools/stored_analysis.h"

namespace hullfit {
namespace {

using Faults = std::vector<std::string>;

constexpr std::size_t kFaultsShown = 20;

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

/// Gathers the inputs of a stored analysis, checking each against its digest, and runs it again.
class Replay {
 public:
  Replay(const StoredAnalysis& stored, const AnalysisOptions& options) : stored_(stored), options_(options) {
    options_.constants = recorded().constants;
    options_.predict = recorded().predict;
    options_.rewritten = recorded().rewritten;
    options_.search.tolerance = recorded().tolerance;
    options_.search.effort = recorded().effort;
    if (const auto seconds = stored.result().stopped_after; seconds && !options_.search.time_limit) {
      options_.search.time_limit = std::max(*seconds, 1.0);
    }
  }

  /// Nothing is run if a file is missing or has changed.
  std::optional<Result> run() {
    const std::optional<CompiledModel> model = compile();
    for (const FileDigest& file : recorded().data) gather_table(file, model ? &model->description : nullptr);
    if (!model || !faults_.empty()) return std::nullopt;
    Result result = analyse(*model, options_);
    restore_paths(result.provenance);
    return result;
  }

  const Faults& faults() const { return faults_; }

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
    const SourceFile model{stored_.layout().place_of(recorded().model),
                           checked(stored_.model(), recorded().model, "the model", "; give its place with --model")};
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
    CompileOptions options = compile_options({.solve = {.analysis = options_}});
    options.check.read_import = next_import;
    CompiledModel compiled = compile_model(model, options);
    for (const DataBlock& block : compiled.description.data) {
      if (std::ranges::count(recorded().data, block.name, &FileDigest::name) > 0) continue;
      faults_.push_back(fmt::format("the result does not record the data '{}'", block.name));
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
  }

  const StoredAnalysis& stored_;
  AnalysisOptions options_;
  Faults faults_;
};

struct Verdict {
  ExitCode code;
  std::string text;
};

Verdict mismatch(const std::string& cause, const Faults& faults) {
  std::string text = fmt::format("NOT verified: {}.\n", cause);
  for (std::size_t i = 0; i < std::min(faults.size(), kFaultsShown); ++i) text += "  " + faults[i] + '\n';
  if (faults.size() > kFaultsShown) text += fmt::format("  ... and {} more\n", faults.size() - kFaultsShown);
  return {ExitCode::BadInput, text};
}

Verdict judge_stopped(const StoredAnalysis& stored, const Result& fresh) {
  const Faults faults = compare_results(stored.json(), render_json(fresh), Agreement::Compatible);
  if (!faults.empty()) return mismatch("the files are unchanged, but the two runs contradict each other", faults);
  return {ExitCode::Stopped,
          fmt::format("Partly verified: the files are unchanged, and the two runs do not contradict each other.\n"
                      "{} was stopped early, so the figures cannot be compared.\n",
                      stored.result().stopped_after ? "The recorded search" : "This search")};
}

Verdict judge_other_release(const StoredAnalysis& stored, const Result& fresh) {
  const std::string releases =
      fmt::format("was made by hullfit {}, and this is {}", excerpt(stored.result().provenance.version), version());
  const Faults faults = compare_results(stored.json(), render_json(fresh), Agreement::Close);
  if (!faults.empty()) return mismatch("the files are unchanged, but figures differ; the result " + releases, faults);
  return {ExitCode::Success,
          fmt::format("Verified: the files are unchanged, and the solutions agree to their stated accuracy.\n"
                      "The result {}; only the same release can check every digit.\n",
                      releases)};
}

Verdict judge_same_release(const StoredAnalysis& stored, const Result& fresh) {
  Faults faults = compare_results(stored.json(), render_json(fresh), Agreement::Identical);
  if (faults.empty() && stored.is_bundle()) {
    for (const auto& [name, report] : bundled_reports(fresh)) {
      if (stored.member(name) != report) faults.push_back(name + " is not the report of this result");
    }
  }
  if (!faults.empty()) return mismatch("the files are unchanged, but figures differ", faults);
  return {ExitCode::Success, "Verified: the files are unchanged, and every figure is the same, bit for bit.\n"};
}

Verdict verify(const Arguments& arguments) {
  const StoredAnalysis stored(arguments.result, arguments.model);
  Replay replay(stored, arguments.solve.analysis);
  const std::optional<Result> fresh = replay.run();
  if (!fresh) return mismatch("the files are not those that were analysed", replay.faults());
  if (stored.result().stopped_after || fresh->stop != StopReason::Finished) return judge_stopped(stored, *fresh);
  if (stored.result().provenance.version != version()) return judge_other_release(stored, *fresh);
  return judge_same_release(stored, *fresh);
}

}  // namespace

ExitCode verify_command(const Arguments& arguments) {
  Verdict verdict{};
  try {
    verdict = verify(arguments);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot verify '{}': {}", terminal_safe(arguments.result), error.what()));
  }
  print(verdict.text);
  return verdict.code;
}

}  // namespace hullfit
