#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/report/numbers.h"
#include "runtime/report/text_sections.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kOutliersNamed = 30;
constexpr std::size_t kRowsInFull = 30;
constexpr std::size_t kFurthestRows = 5;

std::string list_outliers(const DataSet& data, std::span<const RowState> rows) {
  std::vector<std::string> names;
  std::size_t count = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row] != RowState::Never || ++count > kOutliersNamed) continue;
    names.push_back(data.labels.empty() ? std::to_string(data.row_numbers[row]) : row_name(data, row));
  }
  if (count == 0) return "No outliers.";
  return fmt::format("{}: {}{}{}.", count_of(static_cast<std::int64_t>(count), "outlier"),
                     !data.labels.empty() ? ""
                     : count == 1         ? "row "
                                          : "rows ",
                     fmt::join(names, ", "),
                     count > names.size() ? fmt::format(" and {} more", count - names.size()) : "");
}

void write_rows_of_fit(Page& page, const Result& result, const ClusterResult& cluster, std::size_t fit) {
  const DataSet& data = result.data_of(fit);
  const std::vector<RowState>& states = cluster.region->rows[fit];
  const Residuals& residuals = cluster.residuals[fit];
  const std::vector<std::size_t> shown =
      furthest_rows(residuals.values, data.size(), data.size() <= kRowsInFull ? data.size() : kFurthestRows);
  const std::string legend =
      fmt::format("residuals from the {}, in {}", cluster.residuals_at_mean ? "mean" : "best point",
                  residuals.in_standard_deviations ? "standard deviations" : "half-widths of the limits");
  page.gap();
  if (shown.size() == data.size()) {
    page.paragraph(fmt::format("Rows of '{}', with {}:", result.data_name(fit), legend));
  } else {
    page.paragraph(fmt::format(
        "Rows of '{}': {} are always hit, {} sometimes and {} never; --rows lists them all. The largest {}:",
        result.data_name(fit), std::ranges::count(states, RowState::Always),
        std::ranges::count(states, RowState::Sometimes), std::ranges::count(states, RowState::Never), legend));
  }
  std::vector<Page::Row> table{{"row", data.labels.empty() ? "" : "label", "hit", "residual"}};
  for (const std::size_t row : shown) {
    table.push_back({std::to_string(data.row_numbers[row]), data.labels.empty() ? "" : excerpt(data.labels[row], 40),
                     name_of(states[row]), format_residual(residuals.values[row])});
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

void write_hits(Page& page, const Result& result, const ClusterResult& cluster) {
  if (result.fits.empty()) return;
  std::int64_t rows = 0;
  for (const FitResult& fit : result.fits) rows += fit.shape.rows;
  const std::string hits = fmt::format(
      "{} {} of {}.", cluster.region->confirmed ? "The best point hits" : "A solution here would hit at least",
      cluster.region->hits, count_of(rows, "row"));
  page.gap();
  if (result.fits.size() > 1) page.paragraph(hits);
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    const std::string lead = result.fits.size() == 1 ? hits : fmt::format("'{}':", result.data_name(fit));
    page.paragraph(lead + " " + list_outliers(result.data_of(fit), cluster.region->rows[fit]));
  }
}

void write_rows(Page& page, const Result& result, const ClusterResult& cluster) {
  for (std::size_t fit = 0; fit < cluster.residuals.size(); ++fit) write_rows_of_fit(page, result, cluster, fit);
}

}  // namespace hullfit
