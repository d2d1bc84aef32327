#include "runtime/analysis/prediction_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "runtime/model/equation_shape.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kMostPoints = 100'000;

/// Their plans have no points yet.
std::vector<PredictionPlan> explicit_equations(const Description& model) {
  std::vector<PredictionPlan> plans;
  for (std::size_t fit = 0; fit < model.fits.size(); ++fit) {
    for (const Equation& equation : model.fits[fit].written) {
      const std::optional<ExplicitForm> form = explicit_form(model, equation);
      if (!form) continue;
      PredictionPlan plan{{.fit = fit, .name = model.variables[form->measured].name}, form->formula, form->inputs};
      for (const int variable : form->inputs) plan.prediction.inputs.push_back(model.variables[variable].name);
      plans.push_back(std::move(plan));
    }
  }
  return plans;
}

/// Gives the plan the grid of the axes that it uses. Returns false if one of its inputs has no axis.
bool span_grid(PredictionPlan& plan, std::span<const PredictionAxis> axes) {
  const std::vector<std::string>& inputs = plan.prediction.inputs;
  std::vector<std::vector<double>> points{std::vector<double>(inputs.size())};
  std::size_t supplied = 0;
  for (const PredictionAxis& axis : axes) {
    const auto input = std::ranges::find(inputs, axis.name);
    if (input == inputs.end()) continue;
    ++supplied;
    if (points.size() * axis.values.size() > kMostPoints) {
      throw InputError(fmt::format("cannot predict at more than {} points", kMostPoints));
    }
    std::vector<std::vector<double>> grid;
    for (std::vector<double>& point : points) {
      for (const double value : axis.values) {
        point[input - inputs.begin()] = value;
        grid.push_back(point);
      }
    }
    points = std::move(grid);
  }
  plan.prediction.points = std::move(points);
  return supplied == inputs.size();
}

[[noreturn]] void refuse_axis(const std::string& name, std::span<const PredictionPlan> equations) {
  std::vector<std::string> needs;
  for (const PredictionPlan& equation : equations) {
    const Prediction& prediction = equation.prediction;
    needs.push_back(prediction.inputs.empty() ? fmt::format("'{}' depends on no data variable", prediction.name)
                                              : fmt::format("'{}' needs values of {}", prediction.name,
                                                            fmt::join(prediction.inputs, " and ")));
  }
  if (needs.empty())
    needs.emplace_back("the model has no explicit equation, with a measured variable alone on one side");
  throw InputError(fmt::format("cannot predict from '{}': {}", excerpt(name), fmt::join(needs, "; ")));
}

}  // namespace

std::vector<PredictionPlan> plan_predictions(const Description& model, std::span<const PredictionAxis> axes) {
  if (axes.empty()) return {};
  std::set<std::string> unused;
  for (const PredictionAxis& axis : axes) {
    if (!unused.insert(axis.name).second) {
      throw InputError(fmt::format("the values of '{}' to predict at are given twice", excerpt(axis.name)));
    }
  }
  const std::vector<PredictionPlan> equations = explicit_equations(model);
  std::vector<PredictionPlan> plans;
  for (PredictionPlan plan : equations) {
    if (plan.variables.empty() || !span_grid(plan, axes)) continue;
    for (const std::string& input : plan.prediction.inputs) unused.erase(input);
    plans.push_back(std::move(plan));
  }
  if (!unused.empty()) refuse_axis(*unused.begin(), equations);
  return plans;
}

}  // namespace hullfit
