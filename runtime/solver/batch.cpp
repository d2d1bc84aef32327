#include "runtime/solver/batch.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "runtime/analysis/cost_inputs.h"
#include "runtime/analysis/provenance.h"
#include "runtime/command/outputs.h"
#include "runtime/runs/wire.h"
#include "runtime/solver/batch_table.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPlaceholder = "{}";
constexpr const char* kCheckpoint = "checkpoint";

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
  for (const auto& [name, source] : options.analysis.data) {
    if (const auto* file = std::get_if<FileSource>(&source)) taken.insert(identity_of(file->path));
  }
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

/// Finds the faults that every file would meet, and reads the other tables once: a pipe cannot be read again.
void prepare_shared_inputs(const Description& model, const std::string& batch_block, AnalysisOptions& options) {
  Description without_data = model;
  without_data.data.clear();
  without_data.fits.clear();
  load_inputs(without_data, {.constants = options.constants});
  std::map<std::string, DataSource> sources;
  for (auto& [name, source] : options.data) sources[to_nfc(name)] = std::move(source);
  for (const DataBlock& block : model.data) {
    if (block.name != batch_block) sources[block.name] = read_into_memory(block, std::move(sources[block.name]));
  }
  options.data = std::move(sources);
  for (const Fit& fit : model.fits) {
    if (fit.options.covariance)
      options.covariances[*fit.options.covariance] = read_into_memory({}, FileSource{covariance_path(fit)});
  }
}

/// One file of the batch, with every table in memory.
struct FileRequest {
  SolveOptions options;
  std::string file;
  /// By the name of each table, its path from the model. Another rank may have another working directory.
  std::map<std::string, std::string> paths;
};

struct FileReply {
  std::string error;  ///< If so, nothing else is set.
  Status status = Status::Solved;
  std::string rows;
  RenderedOutputs outputs;
};

/// The cause, if the action fails through a fault of one file.
std::string failure_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return "out of memory";
  }
  return "";
}

/// Rank 0's part: it reads each file, and writes all that comes of it.
class Batch {
 public:
  Batch(const Description& model, const BatchOptions& batch, std::string block, const SolveOptions& options)
      : model_(model), files_(batch.files), block_(std::move(block)), options_(options), table_(batch.table, model) {}

  std::optional<std::string> request(std::size_t index) {
    FileRequest request{options_, files_[index]};
    const std::string error = failure_of([&] { prepare(request); });
    if (error.empty()) return pack(request);
    record(index, {error});
    return std::nullopt;
  }

  void deliver(std::size_t index, std::string_view packed) {
    auto reply = Unpacker(packed).next<FileReply>();
    if (reply.error.empty())
      reply.error = failure_of([&] { write_outputs(destinations_for(files_[index], options_), reply.outputs); });
    record(index, std::move(reply));
  }

  ExitCode finish() {
    for (std::size_t index = 0; index < files_.size(); ++index) {
      if (table_.has(index)) continue;
      table_.add(index, table_row(files_[index], model_, "skipped", ""));
      codes_.insert(ExitCode::Stopped);
    }
    table_.commit();
    return gravest_of(codes_);
  }

 private:
  void prepare(FileRequest& request) const {
    SolveOptions& options = request.options;
    options.outputs = destinations_for(request.file, options_);
    check_outputs(options.outputs, model_, options.analysis);
    if (const auto checkpoint = options.outputs.extract(kCheckpoint)) options.checkpoint = checkpoint.mapped();
    options.is_one_of_many = files_.size() > 1;
    options.analysis.data[block_] = read_into_memory({}, FileSource{request.file});
    for (const auto* tables : {&options.analysis.data, &options.analysis.covariances}) {
      for (const auto& [name, source] : *tables) {
        if (const auto* file = std::get_if<BytesSource>(&source))
          request.paths[name] = path_from_model(model_, file->name);
      }
    }
  }

  void record(std::size_t index, FileReply reply) {
    const std::lock_guard lock(mutex_);
    if (!reply.error.empty()) {
      fmt::print(stderr, "{} was not fitted: {}\n", terminal_safe(files_[index]), reply.error);
      reply.rows = table_row(files_[index], model_, "error", reply.error);
    }
    codes_.insert(reply.error.empty() ? exit_code_of(reply.status) : ExitCode::BadInput);
    table_.add(index, std::move(reply.rows));
  }

  const Description& model_;
  const std::vector<std::string>& files_;
  std::string block_;
  const SolveOptions& options_;
  std::mutex mutex_;  // for the next two
  BatchTable table_;
  std::set<ExitCode> codes_;
};

}  // namespace

std::string fit_file(const CompiledModel& model, std::string_view packed, const SearchOptions& means) {
  FileRequest request{{.analysis = {.search = means}}};
  Unpacker{packed}(request);
  request.options.analysis.vector_width = model.width;
  FileReply reply;
  reply.error = failure_of([&] {
    Result result = analyse_as_asked(model, request.options);
    result.run.outputs = request.options.outputs;
    for (auto* tables : {&result.provenance.data, &result.provenance.covariances}) {
      for (FileDigest& table : *tables) table.path = table.path.empty() ? "" : request.paths[table.name];
    }
    reply = {"", result.status, table_rows(request.file, result), render_outputs(request.options.outputs, result)};
  });
  return pack(reply);
}

ExitCode run_batch(const LinkedModel& linked, const BatchOptions& batch, SolveOptions options, Leader* leader) {
  const std::string block = choose_block(linked.image().description, batch, options.analysis);
  options.analysis.data[block] = DeclaredSource{};
  const CompiledModel model = linked.load(options.analysis);
  check_destinations(model.description, batch, options);
  prepare_shared_inputs(model.description, block, options.analysis);

  Batch files(model.description, batch, block, options);
  const Jobs jobs{.count = batch.files.size(),
                  .request = [&](std::size_t index) { return files.request(index); },
                  .work = fit_file,
                  .deliver = [&](std::size_t index, std::string_view reply) { files.deliver(index, reply); },
                  .need_rank_0 = !options.checkpoint.empty()};
  run_jobs(model, jobs, options.analysis.search, leader);
  return files.finish();
}

}  // namespace hullfit
