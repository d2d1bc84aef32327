#include "runtime/simulation/experiment.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "runtime/model/equation_shape.h"
#include "runtime/search/vocabulary/random.h"

// The standard library's distributions differ between implementations, and a seed should give the same data anywhere.

namespace hullfit {
namespace {

/// Counts stay whole numbers as doubles.
constexpr double kLargestMean = 1e15;

double uniform_in(const Interval& range, Generator& random) {
  return std::lerp(range.lo, range.hi, unit_interval(random()));
}

double normal(Generator& random) { return boost::random::normal_distribution<>()(random); }

double count_with(double mean, Generator& random) {
  return mean > 0 ? static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(random)) : 0;
}

std::size_t outlier_count(const RowCount& outliers, std::size_t rows) {
  return std::llround(outliers.is_percent ? outliers.amount / 100 * static_cast<double>(rows) : outliers.amount);
}

[[noreturn]] void refuse(const Fit& fit, std::string_view cause) {
  throw InputError(fmt::format("{}: error: cannot simulate this fit: {}", fit.place.text(), cause));
}

}  // namespace

double draw_noise(NoiseShape shape, Generator& random) {
  if (shape == NoiseShape::Normal) return normal(random);
  if (shape == NoiseShape::Uniform) return uniform_in({-std::numbers::sqrt3, std::numbers::sqrt3}, random);
  double chi_squared = 0;
  for (int degree = 0; degree < 3; ++degree) chi_squared += std::pow(normal(random), 2);
  return normal(random) / std::sqrt(chi_squared);
}

Experiment::Experiment(const Result& design, std::span<const double> truth, NoiseOptions noise)
    : model_(design.model()),
      design_(*design.inputs),
      noise_(std::move(noise)),
      true_values_(true_rows(design, truth)) {
  for (std::size_t index = 0; index < model_.fits.size(); ++index) {
    const Fit& fit = model_.fits[index];
    const std::size_t rows = design_.data_of(fit).size();
    const std::size_t outliers = outlier_count(noise_.outliers, rows);
    if (outliers > rows) refuse(fit, fmt::format("it has {} rows, too few for {} outliers", rows, outliers));
    if (fit.options.method == Method::Likelihood) {
      if (outliers > 0) refuse(fit, "a density has no bars to measure outliers by");
      for (const Equation& equation : fit.written)
        densities_.emplace_back(design, fit, equation.left, truth, noise_.support);
    } else if (fit.options.method == Method::Poisson) {
      for (const Equation& equation : fit.written) {
        const std::vector<double>& means = true_values_[counts_.emplace_back(model_.graph[equation.left].index)];
        if (std::ranges::min(means) < 0 || std::ranges::max(means) > kLargestMean)
          refuse(fit, "at the truth, a mean is negative or above 1e15");
      }
    } else if (measured_variable(model_, fit) < 0) {
      refuse(fit, "none of its variables has an error bar");
    } else if (const std::vector<Interval>& entries = design_.covariances[index].matrix; !entries.empty()) {
      Matrix covariance(rows, rows);
      std::ranges::transform(entries, covariance.entries.begin(), &Interval::mid);
      correlations_[measured_variable(model_, fit)] = cholesky_factor(covariance).value();
    } else {
      for (const Equation& equation : fit.written) {
        if (has_no_bars(model_, fit, equation))
          with_unit_bars_.insert(explicit_form(model_, equation).value().measured);
      }
    }
  }
  for (int variable = 0; variable < std::ssize(model_.variables); ++variable) find_bar_formula(variable);
}

// Whether a name in a bar is a column or a constant, only the table knows. So the formula is tried on the table's rows.
void Experiment::find_bar_formula(int index) {
  const Variable& variable = model_.variables[index];
  const bool has_bar = variable.kind == Variable::Kind::Deviation || variable.kind == Variable::Kind::Within;
  if (!has_bar || variable.below == kNoNode || variable.above == kNoNode) return;
  Graph graph = model_.graph;
  const NodeId value = graph.leaf(Op::Variable, index);
  const auto without_columns = [&](NodeId id) {
    if (id == variable.value) return value;
    return graph[id].op == Op::Column ? model_.columns[graph[id].index].otherwise : kNoNode;
  };
  const std::array arms{graph.substitute(variable.below, without_columns),
                        graph.substitute(variable.above, without_columns)};
  const std::vector<NodeId> nodes = graph.reachable(arms);
  const auto is_column = [&](NodeId id) { return graph[id].op == Op::Column; };
  if (std::ranges::count(nodes, value) == 0 || std::ranges::any_of(nodes, is_column)) return;

  std::optional<BarFormula> formula(std::in_place, graph, arms);
  const Measurements& measured = design_.data[variable.data].variables[index];
  for (std::size_t row = 0; row < measured.value.size(); ++row) {
    const Arms stated = arms_of(variable, measured, row);
    const Arms found = arms_at(index, row, measured.value[row].mid(), formula);
    if (std::hypot(found.below - stated.below, found.above - stated.above) > 1e-9 * (stated.below + stated.above))
      return;
  }
  bar_formulas_.emplace(index, std::move(*formula));
}

std::optional<Experiment::BarFormula> Experiment::bar_formula(int variable) const {
  return bar_formulas_.contains(variable) ? std::optional(bar_formulas_.at(variable)) : std::nullopt;
}

// Where the formula gives no bar, as for the root of a negative value, the table's is kept.
Arms Experiment::arms_at(int index, std::size_t row, double value, std::optional<BarFormula>& formula) const {
  if (with_unit_bars_.contains(index)) return {1, 1};
  if (formula) {
    formula->run(
        [&](const Node& leaf) { return leaf.op == Op::Variable ? value : design_.constants[leaf.index].mid(); });
    const Arms arms{std::abs((*formula)[0]), std::abs((*formula)[1])};
    if (std::isfinite(arms.below + arms.above)) return arms;
  }
  const Variable& variable = model_.variables[index];
  return arms_of(variable, design_.data[variable.data].variables[index], row);
}

/// Empty for a variable that has no noise.
std::vector<double> Experiment::measure(int variable, Generator& random) const {
  std::vector<double> values = true_values_[variable];
  const double scale = noise_.scale.value_or(1);
  if (const auto density = std::ranges::find(densities_, variable, &Density::variable); density != densities_.end()) {
    for (std::size_t row = 0; row < values.size(); ++row) values[row] = density->quantile(row, unit_interval(random()));
  } else if (std::ranges::count(counts_, variable) > 0) {
    for (double& value : values) value = count_with(value, random);
  } else if (correlations_.contains(variable)) {
    for (std::size_t source = 0; source < values.size(); ++source) {
      const double error = scale * draw_noise(noise_.shape, random);
      for (std::size_t row = source; row < values.size(); ++row)
        values[row] += correlations_.at(variable)(row, source) * error;
    }
  } else if (model_.variables[variable].is_uncertain() || with_unit_bars_.contains(variable)) {
    std::optional<BarFormula> formula = bar_formula(variable);
    for (std::size_t row = 0; row < values.size(); ++row) {
      const auto [below, above] = arms_at(variable, row, values[row], formula);
      if (model_.variables[variable].kind == Variable::Kind::Deviation || with_unit_bars_.contains(variable)) {
        const double error = scale * draw_noise(noise_.shape, random);
        values[row] += error * (error > 0 ? below : above);  // the arm that points back to the truth
      } else {
        values[row] += scale * uniform_in({-above, below}, random);
      }
    }
  } else {
    values.clear();
  }
  return values;
}

void Experiment::add_outliers(int variable, std::vector<double>& values, Generator& random) const {
  std::optional<BarFormula> formula = bar_formula(variable);
  std::vector<std::size_t> rows(values.size());
  std::iota(rows.begin(), rows.end(), 0);
  for (std::size_t done = 0; done < outlier_count(noise_.outliers, values.size()); ++done) {
    std::swap(rows[done], rows[done + random() % (rows.size() - done)]);
    const std::size_t row = rows[done];
    const double truth = true_values_[variable][row];
    const double size = uniform_in(noise_.outlier_size, random);
    if (std::ranges::count(counts_, variable) > 0) {
      values[row] = std::max(0.0, values[row] + std::round(size * std::sqrt(std::max(truth, 1.0))));
      continue;
    }
    const auto [below, above] = arms_at(variable, row, truth, formula);
    double sd = size > 0 ? below : above;
    for (std::size_t source = 0; correlations_.contains(variable) && source <= row; ++source) {
      sd = std::hypot(sd, correlations_.at(variable)(row, source));
    }
    values[row] += size * sd * noise_.scale.value_or(1);
  }
}

void Experiment::record(int variable, const std::vector<double>& values, Measurements& measured) const {
  std::optional<BarFormula> formula = bar_formula(variable);
  const bool has_limits = model_.variables[variable].kind == Variable::Kind::Limits;
  measured.has_short_numerals = false;
  for (std::size_t row = 0; row < values.size(); ++row) {
    measured.value[row] = Interval::point(values[row]);
    if (!formula && !has_limits) continue;
    const auto [below, above] = arms_at(variable, row, values[row], formula);
    measured.below[row] = Interval::point(has_limits ? values[row] - below : below);
    measured.above[row] = Interval::point(has_limits ? values[row] + above : above);
  }
}

Inputs Experiment::draw(Generator& random) const {
  std::set<int> with_outliers;
  for (const Fit& fit : model_.fits) with_outliers.insert(measured_variable(model_, fit));
  Inputs inputs = design_;
  for (int variable = 0; variable < std::ssize(model_.variables); ++variable) {
    std::vector<double> values = measure(variable, random);
    if (values.empty()) continue;
    if (with_outliers.contains(variable)) add_outliers(variable, values, random);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
      throw InputError(
          fmt::format("cannot simulate '{}': with its noise, it overflows", model_.variables[variable].name));
    }
    record(variable, values, inputs.data[model_.variables[variable].data].variables[variable]);
  }
  return inputs;
}

}  // namespace hullfit
