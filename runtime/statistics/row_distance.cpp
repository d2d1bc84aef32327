#include "runtime/statistics/row_distance.h"

#include <algorithm>
#include <cmath>

#include "runtime/model/constants.h"
#include "runtime/model/derivative.h"
#include "runtime/model/equation_shape.h"

namespace hullfit {
namespace {

constexpr int kMaxProjections = 60;

/// left - right, turned round if need be so that it grows with a measurement that stands alone on one side.
NodeId excess(Graph& graph, const Equation& equation) {
  const bool reversed = graph[equation.right].op == Op::Variable && graph[equation.left].op != Op::Variable;
  return reversed ? graph.make(Op::Sub, equation.right, equation.left)
                  : graph.make(Op::Sub, equation.left, equation.right);
}

}  // namespace

std::vector<Interval> limits_of_constants(const Description& model, std::span<const Interval> constants) {
  std::vector<Interval> limits(model.variables.size(), Interval::nothing());
  for (std::size_t i = 0; i < limits.size(); ++i) {
    const Variable& variable = model.variables[i];
    if (variable.data >= 0) continue;
    limits[i] = hull(evaluate_constant(model, variable.below, constants, variable.place, "the lower limit"),
                     evaluate_constant(model, variable.above, constants, variable.place, "the upper limit"));
  }
  return limits;
}

RowDistance::RowDistance(const Description& model, const Fit& fit, const DataSet& data,
                         std::span<const Interval> constants, std::span<const std::size_t> unknowns)
    : data_(data), components_(fit.written.size()), unknowns_(unknowns.begin(), unknowns.end()) {
  for (const Interval& constant : constants) constants_.push_back(constant.mid());
  for (const Interval& limits : limits_of_constants(model, constants)) variables_.push_back(limits.mid());
  for (const Variable& variable : model.variables) has_limits_.push_back(variable.kind == Variable::Kind::Limits);
  choose_coordinates(model, fit);

  Graph graph = model.graph;
  std::vector<NodeId> roots;
  roots.reserve(components_ * (1 + coordinates_.size() + unknowns_.size()));
  for (const Equation& equation : fit.written) roots.push_back(excess(graph, equation));
  const auto add_derivatives = [&](Op op, std::size_t index) {
    const NodeId leaf = graph.leaf(op, static_cast<int>(index));
    for (std::size_t i = 0; i < components_; ++i) roots.push_back(derivative(graph, roots[i], leaf));
  };
  for (const Coordinate& coordinate : coordinates_) add_derivatives(Op::Variable, coordinate.variable);
  for (const std::size_t unknown : unknowns_) add_derivatives(Op::Parameter, unknown);
  interpreter_.emplace(graph, roots);

  for (const int variable : variables_in(graph, std::span(roots).subspan(components_))) {
    slopes_vary_ |= std::ranges::count(coordinates_, variable, &Coordinate::variable) > 0;
  }
  cholesky_.resize(components_ * components_);
  residuals_.resize(components_);
  multipliers_.resize(components_);
  targets_.resize(coordinates_.size());
  gradients_.resize(components_ * unknowns_.size());
}

void RowDistance::choose_coordinates(const Description& model, const Fit& fit) {
  const auto is_deviation = [&](int variable) { return model.variables[variable].kind == Variable::Kind::Deviation; };
  for (const Equation& equation : fit.written) {
    in_standard_deviations_ &= std::ranges::any_of(variables_in(model.graph, {&equation, 1}), is_deviation);
  }
  for (const int variable : variables_in(model.graph, fit.written)) {
    if (model.variables[variable].data < 0) continue;
    measured_.push_back(variable);
    if (in_standard_deviations_ ? is_deviation(variable) : model.variables[variable].is_uncertain()) {
      coordinates_.push_back({variable});
    }
  }
}

void RowDistance::load(std::size_t row) {
  for (const int variable : measured_) variables_[variable] = data_.variables[variable].value[row].mid();
  for (Coordinate& coordinate : coordinates_) {
    const Measurements& measurements = data_.variables[coordinate.variable];
    coordinate.centre = variables_[coordinate.variable];
    coordinate.below = measurements.below[row].mid();
    coordinate.above = measurements.above[row].mid();
    if (has_limits_[coordinate.variable])
      coordinate.below = coordinate.above = (coordinate.above - coordinate.below) / 2;
    coordinate.unit = std::max(coordinate.below, coordinate.above);
    coordinate.move = 0;
  }
}

void RowDistance::run() {
  interpreter_->run([this](const Node& leaf) {
    if (leaf.op == Op::Variable) return variables_[leaf.index];
    return leaf.op == Op::Parameter ? parameters_[leaf.index] : constants_[leaf.index];
  });
}

double RowDistance::slope(std::size_t component, std::size_t coordinate) const {
  return (*interpreter_)[(1 + coordinate) * components_ + component];
}

/// Factorises B B' = L L', where B holds the slopes of the equations in units of each coordinate. It is written out
/// because it runs for every row, nearly always on a 1 by 1 matrix.
bool RowDistance::factorise() {
  for (std::size_t i = 0; i < components_; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double sum = 0;
      for (std::size_t k = 0; k < coordinates_.size(); ++k) {
        sum += (slope(i, k) * coordinates_[k].unit) * (slope(j, k) * coordinates_[k].unit);
      }
      const double whole = sum;
      for (std::size_t k = 0; k < j; ++k) sum -= cholesky_[i * components_ + k] * cholesky_[j * components_ + k];
      if (i == j && !(sum > 1e-14 * whole)) return false;
      cholesky_[i * components_ + j] = i == j ? std::sqrt(sum) : sum / cholesky_[j * components_ + j];
    }
  }
  return true;
}

/// Multiplies by the inverse of L the vector whose entries are `stride` apart.
void RowDistance::whiten(std::span<double> values, std::size_t stride) const {
  for (std::size_t i = 0; i < components_; ++i) {
    for (std::size_t k = 0; k < i; ++k) values[i * stride] -= cholesky_[i * components_ + k] * values[k * stride];
    values[i * stride] /= cholesky_[i * components_ + i];
  }
}

/// One step of the Gauss-Helmert method: linearises the equations at the moved row, and finds the shortest move from
/// the measured row that solves them.
bool RowDistance::project() {
  run();
  if (!factorise()) return false;
  for (std::size_t i = 0; i < components_; ++i) {
    residuals_[i] = (*interpreter_)[i];
    for (std::size_t k = 0; k < coordinates_.size(); ++k) residuals_[i] -= slope(i, k) * coordinates_[k].move;
  }
  whiten(residuals_, 1);
  for (std::size_t i = components_; i-- > 0;) {
    double sum = residuals_[i];
    for (std::size_t k = i + 1; k < components_; ++k) sum -= cholesky_[k * components_ + i] * multipliers_[k];
    multipliers_[i] = sum / cholesky_[i * components_ + i];
  }
  for (std::size_t k = 0; k < coordinates_.size(); ++k) {
    double pull = 0;
    for (std::size_t i = 0; i < components_; ++i) pull -= slope(i, k) * multipliers_[i];
    targets_[k] = pull * coordinates_[k].unit * coordinates_[k].unit;
  }
  return std::isfinite(multipliers_[0]);
}

bool RowDistance::measure(std::size_t row, std::span<const double> parameters) {
  parameters_ = parameters;
  load(row);
  double share = 1;  // of each step that is taken; it is cut when the steps stop shrinking
  double last_change = kInfinity;
  for (int projection = 0; projection < kMaxProjections; ++projection) {
    if (!project()) return false;
    double change = 0;
    bool sides_changed = false;
    for (std::size_t k = 0; k < coordinates_.size(); ++k) {
      Coordinate& coordinate = coordinates_[k];
      if (targets_[k] == 0 && coordinate.move == 0) continue;
      const double unit = targets_[k] < 0 ? coordinate.below : coordinate.above;
      sides_changed |= unit != coordinate.unit;
      const double rounding = 4e-16 * std::abs(coordinate.centre);
      change = std::max(change, (std::abs(targets_[k] - coordinate.move) - rounding) / coordinate.unit);
      coordinate.unit = unit;
    }
    if (!sides_changed && (!slopes_vary_ || change < 1e-9)) break;
    if (change > 0.7 * last_change) share /= 2;
    if (share < 1e-3) break;
    last_change = change * (2 - share);
    for (std::size_t k = 0; k < coordinates_.size(); ++k) {
      Coordinate& coordinate = coordinates_[k];
      const double moved = coordinate.centre + coordinate.move + share * (targets_[k] - coordinate.move);
      variables_[coordinate.variable] = moved;
      coordinate.move = moved - coordinate.centre;
    }
  }
  return true;
}

double RowDistance::distance() const {
  if (components_ == 1) return residuals_[0];
  double sum = 0;
  for (const double residual : residuals_) sum += residual * residual;
  return std::sqrt(sum);
}

/// For where the formula of a derivative is undefined though the derivative exists: x^b by b, at x = 0.
void RowDistance::difference_quotients(std::size_t unknown) {
  const std::span<const double> original = parameters_;
  std::vector<double> shifted(original.begin(), original.end());
  const double value = original[unknowns_[unknown]];
  const double step = 1e-6 * (value == 0 ? 1 : std::abs(value));
  parameters_ = shifted;
  for (std::size_t i = 0; i < components_; ++i) gradients_[i * unknowns_.size() + unknown] = 0;
  for (const double sign : {1.0, -1.0}) {
    shifted[unknowns_[unknown]] = value + sign * step;
    run();
    for (std::size_t i = 0; i < components_; ++i) {
      gradients_[i * unknowns_.size() + unknown] += sign * (*interpreter_)[i] / (2 * step);
    }
  }
  parameters_ = original;
  run();
}

bool RowDistance::differentiate() {
  const std::size_t count = unknowns_.size();
  for (std::size_t unknown = 0; unknown < count; ++unknown) {
    bool defined = true;
    for (std::size_t i = 0; i < components_; ++i) {
      gradients_[i * count + unknown] = (*interpreter_)[(1 + coordinates_.size() + unknown) * components_ + i];
      defined &= std::isfinite(gradients_[i * count + unknown]);
    }
    if (!defined) difference_quotients(unknown);
    whiten(std::span(gradients_).subspan(unknown), count);
  }
  return std::ranges::all_of(gradients_, [](double value) { return std::isfinite(value); });
}

}  // namespace hullfit
