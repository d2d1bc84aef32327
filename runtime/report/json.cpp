#include "runtime/report/json.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "runtime/analysis/outliers.h"
#include "runtime/model/method.h"
#include "runtime/report/words.h"

namespace hullfit {
namespace {

// The library writes NaN and the infinities as null, as the format asks.
using Json = nlohmann::ordered_json;

Json json_of(const Interval& x) { return x.is_empty() ? Json() : Json::array({x.lo, x.hi}); }
Json json_of(const Moments& moments) { return {{"mean", moments.mean}, {"sd", moments.sd}}; }
Json json_of(const Coverage& coverage) { return {{"unknown", coverage.unknown}, {"normal", coverage.normal}}; }
Json json_of(double value) { return value; }
Json json_of(std::size_t value) { return value; }
Json json_of(const std::string& text) { return text.empty() ? Json() : Json(text); }

template <class Value>
Json json_of(const std::optional<Value>& value) {
  return value ? json_of(*value) : Json();
}

/// The array of `make(i)` for each i below `count`.
template <class Make>
Json array_of(std::size_t count, const Make& make) {
  Json::array_t array;
  array.reserve(count);
  for (std::size_t i = 0; i < count; ++i) array.emplace_back(make(i));
  return array;
}

/// The object that has `make(i)` under the name of each declaration.
template <class Declaration, class Make>
Json by_name(const std::vector<Declaration>& declarations, const Make& make) {
  Json object = Json::object();
  for (std::size_t i = 0; i < declarations.size(); ++i) object[declarations[i].name] = make(i);
  return object;
}

Json point_json(const Description& model, std::span<const double> point) {
  return point.empty() ? Json() : by_name(model.parameters, [&](std::size_t i) { return point[i]; });
}

Json correlation_json(const Result& result, const Cluster& cluster, const std::vector<std::vector<double>>& matrix) {
  const std::vector<Parameter>& parameters = result.model().parameters;
  Json object = Json::object();
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      if (cluster.parameters[i].is_fixed || cluster.parameters[j].is_fixed) continue;
      object[parameters[i].name][parameters[j].name] = matrix[i][j];
    }
  }
  return object;
}

Json fit_json(const Result& result, std::size_t index) {
  const FitResult& fit = result.fits[index];
  const FitOptions& options = result.model().fits[index].options;
  if (result.model().minimises_cost()) {
    return {{"data", result.data_name(index)},
            {"rows", fit.shape.rows},
            {"method", name_of(options.method)},
            {"clip", json_of(options.clip)},
            {"scale", result.minimum ? json_of(result.minimum->scale) : Json()}};
  }
  return {{"data", result.data_name(index)},
          {"rows", fit.shape.rows},
          {"quorum", fit.rule.quorum},
          {"extension", fit.rule.extension},
          {"coverage", json_of(fit.rule.coverage)},
          {"approximate", json_of(fit.approximation)},
          {"noise", options.noise == Noise::Normal ? "normal" : "unknown"},
          {"outliers", fit.rule.outliers},
          {"confidence", json_of(options.confidence)},
          {"best_proved", options.quorum == FitOptions::Quorum::Best ? Json(fit.quorum_is_proved_best) : Json()}};
}

Json minimum_json(const std::optional<Minimum>& minimum) {
  if (!minimum) return {};
  return {{"cost", json_of(minimum->cost)},
          {"proved", minimum->is_proved},
          {"delta", minimum->delta},
          {"confidence", minimum->confidence},
          {"confidence_exact", minimum->is_confidence_exact},
          {"joint", minimum->is_joint},
          {"dof", minimum->dof ? Json(*minimum->dof) : Json()},
          {"p_value", json_of(minimum->p_value)}};
}

/// A parameter or a derived quantity under a cost.
Json estimate_json(const Quantity& quantity, const std::string& unit, bool is_fixed) {
  return {{"hull", json_of(quantity.hull)},
          {"reached", json_of(quantity.reached)},
          {"best", quantity.moments.mean},
          {"se", quantity.moments.sd},
          {"fixed", is_fixed},
          {"unit", json_of(unit)}};
}

Json parameter_json(const ParameterSummary& parameter, const std::string& unit) {
  return {{"hull", json_of(parameter.hull)}, {"reached", json_of(parameter.reached)},
          {"mean", parameter.moments.mean},  {"sd", parameter.moments.sd},
          {"best", parameter.best},          {"by_hits", json_of(parameter.by_hits)},
          {"fixed", parameter.is_fixed},     {"unit", json_of(unit)}};
}

Json derived_json(const Quantity& quantity, const std::string& unit) {
  return {{"hull", json_of(quantity.hull)},
          {"mean", quantity.moments.mean},
          {"sd", quantity.moments.sd},
          {"unit", json_of(unit)}};
}

/// The numbers of the block's rows that are marked in some fit.
Json row_numbers_json(const Result& result, const std::vector<std::vector<bool>>& marked, std::size_t block) {
  const DataSet& data = result.inputs->data[block];
  std::vector<bool> missed(data.size());
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    if (&result.data_of(fit) != &data) continue;
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (marked[fit][row]) missed[row] = true;
    }
  }
  Json::array_t numbers;
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (missed[row]) numbers.emplace_back(data.row_numbers[row]);
  }
  return numbers;
}

Json least_squares_json(const Result& result, const ClusterResult& cluster) {
  if (!cluster.least_squares) return {};
  const LeastSquares& fit = *cluster.least_squares;
  const auto estimate = [&](std::size_t i) { return Json{{"value", fit.values[i]}, {"sd", fit.sd[i]}}; };
  return {{"parameters", by_name(result.model().parameters, estimate)},
          {"correlation", correlation_json(result, *cluster.region, fit.correlation)},
          {"chi2", fit.chi2},
          {"dof", fit.dof},
          {"rows", fit.rows},
          {"inside_hull", fit.inside_hull}};
}

Json rows_json(const Result& result, const ClusterResult& cluster, std::size_t fit) {
  std::string states;
  for (const RowState state : cluster.region->rows[fit]) states += name_of(state)[0];
  const Residuals& residuals = cluster.residuals[fit];
  const bool is_density = result.model().fits[fit].options.method == Method::Likelihood;
  const auto rounded = [&](std::size_t row) { return std::round(residuals.values[row] * 1e4) / 1e4 + 0.0; };
  Json object{{"data", result.data_name(fit)},
              {"at", cluster.residuals_at_mean ? "mean" : "best"},
              {"unit", is_density                         ? "cost"
                       : residuals.in_standard_deviations ? "sd"
                                                          : "half_width"},
              {"hit", states}};
  object["residual"] = array_of(residuals.values.size(), rounded);
  return object;
}

Json prediction_json(const Result& result, const Prediction& prediction) {
  const std::size_t count = prediction.points.size();
  Json inputs = Json::object();
  for (std::size_t input = 0; input < prediction.inputs.size(); ++input) {
    inputs[prediction.inputs[input]] = array_of(count, [&](std::size_t i) { return prediction.points[i][input]; });
  }
  const auto [centre, spread] = names_of_moments(result);
  Json object{{"data", result.data_name(prediction.fit)},
              {"name", prediction.name},
              {"at", inputs},
              {"hull", array_of(count, [&](std::size_t i) { return json_of(prediction.values[i].hull); })},
              {centre, array_of(count, [&](std::size_t i) { return prediction.values[i].moments.mean; })},
              {spread, array_of(count, [&](std::size_t i) { return prediction.values[i].moments.sd; })}};
  object["reached"] = array_of(count, [&](std::size_t i) { return json_of(prediction.values[i].reached); });
  return object;
}

/// An ordered object copies its members when it grows, which would be dear for the long arrays.
Json roomy_object() {
  Json::object_t object;
  object.reserve(32);
  return object;
}

void add_figures_of_hits(const Result& result, const ClusterResult& cluster, Json& object) {
  const Description& model = result.model();
  const Cluster& region = *cluster.region;
  object["speck"] = region.is_speck;
  object["hits"] = region.hits;
  object["volume"] = {
      {"lower", region.volume_lower}, {"estimate", region.volume_estimate}, {"upper", region.volume_upper}};
  object["parameters"] = by_name(
      model.parameters, [&](std::size_t i) { return parameter_json(region.parameters[i], model.parameters[i].unit); });
  object["derived"] =
      by_name(model.derived, [&](std::size_t i) { return derived_json(cluster.derived[i], model.derived[i].unit); });
  object["least_squares"] = least_squares_json(result, cluster);
  object["no_least_squares"] = json_of(cluster.why_no_least_squares);
  object["beyond_chance"] =
      by_name(model.data, [&](std::size_t block) { return row_numbers_json(result, cluster.outliers, block); });
}

void add_figures_of_cost(const Description& model, const ClusterResult& cluster, Json& object) {
  object["cost"] = json_of(cluster.region->cost);
  object["parameters"] = by_name(model.parameters, [&](std::size_t i) {
    const ParameterSummary& found = cluster.region->parameters[i];
    return estimate_json(quantity_of(found), model.parameters[i].unit, found.is_fixed);
  });
  object["derived"] = by_name(
      model.derived, [&](std::size_t i) { return estimate_json(cluster.derived[i], model.derived[i].unit, false); });
}

Json cluster_json(const Result& result, const ClusterResult& cluster) {
  const Description& model = result.model();
  const Cluster& region = *cluster.region;
  Json object = roomy_object();
  object["confirmed"] = region.confirmed;
  model.minimises_cost() ? add_figures_of_cost(model, cluster, object) : add_figures_of_hits(result, cluster, object);
  if (result.provenance.inner_box) {
    const auto edge = [&](std::size_t i) { return json_of(cluster.inner_box[i]); };
    object["inner_box"] = cluster.inner_box.empty() ? Json() : by_name(model.parameters, edge);
  }
  object["correlation"] = correlation_json(result, region, region.correlation);
  const std::vector<std::vector<bool>> missed = rows_never_hit(region);
  object["outliers"] = by_name(model.data, [&](std::size_t block) { return row_numbers_json(result, missed, block); });
  object["rows"] = array_of(cluster.residuals.size(), [&](std::size_t fit) { return rows_json(result, cluster, fit); });
  object["predictions"] = array_of(cluster.predictions.size(),
                                   [&](std::size_t i) { return prediction_json(result, cluster.predictions[i]); });
  return object;
}

Json emptiness_json(const Result& result) {
  if (!result.empty) return {};
  const Emptiness& empty = *result.empty;
  const auto row_at_odds = [&](std::size_t i) {
    const RowAtOdds& row = empty.rows_at_odds[i];
    const DataSet& data = result.data_of(row.fit);
    return Json{{"data", result.data_name(row.fit)},
                {"row", data.row_numbers[row.row]},
                {"label", data.labels.empty() ? Json() : Json(data.labels[row.row])},
                {"residual", row.residual}};
  };
  const auto face = [&](std::size_t i) {
    return Json{{"parameter", result.model().parameters[empty.faces[i].parameter].name},
                {"end", empty.faces[i].upper ? "upper" : "lower"}};
  };
  return {{"hits", empty.hits},
          {"hits_at_most", empty.hits_at_most},
          {"point", point_json(result.model(), empty.point)},
          {"extension", json_of(empty.extension)},
          {"extension_too_small", json_of(empty.extension_too_small)},
          {"extension_point", point_json(result.model(), empty.extension_point)},
          {"constraints", name_of(empty.constraints)},
          {"rows_at_odds", array_of(empty.rows_at_odds.size(), row_at_odds)},
          {"faces", array_of(empty.faces.size(), face)}};
}

Json data_json(const DataSet& data) {
  const bool is_consecutive = data.size() > 0 && data.row_numbers.back() == data.size();
  return {{"rows", data.size()},
          {"row_numbers", is_consecutive ? Json() : Json(data.row_numbers)},
          {"labels", data.labels.empty() ? Json() : Json(data.labels)}};
}

Json digest_json(const FileDigest& file) { return {{"path", json_of(file.path)}, {"sha256", json_of(file.sha256)}}; }

Json provenance_json(const Provenance& provenance) {
  const auto import = [&](std::size_t i) {
    Json object = digest_json(provenance.imports[i]);
    object["module"] = json_of(provenance.imports[i].name);
    return object;
  };
  const auto axis = [&](std::size_t i) { return provenance.predict[i].values; };
  Json object{{"version", provenance.version},
              {"source_digest", provenance.source_digest},
              {"options",
               {{"tolerance", provenance.tolerance},
                {"effort", provenance.effort},
                {"rewrite", provenance.rewritten},
                {"set", provenance.constants},
                {"predict", by_name(provenance.predict, axis)}}},
              {"model", digest_json(provenance.model)},
              {"imports", array_of(provenance.imports.size(), import)},
              {"data", by_name(provenance.data, [&](std::size_t i) { return digest_json(provenance.data[i]); })}};
  if (provenance.inner_box) object["options"]["inner_box"] = true;
  if (!provenance.covariances.empty()) {
    object["covariances"] =
        by_name(provenance.covariances, [&](std::size_t i) { return digest_json(provenance.covariances[i]); });
  }
  return object;
}

Json run_json(const Result& result) {
  const Run& run = result.run;
  std::error_code unknown;
  return {{"model", result.model().sources.empty() ? Json() : Json(result.model().sources.front().path)},
          {"directory", json_of(std::filesystem::current_path(unknown).string())},
          {"stop", name_of(result.stop)},
          {"seconds",
           {{"compile", run.seconds_compiling},
            {"read", run.seconds_reading},
            {"search", run.seconds_searching},
            {"summarise", run.seconds_summarising}}},
          {"threads", run.threads},
          {"cpu", json_of(run.cpu)},
          {"vector_width", name_of(run.vector_width)},
          {"boxes_tested", result.solution->boxes_tested},
          {"row_tests", result.solution->row_tests},
          {"time_limit", json_of(run.time_limit)},
          {"memory_limit", json_of(run.memory_limit)},
          {"outputs", run.outputs}};
}

std::string compact(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

/// Indents like the library, but keeps an array of numbers or strings on one line.
void write_indented(const Json& value, std::size_t depth, std::string& text) {
  const auto is_object = [](const Json& item) { return item.is_object(); };
  if (value.empty() || !(value.is_object() || (value.is_array() && std::ranges::any_of(value, is_object)))) {
    text += compact(value);
    return;
  }
  char opening = value.is_object() ? '{' : '[';
  for (auto item = value.begin(); item != value.end(); ++item) {
    text.append({std::exchange(opening, ','), '\n'}).append(2 * depth + 2, ' ');
    if (value.is_object()) text.append(compact(item.key())).append(": ");
    write_indented(*item, depth + 1, text);
  }
  text.append("\n").append(2 * depth, ' ').push_back(value.is_object() ? '}' : ']');
}

std::string render_with_run(const Result& result, Json run) {
  const auto warning = [&](std::size_t i) {
    return Json{{"code", result.warnings[i].code}, {"message", result.warnings[i].message}};
  };
  Json object = roomy_object();
  object["format"] = result.model().minimises_cost() ? 2 : 1;
  object["status"] = name_of(result.status);
  if (result.model().minimises_cost()) object["minimum"] = minimum_json(result.minimum);
  object["fits"] = array_of(result.fits.size(), [&](std::size_t fit) { return fit_json(result, fit); });
  object["coverage"] = json_of(result.coverage);
  object["clusters"] =
      array_of(result.clusters.size(), [&](std::size_t i) { return cluster_json(result, result.clusters[i]); });
  object["empty"] = emptiness_json(result);
  object["warnings"] = array_of(result.warnings.size(), warning);
  object["data"] =
      by_name(result.model().data, [&](std::size_t block) { return data_json(result.inputs->data[block]); });
  object["provenance"] = provenance_json(result.provenance);
  object["run"] = std::move(run);
  std::string text;
  write_indented(object, 0, text);
  text += '\n';
  return text;
}

}  // namespace

std::string render_json(const Result& result) { return render_with_run(result, run_json(result)); }

std::string render_portable_json(const Result& result, const std::string& model_path) {
  Json run{{"model", model_path}, {"stop", name_of(result.stop)}};
  if (result.stop != StopReason::Finished) run["seconds"] = run_json(result)["seconds"];
  return render_with_run(result, std::move(run));
}

}  // namespace hullfit
