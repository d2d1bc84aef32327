#include "runtime/solver/request.h"

#include <fmt/core.h>

#include "runtime/analysis/analyse.h"
#include "runtime/analysis/point_formula.h"
#include "runtime/command/option_values.h"
#include "runtime/report/json.h"
#include "runtime/report/text.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

/// The command line's readers know each setting's range.
template <class Parse>
auto checked(const char* setting, double value, const Parse& parse) {
  try {
    return parse(fmt::format("{}", value));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", setting, error.what()));
  }
}

SearchOptions search_options_of(const api::Request& request) {
  SearchOptions options;
  options.tolerance = checked("tolerance", request.tolerance, parse_tolerance);
  options.effort = checked("effort", request.effort, parse_positive);
  if (request.threads != 0) options.threads = checked("threads", request.threads, parse_thread_count);
  if (request.time_limit) options.time_limit = checked("time limit", *request.time_limit, parse_seconds);
  options.interrupt = request.stop;
  return options;
}

api::LeastCost least_cost_of(const Minimum& minimum) {
  return {.lo = minimum.cost.lo,
          .hi = minimum.cost.hi,
          .proved = minimum.is_proved,
          .delta = minimum.delta,
          .dof = minimum.dof ? static_cast<double>(*minimum.dof) : kUndefined,
          .p_value = minimum.p_value.value_or(kUndefined),
          .scale = minimum.scale.value_or(kUndefined)};
}

api::Outcome outcome_of(Status status) {
  if (status == Status::Solved) return api::Outcome::Solved;
  return status == Status::Empty ? api::Outcome::Empty : api::Outcome::Stopped;
}

}  // namespace

AnalysisOptions analysis_options_of(const api::Request& request) {
  AnalysisOptions options{.search = search_options_of(request), .vector_width = widest_vector_width()};
  options.inner_box = request.inner_box;
  for (const auto& [block, path] : request.files) options.data[block] = FileSource{path};
  for (const auto& [block, columns] : request.columns) {
    ColumnsSource table;
    for (const api::DataColumn& column : columns) table.columns.push_back({column.name, column.values});
    if (!options.data.emplace(block, std::move(table)).second) {
      throw InputError(fmt::format("the data block '{}' is given both a file and columns", excerpt(block)));
    }
  }
  for (const auto& [name, value] : request.constants) {
    if (!std::isfinite(value)) throw InputError(fmt::format("cannot set '{}' to {}", excerpt(name), value));
    options.constants[name] = fmt::format("{}", value);
  }
  return options;
}

api::Answer answer_for(const CompiledModel& model, const AnalysisOptions& options) {
  const Result result = analyse(model, options);
  api::Answer answer{.outcome = outcome_of(result.status), .report = render_text(result), .json = render_json(result)};
  for (const ClusterResult& cluster : result.clusters) answer.clusters.push_back(estimates_of(result, cluster));
  if (result.minimum) answer.minimum = least_cost_of(*result.minimum);
  for (const Warning& warning : result.warnings) answer.warnings.push_back(warning.message);
  return answer;
}

std::vector<std::string> quantity_names(const Description& model) {
  std::vector<std::string> names;
  names.reserve(model.parameters.size() + model.derived.size());
  for (const Parameter& parameter : model.parameters) names.push_back(parameter.name);
  for (const Derived& derived : model.derived) names.push_back(derived.name);
  return names;
}

api::SolutionCluster estimates_of(const Result& result, const ClusterResult& cluster) {
  const Description& model = result.model();
  api::SolutionCluster plain{cluster.region->confirmed, cluster.region->hits};
  if (model.minimises_cost()) plain.cost = cluster.region->cost.hi;
  const auto add = [&](const std::string& name, const Interval& hull, const Moments& moments, double best) {
    const double se = model.minimises_cost() ? moments.sd : kUndefined;
    plain.estimates[name] = hull.is_empty() ? api::Estimate{NAN, NAN, NAN, NAN}
                                            : api::Estimate{moments.mean, moments.sd, hull.lo, hull.hi, best, se};
  };
  std::vector<double> best;
  for (std::size_t i = 0; i < model.parameters.size(); ++i) {
    const ParameterSummary& parameter = cluster.region->parameters[i];
    add(model.parameters[i].name, parameter.hull, parameter.moments,
        best.emplace_back(model.minimises_cost() ? parameter.moments.mean : parameter.best));
    if (cluster.inner_box.empty()) continue;
    api::Estimate& estimate = plain.estimates[model.parameters[i].name];
    estimate.inner_lo = cluster.inner_box[i].lo;
    estimate.inner_hi = cluster.inner_box[i].hi;
  }
  for (std::size_t i = 0; i < model.derived.size(); ++i) {
    const Quantity& derived = cluster.derived[i];
    add(model.derived[i].name, derived.hull, derived.moments,
        model.minimises_cost() ? derived.moments.mean : PointFormula(result, model.derived[i].written, best).value());
  }
  return plain;
}

}  // namespace hullfit
