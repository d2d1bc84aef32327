#include "runtime/solver/batch.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "runtime/command/outputs.h"
#include "runtime/report/words.h"
#include "runtime/solver/request.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPlaceholder = "{}";
constexpr const char* kCheckpoint = "checkpoint";

class BatchTable {
 public:
  BatchTable(const std::string& path, const Description& model)
      : file_(path), is_stream_(path == "-"), names_(quantity_names(model)) {
    std::string line = "file,status,cluster,confirmed,hits,rows";
    for (const std::string& name : names_) line += fmt::format(",{0}_mean,{0}_sd,{0}_lo,{0}_hi", name);
    file_.write(line + ",warnings,error\n");
  }

  void add_result(const std::string& file, const Result& result) {
    std::int64_t rows = 0;
    for (const FitResult& fit : result.fits) rows += fit.shape.rows;
    std::set<std::string> codes;
    for (const Warning& warning : result.warnings) codes.insert(warning.code);
    const std::string warnings = fmt::format("{}", fmt::join(codes, " "));
    if (result.clusters.empty()) {
      add_row(file, name_of(result.status), fmt::format(",,,{}{}", rows, no_estimates()), warnings, "");
    }
    for (std::size_t index = 0; index < result.clusters.size(); ++index) {
      const api::SolutionCluster cluster = estimates_of(result.model(), result.clusters[index]);
      const std::string cells = fmt::format("{},{},{},{}", index + 1, cluster.confirmed, cluster.hits, rows);
      add_row(file, name_of(result.status), cells + estimate_cells(cluster), warnings, "");
    }
  }

  void add_unsolved(const std::string& file, const char* status, const std::string& error) {
    add_row(file, status, ",,," + no_estimates(), "", error);
  }

  void commit() { file_.commit(); }

 private:
  std::string no_estimates() const { return std::string(4 * names_.size(), ','); }

  std::string estimate_cells(const api::SolutionCluster& cluster) const {
    std::string cells;
    for (const std::string& name : names_) {
      const auto& [mean, sd, lo, hi] = cluster.estimates.at(name);
      for (const double number : {mean, sd, lo, hi}) cells += std::isnan(number) ? "," : fmt::format(",{}", number);
    }
    return cells;
  }

  void add_row(const std::string& file, const char* status, const std::string& cells, const std::string& warnings,
               const std::string& error) {
    file_.write(
        fmt::format("{},{},{},{},{}\n", csv_cell(file), status, cells, warnings, csv_cell(terminal_safe(error))));
    if (is_stream_) file_.flush();
  }

  OutputFile file_;
  bool is_stream_;
  std::vector<std::string> names_;
};

/// Without a name: the one block that has no other source, preferring those that the model reads from files.
std::string choose_block(const Description& model, const BatchOptions& batch, const AnalysisOptions& options) {
  std::vector<std::string> open;
  std::vector<std::string> from_files;
  for (const DataBlock& block : model.data) {
    const auto is_given = [&](const auto& source) { return to_nfc(source.first) == block.name; };
    if (std::ranges::any_of(options.data, is_given)) continue;
    if (block.name == to_nfc(batch.block)) return block.name;
    open.push_back(block.name);
    if (!block.inline_table) from_files.push_back(block.name);
  }
  if (open.empty()) throw InputError("the model has no data block that is left for the files of --batch");
  if (batch.block.empty() && open.size() == 1) return open.front();
  if (batch.block.empty() && from_files.size() == 1) return from_files.front();
  throw InputError(
      fmt::format("--batch-block must say which data block the files are for: {}", fmt::join(open, " or ")));
}

std::string path_for(const std::string& file, const std::string& option, std::string pattern) {
  const std::size_t at = pattern.find(kPlaceholder);
  if (at != std::string::npos) return pattern.replace(at, kPlaceholder.size(), fs::path(file).stem());
  throw InputError(
      fmt::format("with --batch, --{0} writes a file for each input: put {{}} for its name, as in "
                  "--{0} 'results/{{}}.{0}'. The table goes to --table FILE",
                  option));
}

/// Everything that is written for one file of the batch, by option.
Outputs destinations_for(const std::string& file, const SolveOptions& options) {
  Outputs destinations = options.outputs;
  if (!options.checkpoint.empty()) destinations[kCheckpoint] = options.checkpoint;
  for (auto& [option, path] : destinations) path = path_for(file, option, path);
  return destinations;
}

fs::path identity_of(const std::string& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

/// No output may replace an input or another output, whichever file of the batch it belongs to.
void check_destinations(const Description& model, const BatchOptions& batch, const SolveOptions& options) {
  check_outputs({{"table", batch.table}}, model, options.analysis);
  std::set<fs::path> taken;
  for (const std::string& file : batch.files) taken.insert(identity_of(file));
  const auto claim = [&](const std::string& option, const std::string& path) {
    if (taken.insert(identity_of(path)).second) return;
    throw InputError(
        fmt::format("--{} would overwrite '{}', which the batch also reads or writes", option, terminal_safe(path)));
  };
  if (batch.table != "-") claim("table", batch.table);
  for (const std::string& file : batch.files) {
    for (const auto& [option, path] : destinations_for(file, options)) claim(option, path);
  }
}

/// Finds the faults that every file would meet, and reads the other blocks once: a pipe cannot be read again.
void prepare_shared_inputs(const Description& model, const std::string& batch_block, AnalysisOptions& options) {
  Description without_data = model;
  without_data.data.clear();
  without_data.fits.clear();
  load_inputs(without_data, {.constants = options.constants});
  for (auto& [name, source] : options.data) {
    if (name != batch_block) source = read_into_memory({}, std::move(source));
  }
}

Result analyse_file(const CompiledModel& model, const std::string& file, SolveOptions options, TaskRunner& runner) {
  Outputs outputs = destinations_for(file, options);
  check_outputs(outputs, model.description, options.analysis);
  if (const auto checkpoint = outputs.extract(kCheckpoint)) options.checkpoint = checkpoint.mapped();
  Result result = analyse_as_asked(model, options, runner);
  result.run.outputs = outputs;
  write_outputs(outputs, result);
  return result;
}

/// Adds the file's rows to the table, whatever comes of `analyse`.
ExitCode tabulate(const std::string& file, const std::function<Result()>& analyse, BatchTable& table) {
  const auto fail = [&](const char* cause) {
    fmt::print(stderr, "{} was not fitted: {}\n", terminal_safe(file), cause);
    table.add_unsolved(file, "error", cause);
    return ExitCode::BadInput;
  };
  Result result;
  try {
    result = analyse();
  } catch (const InputError& error) {
    return fail(error.what());
  } catch (const std::bad_alloc&) {
    return fail("out of memory");
  }
  table.add_result(file, result);
  return exit_code_of(result.status);
}

}  // namespace

ExitCode run_batch(const LinkedModel& linked, const BatchOptions& batch, SolveOptions options, TaskRunner& runner) {
  const std::string block = choose_block(linked.image().description, batch, options.analysis);
  DataSource& source = options.analysis.data[block];
  const CompiledModel model = linked.load(options.analysis);
  check_destinations(model.description, batch, options);
  prepare_shared_inputs(model.description, block, options.analysis);
  const std::atomic<bool>* interrupt = options.analysis.search.interrupt;

  BatchTable table(batch.table, model.description);
  std::set<ExitCode> codes;
  for (const std::string& file : batch.files) {
    if (interrupt != nullptr && *interrupt) {
      table.add_unsolved(file, "skipped", "");
      codes.insert(ExitCode::Stopped);
      continue;
    }
    source = FileSource{file};
    codes.insert(tabulate(file, [&] { return analyse_file(model, file, options, runner); }, table));
  }
  table.commit();
  for (const ExitCode code : {ExitCode::BadInput, ExitCode::Stopped, ExitCode::Empty}) {
    if (codes.contains(code)) return code;
  }
  return ExitCode::Success;
}

}  // namespace hullfit
