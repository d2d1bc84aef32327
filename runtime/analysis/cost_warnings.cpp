#include "runtime/analysis/cost_warnings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/point_formula.h"

namespace hullfit {
namespace {

using Warnings = std::vector<Warning>;

constexpr double kLowPValue = 0.001;
/// Which a good measurement passes about as seldom as a good fit has such a p-value.
constexpr double kLargePull = 3.3;

void add_ignored_bars(const Description& model, Warnings& warnings) {
  for (const Fit& fit : model.fits) {
    if (fit.options.method != Method::Poisson) continue;
    for (const Equation& equation : fit.written) {
      const Variable& count = model.variables[model.graph[equation.left].index];
      if (!count.is_uncertain()) continue;
      warnings.push_back({"bars_ignored", fmt::format("The error bars of '{}' are not used: under 'method poisson' the "
                                                      "model's mean says how far a count may scatter.",
                                                      count.name)});
    }
  }
}

void add_low_p_value(const Result& result, Warnings& warnings) {
  if (result.minimum->p_value.value_or(1) >= kLowPValue) return;
  const bool may_clip = std::ranges::any_of(result.model().fits, [](const Fit& fit) {
    return fit.options.method == Method::LeastSquares && !fit.options.covariance && !fit.options.clip;
  });
  warnings.push_back(
      {"poor_fit",
       fmt::format("The data scatter about the best fit more than their errors allow (p < {}), so the limits are "
                   "too narrow to be trusted. Look at the residuals: the model may be wrong{}.",
                   kLowPValue,
                   may_clip ? ", some rows bad ('clip 3.5'), or the error bars too small ('scale unknown')"
                            : ", or the errors larger than it assumes")});
}

/// The p-value leaves out the clipped rows, so it cannot tell that there are too many.
void add_mostly_clipped(const Result& result, Warnings& warnings) {
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    const std::vector<bool>& outliers = result.clusters.front().outliers[fit];
    const auto clipped = std::count(outliers.begin(), outliers.end(), true);
    if (2 * clipped <= std::ssize(outliers)) continue;
    warnings.push_back(
        {"poor_fit", fmt::format("The best fit clips {} of the {} rows of '{}', so it describes a minority "
                                 "of them. Check the model and the error bars.",
                                 clipped, outliers.size(), result.data_name(fit))});
  }
}

/// Among many rows, one constant's term is lost in the p-value.
void add_pulled_constants(const Result& result, Warnings& warnings) {
  for (std::size_t index = 0; index < result.model().parameters.size(); ++index) {
    const Parameter& parameter = result.model().parameters[index];
    if (!parameter.is_measured()) continue;
    const double shift =
        result.clusters.front().region->parameters[index].best - PointFormula(result, parameter.measured, {}).value();
    const double pull = std::abs(shift) / PointFormula(result, parameter.sd, {}).value();
    if (!(pull > kLargePull)) continue;
    warnings.push_back(
        {"poor_fit", fmt::format("The data pull '{}' {:.2g} standard deviations from its measured value, and "
                                 "it is searched only within 10. Check it, or make it a 'param'.",
                                 parameter.name, pull)});
  }
}

void add_redundancy(const Result& result, Warnings& warnings) {
  std::vector<std::string> names;
  for (const std::size_t index : result.clusters.front().region->redundant)
    names.push_back("'" + result.model().parameters[index].name + "'");
  if (names.empty()) return;
  const std::string last = names.back();
  names.pop_back();
  warnings.push_back(
      {"undetermined",
       names.empty()
           ? fmt::format("{} is not determined: at the best point it does not change the cost, so it has no standard "
                         "error. Make it a 'const', or add data that depend on it.",
                         last)
           : fmt::format("{} and {} cannot be told apart: they trade off without changing the cost, so they have no "
                         "standard errors, and their limits depend on the ranges. Make one of them a 'const', or "
                         "'derive' the combination that the data do determine.",
                         fmt::join(names, ", "), last)});
}

}  // namespace

std::vector<Warning> judge_costs(const Result& result) {
  Warnings warnings;
  add_ignored_bars(result.model(), warnings);
  if (!result.minimum || result.clusters.empty() || !result.clusters.front().region->confirmed) return warnings;
  if (result.minimum->are_data_exact) {
    warnings.push_back({"exact_data",
                        "The data are exact: the best fit passes through every row, to within rounding. There is no "
                        "scatter to estimate errors from, so the standard errors and limits are not uncertainties."});
  }
  add_low_p_value(result, warnings);
  add_mostly_clipped(result, warnings);
  add_pulled_constants(result, warnings);
  add_redundancy(result, warnings);
  return warnings;
}

}  // namespace hullfit
