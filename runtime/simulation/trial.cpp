#include "runtime/simulation/trial.h"

#include <algorithm>

#include "runtime/analysis/analyse.h"
#include "runtime/analysis/cost_inputs.h"
#include "runtime/analysis/point_formula.h"
#include "runtime/analysis/problem_of.h"
#include "runtime/runs/wire.h"

namespace hullfit {
namespace {

std::optional<double> stated_by(const Result& result) {
  if (result.minimum) return result.minimum->confidence;
  if (!result.coverage) return std::nullopt;
  const auto is_normal = [](const Fit& fit) { return fit.options.noise == Noise::Normal; };
  return std::ranges::all_of(result.model().fits, is_normal) ? result.coverage->normal : result.coverage->unknown;
}

bool hits_quorums(const Result& result, std::span<const double> point) {
  const auto reaches = [](const std::vector<bool>& hits, const FitResult& fit) {
    return std::ranges::count(hits, true) >= fit.rule.quorum;
  };
  return std::ranges::equal(rows_hit_at(problem_of(result), point), result.fits, reaches);
}

std::vector<Quantity> quantities_of(const ClusterResult& cluster) {
  std::vector<Quantity> quantities;
  quantities.reserve(cluster.region->parameters.size() + cluster.derived.size());
  for (const ParameterSummary& parameter : cluster.region->parameters) quantities.push_back(quantity_of(parameter));
  quantities.insert(quantities.end(), cluster.derived.begin(), cluster.derived.end());
  return quantities;
}

TrialOutcome outcome_of(const Result& result, const std::vector<double>& parameters) {
  const std::vector<double> truth = quantities_at(result, parameters);
  TrialOutcome outcome{.status = result.status,
                       .was_interrupted = result.stop == StopReason::Interrupted,
                       .is_loose = result.minimum && !result.minimum->is_proved,
                       .stated = stated_by(result),
                       .quantities = std::vector<TrialOutcome::Figures>(truth.size())};
  if (!result.model().minimises_cost()) outcome.hits_quorums = hits_quorums(result, parameters);
  std::vector<Interval> limits(truth.size(), Interval::nothing());
  for (const ClusterResult& cluster : result.clusters) {
    const std::vector<Quantity> found = quantities_of(cluster);
    bool holds_all = true;
    for (std::size_t i = 0; i < truth.size(); ++i) {
      TrialOutcome::Figures& figures = outcome.quantities[i];
      const bool is_held = found[i].hull.contains(truth[i]);
      figures.is_held = figures.is_held || is_held;
      holds_all = holds_all && (is_held || i >= parameters.size());
      limits[i] = hull(limits[i], found[i].hull);
      if (!limits[i].is_empty()) figures.width = limits[i].width();
      if (&cluster == result.clusters.data()) figures.error = found[i].moments.mean - truth[i];
    }
    outcome.are_all_held = outcome.are_all_held || holds_all;
    outcome.is_loose = outcome.is_loose || cluster.region->loose_hull;
  }
  return outcome;
}

}  // namespace

std::vector<double> quantities_at(const Result& design, const std::vector<double>& parameters) {
  std::vector<double> values = parameters;
  for (const Derived& derived : design.model().derived)
    values.push_back(PointFormula(design, derived.written, parameters).value());
  return values;
}

std::string solve_trial(const CompiledModel& model, std::string_view request, const SearchOptions& means) {
  Trial trial{{.search = means}};
  Unpacker{request}(trial);
  try {
    for (const Fit& fit : model.description.fits)
      check_rows_have_costs(model.description, fit, trial.inputs.data_of(fit));
    const auto inputs = std::make_shared<const Inputs>(std::move(trial.inputs));
    return pack(outcome_of(analyse(model, trial.options, inputs), trial.truth));
  } catch (const InputError& error) {
    return pack(TrialOutcome{error.what()});
  }
}

}  // namespace hullfit
