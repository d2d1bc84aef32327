#include "verify/module/cost_check.h"

#include <cmath>

#include "runtime/model/derivative.h"
#include "runtime/model/equation_shape.h"

namespace hullfit::audit {
namespace {

constexpr Enclosure kNoCost{0, 0, true, true};

}  // namespace

CostCheck::CostCheck(const Description& model, const Inputs& inputs, const Fit& fit, double scale,
                     std::span<const Interval> covariance)
    : model_(model),
      inputs_(inputs),
      fit_(fit),
      data_(inputs.data_of(fit)),
      graph_(model.graph),
      variables_(variables_in(model.graph, fit.written)),
      is_correlated_(!covariance.empty()),
      has_scale_(scale > 0 && std::isfinite(scale)) {
  if (!has_scale_) return;
  if (is_correlated_) {
    formula_ = graph_.make(Op::Sub, fit.written[0].left, fit.written[0].right);
    factorise(covariance);
    return;
  }
  formula_ = graph_.number(0);
  for (const Equation& equation : fit.written) {
    NodeId term = kNoNode;
    if (fit.options.method == Method::LeastSquares) {
      term = graph_.make(Op::Div, squared_distance(equation), graph_.power(graph_.number(scale), 2));
    } else if (fit.options.method == Method::Poisson) {
      term = deviance(equation);
    } else {
      term = graph_.make(Op::Mul, graph_.number(-2), graph_.make(Op::Log, equation.left));
    }
    formula_ = graph_.make(Op::Add, formula_, term);
  }
}

// The gap squared, over its effective variance. Without any bars, that is 1.
NodeId CostCheck::squared_distance(const Equation& equation) {
  const NodeId gap = graph_.make(Op::Sub, equation.left, equation.right);
  const NodeId zero = graph_.number(0);
  NodeId variance = zero;
  for (const int index : variables_in(graph_, {&gap, 1})) {
    const Variable& variable = model_.variables[index];
    if (variable.kind != Variable::Kind::Deviation) continue;
    const NodeId slope = derivative(graph_, gap, graph_.leaf(Op::Variable, index));
    NodeId arm = graph_.leaf(Op::Bar, 2 * index);
    if (data_.variables[index].below != data_.variables[index].above) {
      const NodeId is_model_above = graph_.make(Op::Less, graph_.make(Op::Mul, gap, slope), zero);
      arm = graph_.make(Op::If, is_model_above, graph_.leaf(Op::Bar, 2 * index + 1), arm);
    }
    variance = graph_.make(Op::Add, variance, graph_.power(graph_.make(Op::Mul, slope, arm), 2));
  }
  return graph_.make(Op::Div, graph_.power(gap, 2), variance == zero ? graph_.number(1) : variance);
}

NodeId CostCheck::deviance(const Equation& equation) {
  const auto [count, mean] = equation;
  const NodeId logarithm = graph_.make(Op::Log, graph_.make(Op::Div, count, mean));
  const NodeId of_some =
      graph_.make(Op::Add, graph_.make(Op::Sub, mean, count), graph_.make(Op::Mul, count, logarithm));
  const NodeId of_none = graph_.make(Op::Restricted, mean, graph_.make(Op::Sqrt, mean));
  const NodeId is_none = graph_.make(Op::Equal, count, graph_.number(0));
  return graph_.make(Op::Mul, graph_.number(2), graph_.make(Op::If, is_none, of_none, of_some));
}

void CostCheck::factorise(std::span<const Interval> covariance) {
  for (std::size_t i = 0; i < data_.size(); ++i) {
    std::vector<BoostInterval> row;
    BoostInterval pivot = to_boost(covariance[i * data_.size() + i]);
    for (std::size_t j = 0; j < i; ++j) {
      BoostInterval entry = to_boost(covariance[i * data_.size() + j]);
      for (std::size_t k = 0; k < j; ++k) entry -= row[k] * factor_[j][k];
      pivot -= square(row.emplace_back(entry / factor_[j][j]));
    }
    if (!(pivot.lower() > 0)) return;
    row.push_back(sqrt(pivot));
    factor_.push_back(std::move(row));
  }
}

Enclosure CostCheck::row_value(std::size_t row, Leaves& leaves) const {
  for (const int index : variables_) {
    const Variable& variable = model_.variables[index];
    if (variable.data < 0) {
      leaves.variables[index] = range_between(model_, inputs_, variable.below, variable.above).outer();
      continue;
    }
    const Measurements& measured = data_.variables[index];
    leaves.variables[index] = measured.value[row];
    if (variable.kind != Variable::Kind::Deviation) continue;
    leaves.arms[2 * index] = measured.below[row];
    leaves.arms[2 * index + 1] = measured.above[row];
  }
  const Enclosure value = leaves.value_of(graph_, formula_);
  if (!fit_.options.clip) return value;
  const double clip = *fit_.options.clip;  // the nearest double to what was written
  const BoostInterval most = square(BoostInterval(std::nextafter(clip, 0), std::nextafter(clip, kInfinity)));
  if (value.empty) return enclosure(from_boost(most));
  const BoostInterval clipped = min(to_boost(bounds(value)), most);
  return {clipped.lower(), value.partial ? most.upper() : clipped.upper()};
}

Enclosure CostCheck::correlated_cost(Leaves& leaves) const {
  std::vector<BoostInterval> whitened;
  BoostInterval sum(0);
  bool is_partial = false;
  for (std::size_t row = 0; row < factor_.size(); ++row) {
    const Enclosure gap = row_value(row, leaves);
    if (gap.empty) return kNoCost;
    is_partial = is_partial || gap.partial;
    BoostInterval rest = to_boost(bounds(gap));
    for (std::size_t k = 0; k < row; ++k) rest -= factor_[row][k] * whitened[k];
    sum += square(whitened.emplace_back(rest / factor_[row][row]));
  }
  if (factor_.size() < data_.size()) return {sum.lower(), kInfinity, false, true};
  return {sum.lower(), sum.upper(), false, is_partial};
}

Enclosure CostCheck::cost_at(std::span<const Interval> parameters, double enough) const {
  if (!has_scale_) return {0, kInfinity, false, true};
  Leaves leaves(model_, inputs_, parameters);
  if (is_correlated_) return correlated_cost(leaves);
  const bool only_grows = fit_.options.method != Method::Likelihood;
  BoostInterval sum(0);
  bool is_partial = false;
  for (std::size_t row = 0; row < data_.size(); ++row) {
    if (only_grows && sum.lower() > enough) return {sum.lower(), kInfinity, false, true};
    const Enclosure cost = row_value(row, leaves);
    if (cost.empty) return kNoCost;
    is_partial = is_partial || cost.partial;
    sum += to_boost(bounds(cost));
  }
  return {sum.lower(), sum.upper(), false, is_partial};
}

Interval cost_of_constants(const Description& model, const Inputs& inputs, std::span<const Interval> parameters) {
  const Leaves leaves(model, inputs, parameters);
  const auto value = [&](NodeId formula) { return to_boost(bounds(leaves.value_of(model.graph, formula))); };
  BoostInterval sum(0);
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    const Parameter& constant = model.parameters[index];
    if (constant.is_measured())
      sum += square((to_boost(parameters[index]) - value(constant.measured)) / value(constant.sd));
  }
  return from_boost(sum);
}

}  // namespace hullfit::audit
