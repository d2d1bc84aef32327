#include "runtime/report/csv.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "runtime/report/words.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

class CsvWriter {
 public:
  explicit CsvWriter(const TextSink& sink) : sink_(sink) {}

  CsvWriter& operator<<(std::string_view text) {
    line_.append(csv_cell(text)).push_back(',');
    return *this;
  }

  /// The shortest numeral that reads back as the same number; an empty cell for NaN.
  template <class Number>
    requires std::is_arithmetic_v<Number>
  CsvWriter& operator<<(Number number) {
    std::array<char, 32> text{};
    if (!std::isnan(number)) line_.append(text.data(), std::to_chars(text.begin(), text.end(), number).ptr);
    line_.push_back(',');
    return *this;
  }

  void end_line() {
    line_.back() = '\n';
    sink_(line_);
    line_.clear();
  }

 private:
  const TextSink& sink_;
  std::string line_;
};

/// A slanted cell fills only part of its limits, so it is never called plain "inner".
const char* kind_of(const PavingBox& box) {
  if (box.slanted) return box.inner ? "slanted_inner" : "slanted_boundary";
  return box.inner ? "inner" : "boundary";
}

void write_boxes_header(CsvWriter& csv, std::span<const Parameter> parameters, bool with_cells) {
  csv << "cluster" << "kind" << "volume";
  for (const Parameter& parameter : parameters) csv << parameter.name + "_lo" << parameter.name + "_hi";
  if (with_cells) {
    for (const Parameter& parameter : parameters) csv << parameter.name + "_centre";
    for (const Parameter& parameter : parameters) {
      for (std::size_t edge = 1; edge <= parameters.size(); ++edge)
        csv << fmt::format("{}_edge{}", parameter.name, edge);
    }
  }
  csv.end_line();
}

void write_prediction(CsvWriter& csv, const Result& result, std::size_t cluster, const Prediction& prediction) {
  for (std::size_t point = 0; point < prediction.points.size(); ++point) {
    csv << cluster + 1 << result.data_name(prediction.fit) << prediction.name;
    for (const PredictionAxis& axis : result.provenance.predict) {
      const auto input = std::ranges::find(prediction.inputs, axis.name);
      csv << (input == prediction.inputs.end() ? NAN : prediction.points[point][input - prediction.inputs.begin()]);
    }
    const Quantity& value = prediction.values[point];
    csv << (value.hull.is_empty() ? NAN : value.hull.lo) << (value.hull.is_empty() ? NAN : value.hull.hi);
    (csv << value.moments.mean << value.moments.sd).end_line();
  }
}

}  // namespace

void write_boxes_csv(const Result& result, const TextSink& sink) {
  const std::vector<Parameter>& parameters = result.model().parameters;
  bool with_cells = false;
  for_each_box(*result.solution, [&](const PavingBox& box) { with_cells |= box.slanted; });
  CsvWriter csv(sink);
  write_boxes_header(csv, parameters, with_cells);
  for_each_box(*result.solution, [&](const PavingBox& box) {
    csv << box.cluster + 1 << kind_of(box) << box.volume;
    for (const Interval& limits : box.limits) csv << limits.lo << limits.hi;
    if (with_cells) {
      for (std::size_t i = 0; i < parameters.size(); ++i) csv << (box.slanted ? box.centre[i] : NAN);
      for (std::size_t i = 0; i < parameters.size() * parameters.size(); ++i) csv << (box.slanted ? box.edges[i] : NAN);
    }
    csv.end_line();
  });
}

void write_rows_csv(const Result& result, const TextSink& sink) {
  CsvWriter csv(sink);
  (csv << "cluster" << "fit" << "data" << "row" << "line" << "label" << "hit" << "residual").end_line();
  for (std::size_t index = 0; index < result.clusters.size(); ++index) {
    const ClusterResult& cluster = result.clusters[index];
    for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
      const DataSet& data = result.data_of(fit);
      for (std::size_t row = 0; row < data.size(); ++row) {
        csv << index + 1 << fit + 1 << result.data_name(fit) << data.row_numbers[row] << data.lines[row];
        csv << (data.labels.empty() ? "" : data.labels[row]) << name_of(cluster.region->rows[fit][row]);
        (csv << (cluster.residuals.empty() ? NAN : cluster.residuals[fit].values[row])).end_line();
      }
    }
  }
}

void write_predictions_csv(const Result& result, const TextSink& sink) {
  CsvWriter csv(sink);
  csv << "cluster" << "data" << "name";
  for (const PredictionAxis& axis : result.provenance.predict) csv << axis.name;
  const auto [centre, spread] = names_of_moments(result);
  (csv << "lo" << "hi" << centre << spread).end_line();
  for (std::size_t index = 0; index < result.clusters.size(); ++index) {
    for (const Prediction& prediction : result.clusters[index].predictions)
      write_prediction(csv, result, index, prediction);
  }
}

}  // namespace hullfit
