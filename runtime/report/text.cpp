#include "runtime/report/text.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/report/numbers.h"
#include "runtime/report/text_sections.h"
#include "runtime/report/words.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kClustersInFull = 4;
constexpr std::size_t kClustersInOverview = 20;

void write_overview(Page& page, const Result& result) {
  const bool has_data = !result.fits.empty();
  std::vector<Page::Row> rows{{"solution", has_data ? "hits" : ""}};
  for (const Parameter& parameter : result.model().parameters) rows[0].push_back(parameter.name);
  for (std::size_t index = 0; index < std::min(result.clusters.size(), kClustersInOverview); ++index) {
    const Cluster& cluster = *result.clusters[index].region;
    Page::Row row{std::to_string(index + 1), has_data ? std::to_string(cluster.hits) : ""};
    for (const ParameterSummary& parameter : cluster.parameters) {
      row.push_back(leads_with_hull(result) ? format_limits(parameter.hull)
                                            : format_concise(parameter.moments.mean, parameter.moments.sd));
    }
    row.emplace_back(cluster.confirmed ? "" : "only possible");
    rows.push_back(std::move(row));
  }
  page.table(rows, "rrl");
  if (result.clusters.size() > kClustersInOverview) {
    page.paragraph(
        fmt::format("... and {} more; --json lists them all.", result.clusters.size() - kClustersInOverview));
  }
}

void write_clusters(Page& page, const Result& result) {
  const std::size_t count = result.clusters.size();
  if (result.status == Status::Stopped) {
    page.paragraph("Stopped early: the limits hold every solution, but they are coarse.", Page::Style::Warning);
    page.gap();
  }
  if (count > 1) {
    page.paragraph(fmt::format("There are {} separate solutions, {} first.", count,
                               result.fits.empty() ? "the largest" : "those that hit the most rows"),
                   Page::Style::Strong);
    page.gap();
    write_overview(page, result);
  }
  for (std::size_t index = 0; index < (count <= kClustersInFull ? count : 1); ++index) {
    page.gap();
    write_cluster(page, result, index);
  }
}

}  // namespace

void write_conditions(Page& page, const Result& result) {
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    page.paragraph("Rule: " + describe_rule(result.fits[fit], result.model().fits[fit].options, result.data_name(fit)));
  }
  if (!result.fits.empty()) page.paragraph("Coverage: " + describe_coverage(result));
  page.gap();
  for (const Warning& warning : result.warnings) {
    const bool is_hint = warning.code == "wide_region";
    page.paragraph(
        fmt::format("{} ({}): {}", is_hint ? "Hint" : "Warning", warning.code, terminal_safe(warning.message)),
        is_hint ? Page::Style::Plain : Page::Style::Warning);
  }
}

std::string render_text(const Result& result, bool colour) {
  TerminalPage page(colour);
  if (result.empty) {
    write_emptiness(page, result);
  } else {
    write_clusters(page, result);
  }
  page.gap();
  write_conditions(page, result);
  std::string text = page.text();
  if (text.ends_with("\n\n")) text.pop_back();
  return text;
}

}  // namespace hullfit
