#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/report/cost_words.h"
#include "runtime/report/numbers.h"
#include "runtime/report/text_sections.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kOutliersNamed = 30;
constexpr std::size_t kRowsInFull = 30;
constexpr std::size_t kFurthestRows = 5;

/// The outliers by name. Rows that no solution hits but that chance explains are only counted.
std::string describe_outliers(const Result& result, const ClusterResult& cluster, std::size_t fit) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < cluster.outliers[fit].size(); ++row) {
    if (cluster.outliers[fit][row]) rows.push_back(row);
  }
  std::string text = rows.empty() ? "No outliers."
                                  : fmt::format("{}: {}.", count_of(std::ssize(rows), "outlier"),
                                                list_rows(result.data_of(fit), rows, kOutliersNamed));
  const std::int64_t others = std::ranges::count(cluster.region->rows[fit], RowState::Never) - std::ssize(rows);
  if (others == 0) return text;
  const FitResult& rule = result.fits[fit];
  const double expected = static_cast<double>(rule.shape.rows - std::ssize(rows)) *
                          miss_chance(rule.shape, rule.rule.extension, Noise::Normal);
  return fmt::format(
      "{} {} {} never hit, but not too far out for chance; normal noise makes the true curve miss about {}.", text,
      count_of(others, rows.empty() ? "row" : "other row"), others == 1 ? "is" : "are",
      expected < 10 ? fmt::format("{:.2g}", expected) : fmt::format("{:.0f}", expected));
}

std::string describe_hits(const Result& result, const Cluster& cluster) {
  std::int64_t rows = 0;
  for (const FitResult& fit : result.fits) rows += fit.shape.rows;
  return fmt::format("{} {} of {}.", cluster.confirmed ? "The best point hits" : "A solution here would hit at least",
                     cluster.hits, count_of(rows, "row"));
}

void write_cost(Page& page, const Result& result, const ClusterResult& cluster) {
  const Minimum& minimum = *result.minimum;
  if (!cluster.region->confirmed) return;
  if (&cluster == result.clusters.data()) {
    page.paragraph(describe_goodness(result));
    page.paragraph(describe_proof(result), minimum.is_proved ? Page::Style::Plain : Page::Style::Warning);
  } else {
    page.paragraph(fmt::format("It costs {} more than the best, which is too little to rule it out.",
                               format_cost(minimum, cluster.region->cost.hi - minimum.cost.hi)));
  }
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    if (!result.model().fits[fit].options.clip) continue;
    page.paragraph((result.fits.size() > 1 ? "'" + result.data_name(fit) + "': " : "") +
                   describe_outliers(result, cluster, fit));
  }
}

void write_rows_of_fit(Page& page, const Result& result, const ClusterResult& cluster, std::size_t fit) {
  const DataSet& data = result.data_of(fit);
  const std::vector<RowState>& states = cluster.region->rows[fit];
  const Residuals& residuals = cluster.residuals[fit];
  const std::vector<std::size_t> shown =
      furthest_rows(residuals.values, data.size(),
                    data.size() <= (result.minimum ? kFurthestRows : kRowsInFull) ? data.size() : kFurthestRows);
  const bool counts_hits = !result.model().minimises_cost();
  const std::string legend =
      fmt::format("residuals from the {}, in {}", cluster.residuals_at_mean ? "mean" : "best point",
                  unit_of_residuals(result, fit, residuals));
  page.gap();
  if (shown.size() == data.size()) {
    page.paragraph(fmt::format("Rows of '{}', with {}:", result.data_name(fit), legend));
  } else if (counts_hits) {
    page.paragraph(fmt::format(
        "Rows of '{}': {} are always hit, {} sometimes and {} never; --rows lists them all. The largest {}:",
        result.data_name(fit), std::ranges::count(states, RowState::Always),
        std::ranges::count(states, RowState::Sometimes), std::ranges::count(states, RowState::Never), legend));
  } else {
    page.paragraph(fmt::format("Rows of '{}' (--rows lists them all); the largest {}:", result.data_name(fit), legend));
  }
  std::vector<Page::Row> table{{"row", data.labels.empty() ? "" : "label", counts_hits ? "hit" : "", "residual"}};
  for (const std::size_t row : shown) {
    const char* clipped = cluster.outliers[fit][row] ? "outlier" : "";
    table.push_back({std::to_string(data.row_numbers[row]), data.labels.empty() ? "" : excerpt(data.labels[row], 40),
                     counts_hits ? name_of(states[row]) : clipped, format_residual(residuals.values[row])});
  }
  page.table(table, "rllr");
}

}  // namespace

std::vector<std::size_t> furthest_rows(std::span<const double> residuals, std::size_t size, std::size_t count) {
  std::vector<std::size_t> rows(size);
  std::iota(rows.begin(), rows.end(), 0);
  if (count < size && !residuals.empty()) {
    std::ranges::partial_sort(rows, rows.begin() + count, {},
                              [&](std::size_t row) { return std::pair(-remoteness(residuals[row]), row); });
  }
  rows.resize(count);
  return rows;
}

std::string format_residual(double residual) {
  if (!std::isfinite(residual)) return "undefined";
  return std::abs(residual) < 1e6 ? fmt::format("{:+.2f}", std::round(100 * residual) / 100 + 0.0)
                                  : fmt::format("{:+.2e}", residual);
}

const char* unit_of_residuals(const Result& result, std::size_t fit, const Residuals& residuals) {
  if (result.model().fits[fit].options.method == Method::Likelihood) return "units of cost";
  return residuals.in_standard_deviations ? "standard deviations" : "half-widths of the limits";
}

void write_goodness(Page& page, const Result& result, const ClusterResult& cluster) {
  if (result.fits.empty()) return;
  page.gap();
  if (result.minimum) return write_cost(page, result, cluster);
  const std::string hits = describe_hits(result, *cluster.region);
  if (result.fits.size() > 1) page.paragraph(hits);
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    const std::string lead = result.fits.size() == 1 ? hits : fmt::format("'{}':", result.data_name(fit));
    page.paragraph(lead + " " + describe_outliers(result, cluster, fit));
  }
}

void write_rows(Page& page, const Result& result, const ClusterResult& cluster) {
  for (std::size_t fit = 0; fit < cluster.residuals.size(); ++fit) {
    // A row's share of a likelihood is no distance from anything.
    if (result.model().fits[fit].options.method != Method::Likelihood) write_rows_of_fit(page, result, cluster, fit);
  }
}

}  // namespace hullfit
