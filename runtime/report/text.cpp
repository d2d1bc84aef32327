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
  for (std::size_t index = 0; index < std::min(solution_count(result), kClustersInOverview); ++index) {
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
  if (solution_count(result) > kClustersInOverview) {
    page.paragraph(
        fmt::format("... and {} more; --json lists them all.", solution_count(result) - kClustersInOverview));
  }
}

void write_clusters(Page& page, const Result& result) {
  const std::size_t count = solution_count(result);
  if (result.status == Status::Stopped) {
    page.paragraph("Stopped early: the limits hold every solution, but they are coarse.", Page::Style::Warning);
    page.gap();
  }
  if (count > 1) {
    const auto doubtful =
        std::count_if(result.clusters.begin(), result.clusters.begin() + static_cast<std::ptrdiff_t>(count),
                      [](const ClusterResult& cluster) { return !cluster.region->confirmed; });
    page.paragraph(fmt::format("There are {} separate solutions{}, {} first.", count,
                               doubtful == 0 ? "" : fmt::format(" ({} only possible)", doubtful),
                               result.fits.empty() ? "the largest" : "those that hit the most rows"),
                   Page::Style::Strong);
    page.gap();
    write_overview(page, result);
    write_specks(page, result);
  }
  for (std::size_t index = 0; index < (count <= kClustersInFull ? count : 1); ++index) {
    page.gap();
    write_cluster(page, result, index);
  }
}

/// "name [lo, hi]" if the specks reach beyond the solutions in this quantity.
template <class HullOf>
void note_wider_limits(const Result& result, const std::string& name, const HullOf& hull_of, std::string& text) {
  Interval solutions = Interval::nothing();
  Interval all = Interval::nothing();
  for (std::size_t index = 0; index < result.clusters.size(); ++index) {
    all = hull(all, hull_of(result.clusters[index]));
    if (index < solution_count(result)) solutions = all;
  }
  if (all != solutions) text += fmt::format("{}{} {}", text.empty() ? "" : ", ", name, format_limits(all));
}

}  // namespace

std::size_t solution_count(const Result& result) {
  std::size_t count = result.clusters.size();
  while (count > 1 && result.clusters[count - 1].region->is_speck) --count;
  return count;
}

void write_specks(Page& page, const Result& result) {
  const std::size_t specks = result.clusters.size() - solution_count(result);
  if (specks == 0) return;
  std::string wider;
  for (std::size_t k = 0; k < result.model().parameters.size(); ++k) {
    const auto hull_of = [k](const ClusterResult& cluster) { return cluster.region->parameters[k].hull; };
    note_wider_limits(result, result.model().parameters[k].name, hull_of, wider);
  }
  for (std::size_t k = 0; k < result.model().derived.size(); ++k) {
    const auto hull_of = [k](const ClusterResult& cluster) { return cluster.derived[k].hull; };
    note_wider_limits(result, result.model().derived[k].name, hull_of, wider);
  }
  page.gap();
  page.paragraph(fmt::format("The edge is ragged, and {} of further solutions {} just off it, {}.",
                             specks == 1 ? "1 tiny speck" : fmt::format("{} tiny specks", specks),
                             specks == 1 ? "lies" : "lie",
                             wider.empty() ? "within the same limits" : "widening the limits to " + wider));
  page.gap();
}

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
