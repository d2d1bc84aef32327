#include "runtime/analysis/fit_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "runtime/model/equation_shape.h"

namespace hullfit {
namespace {

/// The columns that the formulas read. A name that may also be a constant is taken to be one.
std::vector<const Column*> columns_in(const Description& model, std::span<const NodeId> formulas) {
  std::vector<const Column*> columns;
  for (const NodeId id : model.graph.reachable(formulas)) {
    if (model.graph[id].op != Op::Column) continue;
    const Column& column = model.columns[model.graph[id].index];
    if (column.otherwise == kNoNode) columns.push_back(&column);
  }
  return columns;
}

bool bar_depends_on_value(const Description& model, const Variable& variable) {
  const std::vector<const Column*> of_value = columns_in(model, {&variable.value, 1});
  return std::ranges::any_of(columns_in(model, std::array{variable.below, variable.above}), [&](const Column* bar) {
    return std::ranges::any_of(
        of_value, [&](const Column* value) { return value->name == bar->name && value->position == bar->position; });
  });
}

FitResult choose_fit_rule(const Description& model, const Fit& fit, const DataSet& data) {
  FitResult result{{std::ssize(data.row_numbers), static_cast<int>(fit.written.size())}};
  for (const int index : variables_in(model.graph, fit.written)) {
    const Variable& variable = model.variables[index];
    if (variable.kind != Variable::Kind::Deviation) continue;
    ++result.shape.deviations;
    const Measurements& measurements = data.variables[index];
    if (bar_depends_on_value(model, variable)) {
      result.approximation = fmt::format("the error bars of '{}' are computed from its measured values", variable.name);
    } else if (!std::ranges::equal(measurements.below, measurements.above, &Interval::touches)) {
      result.approximation = fmt::format("the error bars of '{}' are asymmetric", variable.name);
    }
  }
  if (model.minimises_cost()) {
    result.rule.quorum = result.shape.rows;
    return result;
  }
  // The measured constants have spent their share of the risk.
  FitOptions options = fit.options;
  if (options.confidence) *options.confidence /= coverage_of_measured_constants(model).under(options.noise);
  result.rule = choose_rule(options, result.shape, fit.place);
  return result;
}

bool share_a_row(const DataSet& a, const DataSet& b) {
  if (&a == &b) return true;
  if (a.sha256 != b.sha256) return false;
  return std::ranges::any_of(a.row_numbers,
                             [&](std::uint32_t row) { return std::ranges::binary_search(b.row_numbers, row); });
}

}  // namespace

std::vector<FitResult> choose_rules(const Description& model, const Inputs& inputs) {
  std::vector<FitResult> fits;
  fits.reserve(model.fits.size());
  for (const Fit& fit : model.fits) fits.push_back(choose_fit_rule(model, fit, inputs.data_of(fit)));
  return fits;
}

std::optional<Coverage> overall_coverage(const Description& model, const Inputs& inputs,
                                         std::span<const FitResult> fits) {
  if (fits.empty() || std::ranges::any_of(fits, [](const FitResult& fit) { return !fit.rule.coverage; })) return {};
  std::vector<std::size_t> group_of(fits.size());
  std::iota(group_of.begin(), group_of.end(), 0);
  for (std::size_t i = 0; i < fits.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!share_a_row(inputs.data_of(model.fits[i]), inputs.data_of(model.fits[j]))) continue;
      const std::size_t from = group_of[i];
      const std::size_t to = group_of[j];
      std::ranges::replace(group_of, from, to);
    }
  }
  std::vector<std::vector<Coverage>> groups(fits.size());
  for (std::size_t i = 0; i < fits.size(); ++i) groups[group_of[i]].push_back(*fits[i].rule.coverage);
  std::erase_if(groups, [](const std::vector<Coverage>& group) { return group.empty(); });
  groups.push_back({coverage_of_measured_constants(model)});
  return joint_coverage(groups);
}

}  // namespace hullfit
