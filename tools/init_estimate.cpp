#include "tools/init_estimate.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "runtime/model/constants.h"
#include "runtime/model/derivative.h"
#include "runtime/model/interpreter.h"
#include "runtime/search/vocabulary/random.h"
#include "runtime/statistics/least_squares.h"

namespace hullfit {
namespace {

constexpr std::size_t kMostRows = 200;
constexpr int kStarts = 150;
constexpr int kDrawsPerStart = 6;
constexpr int kStepsPerStart = 30;
constexpr int kFinalSteps = 300;

/// Each row's distance from the curve, to first order, in units of its error bars.
class Misfit {
 public:
  Misfit(Description& model, const DataSet& data)
      : model_(model), data_(data), constants_(evaluate_constants(model)), formulas_(compile(model)) {
    const std::size_t count = std::min(data.size(), kMostRows);
    for (std::size_t i = 0; i < count; ++i) rows_.push_back(i * data.size() / count);
  }

  bool operator()(std::span<const double> point, const ResidualSink& sink) {
    std::vector<double> gradient(point.size());
    std::size_t undefined = 0;
    for (const std::size_t row : rows_) {
      formulas_.run([&](const Node& leaf) {
        if (leaf.op == Op::Parameter) return point[leaf.index];
        return leaf.op == Op::Constant ? constants_[leaf.index].mid() : value(leaf.index, row);
      });
      const double width = bar_width(row);
      for (std::size_t i = 0; i < point.size(); ++i) {
        const double slope = formulas_[1 + i] / width;
        gradient[i] = std::isfinite(slope) ? slope : 0;
      }
      const double residual = formulas_[0] / width;
      if (std::isfinite(residual)) {
        sink(residual, gradient);
      } else if (++undefined > rows_.size() / 10) {  // a few rows, as at x = 0, may be undefined at every point
        return false;
      }
    }
    return true;
  }

  double sum_of_squares(std::span<const double> point) {
    double sum = 0;
    const bool is_defined = (*this)(point, [&](double residual, auto) { sum += residual * residual; });
    return is_defined ? sum : kInfinity;
  }

  /// For each bound variable, its values on the rows in use.
  std::vector<std::vector<double>> columns() const {
    std::vector<std::vector<double>> columns;
    for (std::size_t variable = 0; variable < model_.variables.size(); ++variable) {
      if (model_.variables[variable].data < 0) continue;
      columns.emplace_back();
      for (const std::size_t row : rows_) columns.back().push_back(value(variable, row));
    }
    return columns;
  }

 private:
  /// Left minus right; then its derivatives by each parameter, and by each variable.
  static Interpreter<double> compile(Description& model) {
    Graph& graph = model.graph;
    const Equation& equation = model.fits.front().written.front();
    std::vector<NodeId> roots{graph.make(Op::Sub, equation.left, equation.right)};
    for (int i = 0; i < std::ssize(model.parameters); ++i) {
      roots.push_back(derivative(graph, roots.front(), graph.leaf(Op::Parameter, i)));
    }
    for (int i = 0; i < std::ssize(model.variables); ++i) {
      const bool has_bar = model.variables[i].kind == Variable::Kind::Deviation;
      roots.push_back(has_bar ? derivative(graph, roots.front(), graph.leaf(Op::Variable, i)) : graph.number(0.0));
    }
    return {graph, roots};
  }

  double value(std::size_t index, std::size_t row) const {
    const Variable& variable = model_.variables[index];
    if (variable.data >= 0) return data_.variables[index].value[row].mid();
    return evaluate_constant(model_, variable.below, constants_, variable.place, "a range").mid();
  }

  double bar_width(std::size_t row) const {
    double width = 0;
    for (std::size_t i = 0; i < model_.variables.size(); ++i) {
      if (model_.variables[i].kind != Variable::Kind::Deviation) continue;
      width = std::hypot(width, formulas_[1 + model_.parameters.size() + i] * data_.variables[i].above[row].mid());
    }
    return width;
  }

  const Description& model_;
  const DataSet& data_;
  std::vector<Interval> constants_;
  Interpreter<double> formulas_;
  std::vector<std::size_t> rows_;
};

/// Draws values that a parameter might have: it is mostly a position, a width or a rate along some column, a ratio
/// of two columns, or a pure number.
class Guesser {
 public:
  explicit Guesser(std::vector<std::vector<double>> columns) : columns_(std::move(columns)) {}

  double next() {
    const std::vector<double>& column = any_column();
    const double sign = random_.uniform() < 0.15 ? -1 : 1;
    switch (random_.below(6)) {
      case 0: return column[random_.below(column.size())];
      case 1: return sign * span(column) * spread(0.02, 2);
      case 2: return sign / span(column) * spread(0.3, 100);
      case 3: return sign * span(column) / span(any_column()) * spread(0.1, 10);
      case 4: return sign * span(column) * span(any_column()) * spread(0.02, 10);
      default: return sign * spread(0.2, 5);
    }
  }

  /// The point with about this share of its values drawn afresh.
  std::vector<double> vary(std::vector<double> point, double share) {
    for (double& value : point) value = random_.uniform() < share ? next() : value;
    return point;
  }

 private:
  static double span(const std::vector<double>& column) {
    const auto [least, most] = std::ranges::minmax(column);
    return most > least ? most - least : 1;
  }
  const std::vector<double>& any_column() { return columns_[random_.below(columns_.size())]; }
  double spread(double least, double most) { return least * std::pow(most / least, random_.uniform()); }

  std::vector<std::vector<double>> columns_;
  SplitMix random_{1};
};

/// Mirror images and aliases fit equally well; the plainest has few minus signs and small values.
double oddness(const std::vector<double>& point) {
  double sum = 0;
  for (const double value : point) sum += (value < 0 ? 100 : 0) + std::log1p(std::abs(value));
  return sum;
}

bool is_better(const LocalMinimum& candidate, const LocalMinimum& best) {
  if (candidate.outcome == LocalMinimum::Outcome::Undefined || !std::isfinite(candidate.chi2)) return false;
  if (best.outcome == LocalMinimum::Outcome::Undefined || candidate.chi2 < 0.9999 * best.chi2) return true;
  return candidate.chi2 < 1.0001 * best.chi2 && oddness(candidate.point) < oddness(best.point);
}

LocalMinimum least_of_many_starts(Misfit& misfit, std::size_t parameters) {
  Guesser guesser(misfit.columns());
  LocalMinimum best{.point = std::vector<double>(parameters)};
  for (int attempt = 0; attempt < kStarts; ++attempt) {
    const double share = attempt % 2 == 0 || best.outcome == LocalMinimum::Outcome::Undefined ? 1 : 0.4;
    // Choosing among several draws helps, but favours flat curves, so it is not always done.
    std::vector<double> start = guesser.vary(best.point, share);
    double least = misfit.sum_of_squares(start);
    for (int draw = 1; draw < kDrawsPerStart && (attempt % 4 < 2 || least == kInfinity); ++draw) {
      std::vector<double> point = guesser.vary(best.point, share);
      if (const double sum = misfit.sum_of_squares(point); sum < least) std::tie(least, start) = std::pair(sum, point);
    }
    LocalMinimum found = minimise_squares(std::ref(misfit), start, kStepsPerStart);
    if (is_better(found, best)) best = minimise_squares(std::ref(misfit), found.point, kFinalSteps);
  }
  return best;
}

/// The least of 1, 2, 5, 10, 20... that is not below a positive number.
double round_up(double size) {
  const double decade = std::pow(10, std::floor(std::log10(size)));
  for (const double step : {1, 2, 5}) {
    if (step * decade >= size) return step * decade;
  }
  return 10 * decade;
}

bool is_phase(Misfit& misfit, std::vector<double> point, std::size_t index, double scatter) {
  const double least = misfit.sum_of_squares(point);
  const auto fits_after_turning = [&](double angle) {
    point[index] += angle;
    return misfit.sum_of_squares(point) < least + 1e-3 * scatter * scatter;
  };
  return !fits_after_turning(std::numbers::pi) && fits_after_turning(std::numbers::pi);
}

/// Several times the value; of one sign where the data leave no doubt of it, which keeps out poles and mirror images.
Interval range_around(double value, double sd) {
  const double size = std::clamp(std::max(3 * std::abs(value), std::abs(value) + 30 * sd), 1e-300, 1e300);
  const double end = round_up(value == 0 && sd == 0 ? 1 : size);
  if (std::abs(value) <= 3 * sd) return {-end, end};
  return value > 0 ? Interval{0, end} : Interval{-end, 0};
}

}  // namespace

std::optional<RoughFit> fit_roughly(Description model, const DataSet& data, double least_scatter) {
  Misfit misfit(model, data);
  const LocalMinimum best = least_of_many_starts(misfit, model.parameters.size());
  if (best.outcome == LocalMinimum::Outcome::Undefined) return std::nullopt;
  const auto freedom = static_cast<double>(std::max<std::int64_t>(best.residuals - std::ssize(best.point), 1));
  RoughFit fit{best.point, {}, std::max(std::sqrt(best.chi2 / freedom), least_scatter)};
  for (std::size_t i = 0; i < best.point.size(); ++i) {
    if (is_phase(misfit, best.point, i, fit.scatter)) {
      const double phase = fit.values[i] = std::remainder(best.point[i], 2 * std::numbers::pi);
      const double centre = std::round(10 * phase) / 10;
      fit.ranges.push_back({centre - 3.2, centre + 3.2});
    } else {
      const double sd = best.sd.empty() ? std::abs(best.point[i]) / 10 : best.sd[i] * fit.scatter;
      fit.ranges.push_back(range_around(best.point[i], sd));
    }
  }
  return fit;
}

}  // namespace hullfit
