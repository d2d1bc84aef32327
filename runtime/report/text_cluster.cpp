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

Page::Row answer_row(const AnswerLine& line, Headline headline) {
  const auto& [name, unit, quantity, value, limits, reached, is_fixed] = line;
  const std::string equality = name + " = " + with_unit(value, unit);
  if (is_fixed) return {equality, limits};
  if (quantity.hull.is_empty()) return {name + " is undefined here"};
  // Loose limits may be all of the range, where other fitters would give those that were reached.
  if (headline == Headline::Best && !reached.empty())
    return {equality, "limits " + reached, "(not proved)", "guaranteed " + limits};
  const double width = quantity.hull.width();
  Page::Row row{name + " in " + with_unit(limits, unit)};
  if (headline == Headline::Mean || headline == Headline::Best) {
    row = {equality, "limits " + limits};
  } else if (width < 1e-12 * quantity.hull.magnitude()) {
    row = {name + " = " + with_unit(format_at_scale(quantity.hull.mid(), 1e4 * width), unit), "limits " + limits};
  } else if (headline == Headline::Centre) {
    row.insert(row.end(), {value.empty() ? "" : "centre " + value, "mean " + format_estimate(quantity)});
  }
  if (!reached.empty()) row.push_back("reached " + reached);
  return row;
}

void write_answer(Page& page, const Result& result, const ClusterResult& cluster) {
  const Headline headline = headline_of(result);
  std::vector<Page::Row> rows;
  for (const AnswerLine& line : answer_of(result, cluster)) rows.push_back(answer_row(line, headline));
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

void write_inner_box(Page& page, const Result& result, const ClusterResult& cluster) {
  if (!result.provenance.inner_box) return;
  page.gap();
  if (cluster.inner_box.empty()) {
    page.paragraph("No inner box was found: the solutions here fill no volume, or too little to prove.");
    return;
  }
  page.paragraph("Inner box: every combination of values within these tolerances is proved to be a solution.");
  std::vector<Page::Row> rows;
  for (std::size_t index = 0; index < cluster.inner_box.size(); ++index) {
    if (cluster.region->parameters[index].is_fixed) continue;
    const Parameter& declared = result.model().parameters[index];
    rows.push_back({declared.name + " in " + with_unit(format_reached(cluster.inner_box[index]), declared.unit)});
  }
  page.table(rows, "l");
}

void write_least_squares(Page& page, const Result& result, const ClusterResult& cluster) {
  if (has_only_guaranteed_limits(result) || result.model().minimises_cost()) return;
  page.gap();
  if (!cluster.least_squares) {
    page.paragraph(fmt::format("No least squares: {}.", cluster.why_no_least_squares));
    return;
  }
  const LeastSquares& fit = *cluster.least_squares;
  std::int64_t all_rows = 0;
  for (const FitResult& of_fit : result.fits) all_rows += of_fit.shape.rows;
  page.paragraph(fmt::format("Least squares{}, for comparison (classical, not guaranteed):",
                             fit.rows < all_rows ? " without the outliers" : ""));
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

void write_prediction(Page& page, const Result& result, const Prediction& prediction) {
  page.gap();
  page.paragraph(fmt::format("Prediction of {} in '{}':", prediction.name, result.data_name(prediction.fit)));
  std::vector<Page::Row> rows{prediction.inputs};
  const bool has_values = headline_of(result) != Headline::Limits;
  rows[0].insert(rows[0].end(), {has_values ? prediction.name : "", "limits"});
  for (std::size_t point = 0; point < prediction.points.size(); ++point) {
    Page::Row& row = rows.emplace_back();
    for (const double input : prediction.points[point]) row.push_back(fmt::format("{}", input));
    const Quantity& value = prediction.values[point];
    row.insert(row.end(), {has_values ? format_estimate(value) : "", format_limits(value.hull)});
  }
  page.table(rows, std::string(prediction.inputs.size() + 1, 'r') + "l");
}

void write_statistics(Page& page, const Result& result, const ClusterResult& cluster) {
  write_inner_box(page, result, cluster);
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
  if (solution_count(result) == 1) write_other_regions(page, result);
  write_goodness(page, result, cluster);
  write_statistics(page, result, cluster);
  if (index == 0) write_rows(page, result, cluster);
  for (const Prediction& prediction : cluster.predictions) write_prediction(page, result, prediction);
}

}  // namespace hullfit
