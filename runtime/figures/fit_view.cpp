#include "runtime/figures/fit_view.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/classical.h"
#include "runtime/analysis/problem_of.h"
#include "runtime/model/equation_shape.h"
#include "runtime/report/text_sections.h"

namespace hullfit {
namespace {

std::optional<EquationView> view_of(const Description& model, const Equation& equation, Method method) {
  using Kind = EquationView::Kind;
  if (method == Method::Likelihood) {
    const std::vector<int> variables = data_variables_in(model, {&equation.left, 1});
    if (variables.size() != 1) return {};
    return EquationView{Kind::Density, equation, equation.left, variables[0], variables[0]};
  }
  if (const std::optional<ExplicitForm> form = explicit_form(model, equation)) {
    const auto& [measured, formula, inputs] = *form;
    if (inputs.size() == 1) return EquationView{Kind::Curve, equation, formula, measured, inputs[0]};
    return EquationView{inputs.empty() ? Kind::Constant : Kind::Comparison, equation, formula, measured};
  }
  const std::vector<int> all = data_variables_in(model, std::array{equation.left, equation.right});
  if (all.size() != 2) return {};
  const bool is_swapped = model.variables[all[0]].is_uncertain() && !model.variables[all[1]].is_uncertain();
  return EquationView{Kind::Plane, equation, kNoNode, all[is_swapped ? 0 : 1], all[is_swapped ? 1 : 0]};
}

}  // namespace

FitView::FitView(const Result& result, std::size_t fit)
    : result(result), fit(fit), data(result.data_of(fit)), outliers(data.size()) {
  for (const Equation& equation : result.model().fits[fit].written) {
    if (const auto view = view_of(result.model(), equation, options().method)) equations.push_back(*view);
  }
  if (!result.clusters.empty()) {
    const ClusterResult& first = result.clusters.front();
    point = central_point(first);
    if (fit < first.residuals.size()) residuals = first.residuals[fit];
    outliers = first.outliers[fit];
  } else if (result.empty) {
    point = result.empty->point.empty() ? result.empty->extension_point : result.empty->point;
    if (point.empty()) return;
    residuals = residuals_at(result, fit, point);
    outliers = rows_hit_at(problem_of(result), point)[fit];
    outliers.flip();
  }
}

Bar FitView::bar(int variable, std::size_t row) const {
  const Measurements& measured = data.variables[variable];
  const Variable::Kind kind = result.model().variables[variable].kind;
  const double value = measured.value[row].mid();
  if (options().covariance && !equations.empty() && variable == equations[0].up) {
    const double sd = std::sqrt(result.inputs->covariances[fit].matrix[row * (size() + 1)].mid());
    return {value, {value - sd, value + sd}, {value - sd, value + sd}};
  }
  if (kind == Variable::Kind::Exact || options().method == Method::Poisson) return Bar::exact(value);
  const double scale = result.minimum ? result.minimum->scale.value_or(1) : 1;
  const double below = scale * measured.below[row].mid();
  const double above = scale * measured.above[row].mid();
  if (kind == Variable::Kind::Limits) return {value, {below, above}, {below, above}};
  const double extension = kind == Variable::Kind::Deviation ? result.fits[fit].rule.extension : 1;
  return {value, {value - below, value + above}, {value - extension * below, value + extension * above}};
}

std::string FitView::name_of_variable(int variable) const {
  const Description& model = result.model();
  const Variable& declared = model.variables[variable];
  if (declared.value == kNoNode || model.graph[declared.value].op != Op::Column) return declared.name;
  const std::string& column = model.columns[model.graph[declared.value].index].name;
  return column.empty() ? declared.name : column;
}

std::string FitView::name_of_point() const {
  if (result.clusters.empty()) return "the nearest miss";
  return std::string(result.clusters[0].residuals_at_mean ? "the mean" : "the best point") +
         (solution_count(result) > 1 ? " of solution 1" : "");
}

MarkNames FitView::mark_names() const {
  const std::string extended = fmt::format("bar × {:.3g}", result.fits[fit].rule.extension);
  if (result.clusters.empty()) return {point.empty() ? "data" : "hit", "missed", extended};
  return {"data", solution_count(result) > 1 ? "outlier of solution 1" : "outlier", extended};
}

}  // namespace hullfit
