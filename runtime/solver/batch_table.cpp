#include "runtime/solver/batch_table.h"

#include <fmt/format.h>

#include <set>

#include "runtime/report/words.h"
#include "runtime/solver/request.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Cells = std::map<std::string, std::string>;  // by column

std::vector<std::string> columns_of(const Description& model) {
  const bool has_cost = model.minimises_cost();
  std::vector<std::string> columns{"file", "status", "cluster", "confirmed", has_cost ? "cost" : "hits", "rows"};
  if (has_cost) columns.insert(columns.end(), {"proved", "scale", "p_value"});
  for (const std::string& name : quantity_names(model)) {
    columns.insert(columns.end(), {name + (has_cost ? "_best" : "_mean"), name + (has_cost ? "_se" : "_sd"),
                                   name + "_lo", name + "_hi"});
  }
  columns.insert(columns.end(), {"warnings", "error"});
  return columns;
}

std::string line_of(const Description& model, Cells cells) {
  std::vector<std::string> line = columns_of(model);
  for (std::string& cell : line) cell = cells[cell];
  return fmt::format("{}\n", fmt::join(line, ","));
}

std::string cell_of(double number) { return std::isnan(number) ? "" : fmt::format("{}", number); }

void add_cluster(const api::SolutionCluster& cluster, Cells& cells) {
  cells["confirmed"] = fmt::format("{}", cluster.confirmed);
  cells["hits"] = fmt::format("{}", cluster.hits);
  cells["cost"] = cell_of(cluster.cost);
  for (const auto& [name, estimate] : cluster.estimates) {
    for (const auto& [suffix, number] : {std::pair{"_mean", estimate.mean},
                                         {"_sd", estimate.sd},
                                         {"_best", estimate.best},
                                         {"_se", estimate.se},
                                         {"_lo", estimate.lo},
                                         {"_hi", estimate.hi}}) {
      cells[name + suffix] = cell_of(number);
    }
  }
}

}  // namespace

std::string table_rows(const std::string& file, const Result& result) {
  std::int64_t rows = 0;
  for (const FitResult& fit : result.fits) rows += fit.shape.rows;
  std::set<std::string> codes;
  for (const Warning& warning : result.warnings) codes.insert(warning.code);
  Cells cells{{"file", csv_cell(file)},
              {"status", name_of(result.status)},
              {"rows", std::to_string(rows)},
              {"warnings", fmt::format("{}", fmt::join(codes, " "))}};
  if (result.clusters.empty()) return line_of(result.model(), cells);
  if (result.minimum) {
    cells["proved"] = fmt::format("{}", result.minimum->is_proved);
    cells["scale"] = cell_of(result.minimum->scale.value_or(kUndefined));
    cells["p_value"] = cell_of(result.minimum->p_value.value_or(kUndefined));
  }
  std::string lines;
  for (std::size_t index = 0; index < result.clusters.size(); ++index) {
    cells["cluster"] = std::to_string(index + 1);
    add_cluster(estimates_of(result, result.clusters[index]), cells);
    lines += line_of(result.model(), cells);
  }
  return lines;
}

std::string table_row(const std::string& file, const Description& model, const char* status, const std::string& error) {
  return line_of(model, {{"file", csv_cell(file)}, {"status", status}, {"error", csv_cell(terminal_safe(error))}});
}

BatchTable::BatchTable(const std::string& path, const Description& model) : file_(path), is_stream_(path == "-") {
  file_.write(fmt::format("{}\n", fmt::join(columns_of(model), ",")));
}

void BatchTable::add(std::size_t file, std::string rows) {
  waiting_[file] = std::move(rows);
  for (; waiting_.contains(written_); ++written_) file_.write(waiting_.extract(written_).mapped());
  if (is_stream_) file_.flush();
}

}  // namespace hullfit
