#include "runtime/figures/answer.h"

#include <fmt/core.h>

#include "runtime/report/numbers.h"
#include "runtime/report/text_sections.h"

namespace hullfit {
namespace {

std::string value_of(const Result& result, const Quantity& quantity) {
  if (quantity.hull.is_empty()) return "undefined";
  if (!leads_with_hull(result)) return format_concise(quantity.moments.mean, quantity.moments.sd);
  return std::isfinite(quantity.hull.width()) ? format_at_scale(quantity.hull.mid(), quantity.hull.width()) : "";
}

}  // namespace

std::string heading_of_values(const Result& result) { return leads_with_hull(result) ? "centre" : "mean (s.d.)"; }

std::vector<AnswerLine> answer_of(const Result& result, const ClusterResult& cluster) {
  std::vector<AnswerLine> lines;
  for (const auto& [name, unit, quantity, fixed_value, reached] : reported_quantities(result, cluster)) {
    lines.push_back(fixed_value.empty()
                        ? AnswerLine{name, value_of(result, quantity), format_limits(quantity.hull), unit, reached}
                        : AnswerLine{name, fixed_value, "fixed", unit});
  }
  return lines;
}

std::string heading_of_cluster(const Result& result, std::size_t index) {
  const bool confirmed = result.clusters[index].region->confirmed;
  if (index >= solution_count(result)) return "A speck beside a solution";
  if (solution_count(result) == 1) return confirmed ? "" : "Only possible: no point is proved to be a solution";
  return fmt::format("Solution {}{}", index + 1, confirmed ? "" : " (only possible)");
}

std::vector<std::string> caveats_of(const Result& result) {
  const std::size_t count = solution_count(result);
  std::vector<std::string> caveats;
  if (result.status == Status::Stopped) caveats.emplace_back("Stopped early: the limits are safe, but coarse.");
  if (count > 1) {
    caveats.push_back(
        fmt::format("There are {} separate solutions{}.", count,
                    count > kClustersInTable ? fmt::format("; the first {} are listed", kClustersInTable) : ""));
  }
  return caveats;
}

}  // namespace hullfit
