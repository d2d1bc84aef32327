#include "tests/bench/coverage/simulation.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "compiler/driver/driver.h"
#include "runtime/analysis/analyse.h"
#include "runtime/statistics/least_squares.h"
#include "runtime/statistics/row_distance.h"

namespace hullfit::simulation {
namespace {

/// With mean 0 and standard deviation 1. The heavy tails are Student's, with three degrees of freedom.
double draw(NoiseShape shape, std::mt19937_64& random) {
  using std::numbers::sqrt3;
  if (shape == NoiseShape::Normal) return std::normal_distribution()(random);
  if (shape == NoiseShape::Uniform) return std::uniform_real_distribution(-sqrt3, sqrt3)(random);
  return std::student_t_distribution(3.0)(random) / sqrt3;
}

double median(std::vector<double> values) {
  if (values.empty()) return NAN;
  std::ranges::sort(values);
  return values[values.size() / 2];
}

LocalMinimum least_squares_on_every_row(const Result& result, std::span<const double> start) {
  std::vector<std::size_t> unknowns(start.size());
  std::iota(unknowns.begin(), unknowns.end(), 0);
  RowDistance distance(result.model(), result.model().fits[0], result.data_of(0), result.inputs->constants, unknowns);
  const auto residuals = [&](std::span<const double> point, const ResidualSink& sink) {
    for (std::size_t row = 0; row < kRows; ++row) {
      if (!distance.measure(row, point) || !distance.differentiate()) return false;
      sink(distance.residual(0), distance.gradient(0));
    }
    return true;
  };
  return minimise_squares(residuals, start, 500);
}

bool some_hull_holds(const Result& result, std::span<const double> point) {
  return std::ranges::any_of(result.solution->clusters, [&](const Cluster& cluster) {
    return std::ranges::equal(cluster.parameters, point,
                              [](const ParameterSummary& found, double value) { return found.hull.contains(value); });
  });
}

double half_width_of(const Result& result) {
  Interval whole = Interval::nothing();
  for (const Cluster& cluster : result.solution->clusters) whole = hull(whole, cluster.parameters[0].hull);
  return whole.width() / 2;
}

}  // namespace

const std::vector<Experiment>& experiments() {
  static const std::vector<Experiment> kExperiments{
      {"constant",
       "param a in [-100, 100]\n"
       "data d from \"simulated\" { y = y +- 1 }\n"
       "fit d: y = a\n",
       {5},
       [](double) { return 5.0; }},
      {"line",
       "param a in [-20, 20]\nparam b in [-100, 100]\n"
       "data d from \"simulated\" {\nx = x +- 0.25\ny = y +- 1\n}\n"
       "fit d: y = a*x + b\n",
       {3, -2},
       [](double x) { return 3 * x - 2; },
       0.25},
      {"decay",
       "param tau in [0.5, 50]\nparam A in [0, 1000]\n"
       "data d from \"simulated\" {\nx = x\ny = y +- 1\n}\n"
       "fit d: y = A*exp(-x/tau)\n",
       {5, 100},
       [](double x) { return 100 * std::exp(-x / 5); }},
  };
  return kExperiments;
}

Simulator::Simulator(const Experiment& experiment)
    : experiment_(experiment),
      model_(compile_model({experiment.name + ".fit", experiment.source})),
      unit_(least_squares_on_every_row(solve(clean_table()), experiment.truth).sd.at(0)) {}

Simulator::Table Simulator::clean_table() const {
  Table table;
  for (int row = 0; row < kRows; ++row) {
    table.x.push_back(10.0 * row / (kRows - 1));
    table.y.push_back(experiment_.curve(table.x.back()));
  }
  return table;
}

/// Outliers all lie on one side, 5 to 30 standard deviations up, so that they do not cancel.
Simulator::Table Simulator::noisy_table(const Setting& setting, std::mt19937_64& random) const {
  Table table = clean_table();
  std::vector<int> order(kRows);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, random);
  for (int row = 0; row < kRows; ++row) {
    table.x[row] += experiment_.x_sd * draw(setting.noise, random);
    table.y[row] += draw(setting.noise, random);
    if (100 * order[row] < setting.outlier_percent * kRows)
      table.y[row] += std::uniform_real_distribution(5.0, 30.0)(random);
  }
  return table;
}

Result Simulator::solve(const Table& table) const {
  AnalysisOptions options{.data = {{"d", ColumnsSource{{{"x", table.x}, {"y", table.y}}}}}};
  options.search = {.tolerance = 0.05, .effort = 0.005, .threads = 1};
  return analyse(model_, options);
}

bool Simulator::truth_is_a_solution(const Table& table, const ChosenRule& rule) const {
  std::int64_t hits = 0;
  for (int row = 0; row < kRows; ++row) {
    const double reach = rule.extension * experiment_.x_sd;
    const Interval curve = hull(Interval::point(experiment_.curve(table.x[row] - reach)),
                                Interval::point(experiment_.curve(table.x[row] + reach)));
    hits += curve.touches({table.y[row] - rule.extension, table.y[row] + rule.extension}) ? 1 : 0;
  }
  return hits >= rule.quorum;
}

Tally Simulator::run(const Setting& setting, int trials, std::uint64_t seed) {
  model_.description.fits[0].options = setting.rule;
  const double truth = experiment_.truth[0];
  std::mt19937_64 random(seed);
  Tally tally{trials};
  std::vector<double> half_widths;
  std::vector<double> errors;
  std::vector<double> classical_half_widths;
  std::vector<double> classical_errors;
  for (int trial = 0; trial < trials; ++trial) {
    const Table table = noisy_table(setting, random);
    const Result result = solve(table);
    tally.stated = result.coverage->under(setting.rule.noise);
    if (truth_is_a_solution(table, result.fits[0].rule)) {
      ++(some_hull_holds(result, experiment_.truth) ? tally.covered : tally.lost);
    }
    if (result.clusters.empty()) {
      ++tally.empty;
    } else {
      half_widths.push_back(half_width_of(result));
      errors.push_back(std::abs(result.clusters[0].region->parameters[0].moments.mean - truth));
    }
    const LocalMinimum classical = least_squares_on_every_row(result, experiment_.truth);
    if (classical.outcome != LocalMinimum::Outcome::Converged) continue;
    classical_half_widths.push_back(1.96 * classical.sd[0]);
    classical_errors.push_back(std::abs(classical.point[0] - truth));
    tally.classical_covered += classical_errors.back() <= classical_half_widths.back() ? 1 : 0;
  }
  tally.half_width = median(half_widths) / unit_;
  tally.error = median(errors) / unit_;
  tally.classical_half_width = median(classical_half_widths) / unit_;
  tally.classical_error = median(classical_errors) / unit_;
  return tally;
}

}  // namespace hullfit::simulation
