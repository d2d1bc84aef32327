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

void write_overview(Page& page, const Result& result) {
  const Headline headline = headline_of(result);
  const std::size_t parameters = result.model().parameters.size();
  std::vector<Page::Row> rows{{"solution", heading_of_merit(result)}};
  for (const Parameter& parameter : result.model().parameters) rows[0].push_back(parameter.name);
  for (std::size_t index = 0; index < std::min(solution_count(result), kClustersInTable); ++index) {
    const Cluster& cluster = *result.clusters[index].region;
    Page::Row row{std::to_string(index + 1), format_merit(result, cluster)};
    const std::vector<AnswerLine> lines = answer_of(result, result.clusters[index]);
    for (const AnswerLine& line : std::span(lines).first(parameters))
      row.push_back(headline == Headline::Mean || headline == Headline::Best || line.is_fixed ? line.value
                                                                                              : line.limits);
    row.emplace_back(cluster.confirmed ? "" : "only possible");
    rows.push_back(std::move(row));
  }
  page.table(rows, "rrl");
  if (solution_count(result) > kClustersInTable) {
    page.paragraph(fmt::format("... and {} more; --json lists them all.", solution_count(result) - kClustersInTable));
  }
}

void write_clusters(Page& page, const Result& result) {
  const std::size_t count = solution_count(result);
  if (result.status == Status::Stopped) {
    page.paragraph("Stopped early: the guaranteed limits hold every solution, but they are coarse.",
                   Page::Style::Warning);
    page.gap();
  }
  if (count > 1) {
    const auto doubtful =
        std::ranges::count(std::span(result.solution->clusters).first(count), false, &Cluster::confirmed);
    const char* order = result.fits.empty() ? "the largest" : "those that hit the most rows";
    page.paragraph(fmt::format("There are {} separate solutions{}, {} first.", count,
                               doubtful == 0 ? "" : fmt::format(" ({} only possible)", doubtful),
                               result.minimum ? "the best" : order),
                   Page::Style::Strong);
    page.gap();
    write_overview(page, result);
  }
  if (count != 1) write_other_regions(page, result);
  for (std::size_t index = 0; index < (count <= kClustersInFull ? count : 1); ++index) {
    page.gap();
    write_cluster(page, result, index);
  }
}

}  // namespace

void write_other_regions(Page& page, const Result& result) {
  for (const std::string& sentence : {describe_specks(result), describe_open_regions(result)}) {
    if (sentence.empty()) continue;
    page.gap();
    page.paragraph(sentence);
    page.gap();
  }
}

void write_conditions(Page& page, const Result& result) {
  for (const std::string& condition : describe_conditions(result)) page.paragraph(condition);
  page.gap();
  for (const Warning& warning : result.warnings) {
    const bool is_hint = warning.code == "wide_region" || warning.code == "bars_ignored";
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
