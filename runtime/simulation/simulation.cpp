#include "runtime/simulation/simulation.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/analysis/analyse.h"
#include "runtime/analysis/fit_rules.h"
#include "runtime/analysis/point_formula.h"
#include "runtime/runs/jobs.h"
#include "runtime/runs/leader.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

/// A result without a solution: the model and its checked inputs, less the files' bytes, which every trial would copy.
Result design_of(const CompiledModel& model, const AnalysisOptions& options) {
  if (model.description.fits.empty()) throw InputError("the model has no fit, and so no data to simulate");
  Inputs inputs = load_inputs(model.description, options);
  choose_rules(model.description, inputs);
  for (DataSource& table : inputs.tables) table = DeclaredSource{};
  for (CovarianceTable& table : inputs.covariances) table.source = DeclaredSource{};
  return {std::make_shared<const CompiledModel>(model), std::make_shared<const Inputs>(std::move(inputs))};
}

void check_noise(const Description& model, const NoiseOptions& noise) {
  const auto has_bars = [](const Fit& fit) {
    return fit.options.method == Method::Hits || fit.options.method == Method::LeastSquares;
  };
  if ((noise.shape != NoiseShape::Normal || noise.scale) && std::ranges::none_of(model.fits, has_bars)) {
    throw InputError("--noise and --scale are for error bars; counts and densities bring their own distribution");
  }
  const auto is_density = [](const Fit& fit) { return fit.options.method == Method::Likelihood; };
  if (noise.support && std::ranges::none_of(model.fits, is_density))
    throw InputError("--over is for a fit with 'method likelihood'");
}

/// NaN for a parameter that only the data can give.
std::vector<double> known_truth(const Result& design, const std::map<std::string, double>& given) {
  const std::vector<Parameter>& parameters = design.model().parameters;
  std::vector<double> truth(parameters.size(), kUndefined);
  for (std::size_t i = 0; i < truth.size(); ++i) {
    if (parameters[i].is_fixed()) truth[i] = design.inputs->ranges[i].mid();
    if (parameters[i].is_measured()) truth[i] = PointFormula(design, parameters[i].measured, {}).value();
  }
  for (const auto& [name, value] : given) {
    const std::size_t index = std::ranges::find(parameters, to_nfc(name), &Parameter::name) - parameters.begin();
    if (index == parameters.size()) {
      throw InputError(fmt::format("--truth: the model has no parameter named '{}'{}", excerpt(name),
                                   did_you_mean(name, names_of(parameters))));
    }
    if (parameters[index].is_measured()) {
      throw InputError(
          fmt::format("--truth: '{}' is a measured constant, whose true value is drawn in each trial", name));
    }
    if (const Interval& range = design.inputs->ranges[index]; !range.contains(value)) {
      throw InputError(
          fmt::format("--truth: {} = {} is outside its range [{:g}, {:g}]", name, value, range.lo, range.hi));
    }
    truth[index] = value;
  }
  return truth;
}

/// Solves the model's own data for what is missing, if anything is.
void complete_truth(const Result& design, AnalysisOptions analysis, Leader* leader, std::vector<double>& truth,
                    NoiseOptions& noise) {
  const bool lacks_scale = design.model().fits.front().options.is_scale_unknown && !noise.scale;
  if (!lacks_scale && std::ranges::none_of(truth, [](double value) { return std::isnan(value); })) return;
  analysis.search.runner = leader;
  const Result result = analyse(*design.compiled, analysis, design.inputs);
  if (result.stop == StopReason::Interrupted) return;
  if (result.clusters.empty() || !result.clusters.front().region->confirmed) {
    throw InputError("no solution was found for the model's own data; give every parameter, as in --truth a=1,b=2");
  }
  for (std::size_t i = 0; i < truth.size(); ++i) {
    if (std::isnan(truth[i])) truth[i] = result.clusters.front().region->parameters[i].best;
  }
  if (!lacks_scale) return;
  if (result.minimum->are_data_exact)
    throw InputError("the model's own data have no noise; give its size with --scale");
  noise.scale = result.minimum->scale;
}

/// The stated value of a measured constant is built into the model. So its true value is drawn instead, which gives
/// their difference the same distribution. Returns whether there is any.
bool draw_constants(const Result& design, NoiseShape shape, std::vector<double>& truth, Generator& random) {
  const std::vector<Parameter>& parameters = design.model().parameters;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    if (parameters[i].is_measured())
      truth[i] += PointFormula(design, parameters[i].sd, {}).value() * draw_noise(shape, random);
  }
  return std::ranges::any_of(parameters, &Parameter::is_measured);
}

}  // namespace

Simulation simulate(const CompiledModel& model, const AnalysisOptions& analysis, SimulationOptions options,
                    Leader* leader) {
  const Result design = design_of(model, analysis);
  check_noise(design.model(), options.noise);
  std::vector<double> truth = known_truth(design, options.truth);
  complete_truth(design, analysis, leader, truth, options.noise);
  if (analysis.search.interrupt != nullptr && *analysis.search.interrupt) return {std::move(options)};
  const Experiment experiment(design, truth, options.noise);

  const auto draw = [&](std::size_t index) {
    std::seed_seq seeds{options.seed, options.seed >> 32, index};
    Generator random(seeds);
    Trial trial{.options = {.search = analysis.search}, .truth = truth};
    const bool has_moved = draw_constants(design, options.noise.shape, trial.truth, random);
    trial.inputs = has_moved ? Experiment(design, trial.truth, options.noise).draw(random) : experiment.draw(random);
    return pack(trial);
  };
  std::map<std::size_t, TrialOutcome> outcomes;
  const auto keep = [&](std::size_t index, std::string_view reply) {
    auto outcome = Unpacker(reply).next<TrialOutcome>();
    if (!outcome.was_interrupted) outcomes[index] = std::move(outcome);
    if (options.on_progress) options.on_progress(outcomes.size());
  };
  run_jobs(model, {options.trials, draw, solve_trial, keep}, analysis.search, leader);

  Simulation simulation{std::move(options), quantities_at(design, truth)};
  for (auto& [index, outcome] : outcomes) simulation.trials.push_back(std::move(outcome));
  if (simulation.trials.empty()) return simulation;
  const auto has_failed = [](const TrialOutcome& trial) { return !trial.failure.empty(); };
  if (std::ranges::all_of(simulation.trials, has_failed)) throw InputError(simulation.trials.front().failure);
  return simulation;
}

}  // namespace hullfit
