#include "runtime/simulation/true_rows.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/point_formula.h"
#include "runtime/model/equation_shape.h"

namespace hullfit {
namespace {

constexpr int kMostSweeps = 500;
/// In bars: how near a row must come to the curve, and the step of the difference quotients.
constexpr double kNear = 1e-6;
constexpr double kStep = 1e-3;

std::optional<ExplicitForm> measuring_form(const Description& model, const Fit& fit, const Equation& equation) {
  std::optional<ExplicitForm> form = explicit_form(model, equation);
  const bool needs_no_bar = fit.options.method == Method::Poisson || has_no_bars(model, fit, equation);
  return form && (needs_no_bar || model.variables[form->measured].is_uncertain()) ? form : std::nullopt;
}

/// One equation, for one row at a time.
class Curve {
 public:
  Curve(const Result& design, const Fit& fit, const Equation& equation, std::span<const double> truth)
      : model_(design.model()),
        fit_(fit),
        data_(design.inputs->data_of(fit)),
        form_(measuring_form(model_, fit, equation)),
        is_formula_left_(form_ && form_->formula == equation.left),
        variables_(data_variables_in(model_, std::array{equation.left, equation.right})),
        left_(design, equation.left, truth),
        right_(design, equation.right, truth) {}

  const Fit& fit() const { return fit_; }

  void solve_if_explicit(std::vector<double>& values) {
    if (!form_) return;
    load(values);
    values[form_->measured] = (is_formula_left_ ? left_ : right_).value();
  }

  /// One step of Newton's method, the shortest in bars. Returns whether none was needed.
  bool approach(std::vector<double>& values, std::size_t row) {
    const double gap = gap_at(values);
    if (gap == 0) return true;
    std::vector<double> moves;
    double variance = 0;
    for (const int variable : variables_) {
      const auto [below, above] = arms_of(model_.variables[variable], data_.variables[variable], row);
      const double bar = (below + above) / 2;
      std::vector<double> moved = values;
      moved[variable] += kStep * bar;
      const double slope = (gap_at(moved) - gap) / kStep;
      moves.push_back(slope * bar);
      variance += slope * slope;
    }
    if (std::abs(gap) <= kNear * std::sqrt(variance)) return true;
    for (std::size_t i = 0; i < moves.size(); ++i) values[variables_[i]] -= gap * moves[i] / variance;
    return false;
  }

 private:
  void load(const std::vector<double>& values) {
    for (const int variable : variables_) {
      left_.set(variable, values[variable]);
      right_.set(variable, values[variable]);
    }
  }

  double gap_at(const std::vector<double>& values) {
    load(values);
    return left_.value() - right_.value();
  }

  const Description& model_;
  const Fit& fit_;
  const DataSet& data_;
  std::optional<ExplicitForm> form_;
  bool is_formula_left_;
  std::vector<int> variables_;
  PointFormula left_;
  PointFormula right_;
};

/// Kaczmarz's method: onto each curve in turn. Returns one that the row does not reach, if any.
const Curve* settle(std::vector<Curve>& curves, std::vector<double>& values, std::size_t row) {
  for (Curve& curve : curves) curve.solve_if_explicit(values);
  const Curve* missed = nullptr;
  for (int sweep = 0; sweep < kMostSweeps && (sweep == 0 || missed != nullptr); ++sweep) {
    missed = nullptr;
    for (Curve& curve : curves) {
      if (!curve.approach(values, row)) missed = &curve;
    }
  }
  return missed;
}

}  // namespace

bool has_no_bars(const Description& model, const Fit& fit, const Equation& equation) {
  const auto is_uncertain = [&](int variable) { return model.variables[variable].is_uncertain(); };
  return fit.options.method == Method::LeastSquares &&
         std::ranges::none_of(variables_in(model.graph, {&equation, 1}), is_uncertain);
}

Arms arms_of(const Variable& variable, const Measurements& measured, std::size_t row) {
  if (!variable.is_uncertain()) return {};
  const Arms written{measured.below[row].mid(), measured.above[row].mid()};
  if (variable.kind != Variable::Kind::Limits) return written;
  return {(written.above - written.below) / 2, (written.above - written.below) / 2};
}

int measured_variable(const Description& model, const Fit& fit) {
  const Equation& equation = fit.written.front();
  if (const std::optional<ExplicitForm> form = measuring_form(model, fit, equation)) return form->measured;
  for (const int variable : data_variables_in(model, std::array{equation.left, equation.right})) {
    if (model.variables[variable].is_uncertain()) return variable;
  }
  return -1;
}

std::vector<std::vector<double>> true_rows(const Result& design, std::span<const double> truth) {
  const Description& model = design.model();
  std::vector<std::vector<double>> columns(model.variables.size());
  for (int block = 0; block < std::ssize(model.data); ++block) {
    const DataSet& data = design.inputs->data[block];
    std::vector<Curve> curves;
    for (const Fit& fit : model.fits) {
      if (fit.data != block || fit.options.method == Method::Likelihood) continue;
      for (const Equation& equation : fit.written) curves.emplace_back(design, fit, equation, truth);
    }
    std::vector<double> values(columns.size());
    for (std::size_t row = 0; row < data.size(); ++row) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (model.variables[i].data == block) values[i] = data.variables[i].value[row].mid();
      }
      if (const Curve* missed = settle(curves, values, row)) {
        throw InputError(
            fmt::format("{}: error: cannot simulate {}: at the truth, the fit is undefined there or holds "
                        "nowhere near it",
                        missed->fit().place.text(), row_name(data, row)));
      }
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (model.variables[i].data == block) columns[i].push_back(values[i]);
      }
    }
  }
  return columns;
}

}  // namespace hullfit
