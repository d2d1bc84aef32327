#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/report/numbers.h"
#include "runtime/report/text_sections.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

std::string with_unit(const std::string& value, const std::string& unit) {
  return unit.empty() ? value : value + " " + terminal_safe(unit);
}

Page::Row answer_row(const Result& result, const ReportedQuantity& reported) {
  const auto& [name, unit, quantity, fixed_value, reached] = reported;
  if (!fixed_value.empty()) return {name + " = " + with_unit(fixed_value, unit), "fixed"};
  const std::string limits = format_limits(quantity.hull);
  const std::string mean = format_concise(quantity.moments.mean, quantity.moments.sd);
  if (quantity.hull.is_empty()) return {name + " is undefined here"};
  if (!leads_with_hull(result)) return {name + " = " + with_unit(mean, unit), "limits " + limits};
  const double width = quantity.hull.width();
  if (width < 1e-12 * quantity.hull.magnitude()) {
    return {name + " = " + with_unit(format_at_scale(quantity.hull.mid(), 1e4 * width), unit), "limits " + limits};
  }
  return {name + " in " + with_unit(limits, unit),
          std::isfinite(width) ? "centre " + format_at_scale(quantity.hull.mid(), width) : "", "mean " + mean};
}

void write_answer(Page& page, const Result& result, const ClusterResult& cluster) {
  std::vector<Page::Row> rows;
  for (const ReportedQuantity& reported : reported_quantities(result, cluster)) {
    rows.push_back(answer_row(result, reported));
    if (!reported.reached.empty()) rows.back().push_back("reached " + reported.reached);
  }
  page.table(rows, "l", 0, Page::Style::Strong);
}

/// The lower triangle, of the parameters that have a spread.
void write_correlations(Page& page, const Description& model, const std::vector<std::vector<double>>& correlation) {
  std::vector<std::size_t> spread;
  for (std::size_t i = 0; i < correlation.size(); ++i) {
    if (std::isfinite(correlation[i][i])) spread.push_back(i);
  }
  if (spread.size() < 2) return;
  std::vector<Page::Row> rows{{"correlation"}};
  for (std::size_t i = 1; i < spread.size(); ++i) {
    rows[0].push_back(model.parameters[spread[i - 1]].name);
    Page::Row row{model.parameters[spread[i]].name};
    for (std::size_t j = 0; j < i; ++j) row.push_back(fmt::format("{:+.3f}", correlation[spread[i]][spread[j]]));
    rows.push_back(std::move(row));
  }
  page.gap();
  page.table(rows, "lr");
}

void write_least_squares(Page& page, const Result& result, const ClusterResult& cluster) {
  if (has_only_guaranteed_limits(result)) return;
  page.gap();
  if (!cluster.least_squares) {
    page.paragraph(fmt::format("No least squares: {}.", cluster.why_no_least_squares));
    return;
  }
  const LeastSquares& fit = *cluster.least_squares;
  page.paragraph("Least squares without the outliers, for comparison (classical, not guaranteed):");
  std::vector<Page::Row> rows;
  for (std::size_t index = 0; index < fit.values.size(); ++index) {
    if (cluster.region->parameters[index].is_fixed) continue;
    const Parameter& declared = result.model().parameters[index];
    rows.push_back(
        {declared.name + " = " + with_unit(format_concise(fit.values[index], fit.sd[index]), declared.unit)});
  }
  rows.push_back(
      {fmt::format("chi-square {} for {} of freedom{}", format_at_scale(fit.chi2, std::max(fit.chi2, 1.0)),
                   count_of(fit.dof, "degree"), fit.inside_hull ? "" : "; this point lies outside the limits above")});
  page.table(rows, "l");
  write_correlations(page, result.model(), fit.correlation);
}

}  // namespace

std::vector<ReportedQuantity> reported_quantities(const Result& result, const ClusterResult& cluster) {
  const Description& model = result.model();
  const bool is_loose = cluster.region->loose_hull || result.status == Status::Stopped;
  std::vector<ReportedQuantity> reported;
  for (std::size_t index = 0; index < model.parameters.size(); ++index) {
    const ParameterSummary& found = cluster.region->parameters[index];
    reported.push_back({model.parameters[index].name, model.parameters[index].unit, {found.hull, found.moments}});
    if (found.is_fixed) {
      reported.back().fixed_value = fmt::format("{:.15g}", found.hull.mid());
    } else if (is_loose && found.reached) {
      reported.back().reached = format_reached(*found.reached);
    }
  }
  for (std::size_t index = 0; index < model.derived.size(); ++index)
    reported.push_back({model.derived[index].name, model.derived[index].unit, cluster.derived[index]});
  return reported;
}

void write_prediction(Page& page, const Result& result, const Prediction& prediction) {
  page.gap();
  page.paragraph(fmt::format("Prediction of {} in '{}':", prediction.name, result.data_name(prediction.fit)));
  std::vector<Page::Row> rows{prediction.inputs};
  rows[0].insert(rows[0].end(), {prediction.name, "limits"});
  for (std::size_t point = 0; point < prediction.points.size(); ++point) {
    Page::Row& row = rows.emplace_back();
    for (const double input : prediction.points[point]) row.push_back(fmt::format("{}", input));
    const Quantity& value = prediction.values[point];
    row.insert(row.end(), {format_concise(value.moments.mean, value.moments.sd), format_limits(value.hull)});
  }
  page.table(rows, std::string(prediction.inputs.size() + 1, 'r') + "l");
}

void write_statistics(Page& page, const Result& result, const ClusterResult& cluster) {
  if (!result.fits.empty() || cluster.region->volume_lower > 0) {
    write_correlations(page, result.model(), cluster.region->correlation);
  }
  write_least_squares(page, result, cluster);
}

void write_cluster(Page& page, const Result& result, std::size_t index) {
  const ClusterResult& cluster = result.clusters[index];
  const char* doubt = "only possible: no point of it is proved to be a solution";
  if (solution_count(result) > 1) {
    page.paragraph(fmt::format("Solution {}{}{}", index + 1, cluster.region->confirmed ? ":" : ", ",
                               cluster.region->confirmed ? "" : doubt));
  } else if (!cluster.region->confirmed) {
    page.paragraph(fmt::format("This region is {}.", doubt));
  }
  write_answer(page, result, cluster);
  if (solution_count(result) == 1) write_specks(page, result);
  write_hits(page, result, cluster);
  write_statistics(page, result, cluster);
  if (index == 0) write_rows(page, result, cluster);
  for (const Prediction& prediction : cluster.predictions) write_prediction(page, result, prediction);
}

}  // namespace hullfit
