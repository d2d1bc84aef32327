#include "runtime/report/answer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/warnings.h"
#include "runtime/report/cost_words.h"
#include "runtime/report/numbers.h"
#include "runtime/report/words.h"

namespace hullfit {
namespace {

/// The mean of such a region moves far if a parameter is replaced by, say, its logarithm.
bool is_lopsided(const Result& result, const Cluster& cluster) {
  constexpr double kOffCentre = 0.2;  // of the width; a triangle's mean is a sixth off
  constexpr double kDecades = 1000;
  if (!cluster.confirmed) return false;
  return std::ranges::any_of(cluster.parameters, [&](const ParameterSummary& found) {
    const Interval span = has_tight_limits(result, cluster) ? found.hull : found.reached.value_or(found.hull);
    if (found.is_fixed || span.width() < 1e-9 * span.magnitude()) return false;
    return std::abs(found.moments.mean - span.mid()) > kOffCentre * span.width() ||
           (span.lo > 0 && span.hi > kDecades * span.lo) || (span.hi < 0 && span.lo < kDecades * span.hi);
  });
}

std::string value_of(const Quantity& quantity, Headline headline) {
  const double width = quantity.hull.width();
  if (quantity.hull.is_empty()) return "undefined";
  if (headline == Headline::Mean || headline == Headline::Best) return format_estimate(quantity);
  return headline == Headline::Centre && std::isfinite(width) ? format_at_scale(quantity.hull.mid(), width) : "";
}

/// "a [lo, hi]" for each quantity, over the clusters in [first, end); with `known` of them, only where these reach
/// beyond those.
std::vector<std::string> joint_limits(const Result& result, std::size_t first, std::size_t end, std::size_t known = 0) {
  const Description& model = result.model();
  std::vector<std::string> texts;
  const auto add = [&](const std::string& name, const Interval& range, const auto& hull_of) {
    Interval of_known = Interval::nothing();
    Interval all = Interval::nothing();
    for (std::size_t index = first; index < end; ++index) {
      all = hull(all, hull_of(result.clusters[index]));
      if (index < known) of_known = all;
    }
    if (all != of_known) texts.push_back(name + " " + format_limits(all, range));
  };
  for (std::size_t k = 0; k < model.parameters.size(); ++k) {
    if (result.clusters.front().region->parameters[k].is_fixed) continue;
    add(model.parameters[k].name, result.inputs->ranges[k],
        [k](const ClusterResult& cluster) { return cluster.region->parameters[k].hull; });
  }
  for (std::size_t k = 0; k < model.derived.size(); ++k)
    add(model.derived[k].name, Interval::entire(),
        [k](const ClusterResult& cluster) { return cluster.derived[k].hull; });
  return texts;
}

}  // namespace

Headline headline_of(const Result& result) {
  if (result.model().minimises_cost()) return Headline::Best;
  if (result.status == Status::Stopped) return Headline::Limits;
  if (has_only_guaranteed_limits(result)) return Headline::Centre;
  const bool misleads = has_warning(result.warnings, "boundary") ||
                        std::ranges::any_of(std::span(result.solution->clusters).first(solution_count(result)),
                                            [&](const Cluster& cluster) { return is_lopsided(result, cluster); });
  return misleads ? Headline::Limits : Headline::Mean;
}

std::string heading_of_values(const Result& result) {
  switch (headline_of(result)) {
    case Headline::Mean: return "mean (s.d.)";
    case Headline::Best: return "best (s.e.)";
    case Headline::Centre: return "centre";
    case Headline::Limits: break;
  }
  return "";
}

std::string heading_of_limits(const Result& result) {
  if (!result.minimum) return "guaranteed limits";
  return fmt::format("{:.6g}% {}limits", 100 * result.minimum->confidence, result.minimum->is_joint ? "joint " : "");
}

std::string format_estimate(const Quantity& quantity) {
  const auto [value, spread] = quantity.moments;
  if (std::isfinite(value) && std::isnan(spread)) return fmt::format("{:.6g}", value);
  return format_concise(value, spread);
}

std::vector<AnswerLine> answer_of(const Result& result, const ClusterResult& cluster) {
  const Description& model = result.model();
  const Headline headline = headline_of(result);
  const bool is_loose = !has_tight_limits(result, *cluster.region);
  std::vector<AnswerLine> lines;
  const auto add = [&](const auto& declared, const Quantity& quantity, const Interval& range) {
    lines.push_back({declared.name, declared.unit, quantity, value_of(quantity, headline),
                     format_limits(quantity.hull, range),
                     is_loose && !quantity.reached.is_empty() ? format_reached(quantity.reached) : ""});
  };
  for (std::size_t index = 0; index < model.parameters.size(); ++index) {
    const ParameterSummary& found = cluster.region->parameters[index];
    const Parameter& declared = model.parameters[index];
    if (found.is_fixed) {
      lines.push_back({declared.name, declared.unit, quantity_of(found), fmt::format("{:.15g}", found.hull.mid()),
                       "fixed", "", true});
    } else {
      add(declared, quantity_of(found), result.inputs->ranges[index]);
    }
  }
  for (std::size_t index = 0; index < model.derived.size(); ++index)
    add(model.derived[index], cluster.derived[index], Interval::entire());
  return lines;
}

std::size_t first_open_region(const Result& result) {
  const std::vector<Cluster>& clusters = result.solution->clusters;
  const auto first = std::ranges::find(clusters, false, &Cluster::confirmed);
  const bool is_unfinished =
      std::any_of(first, clusters.end(), [&](const Cluster& cluster) { return !has_tight_limits(result, cluster); });
  return is_unfinished && clusters.size() > 1 ? first - clusters.begin() : clusters.size();
}

std::size_t solution_count(const Result& result) {
  std::size_t count = first_open_region(result);
  while (count > 1 && result.clusters[count - 1].region->is_speck) --count;
  return count;
}

std::string describe_specks(const Result& result) {
  const std::size_t specks = first_open_region(result) - solution_count(result);
  if (specks == 0) return "";
  const std::vector<std::string> wider = joint_limits(result, 0, first_open_region(result), solution_count(result));
  return fmt::format(
      "The edge is ragged, and {} of further solutions {} just off it, {}.",
      count_of(static_cast<std::int64_t>(specks), "tiny speck"), specks == 1 ? "lies" : "lie",
      wider.empty() ? "within the same limits" : fmt::format("widening the limits to {}", fmt::join(wider, ", ")));
}

std::string describe_open_regions(const Result& result) {
  const std::size_t first = first_open_region(result);
  const auto count = static_cast<std::int64_t>(result.clusters.size() - first);
  if (count == 0) return "";
  return fmt::format("{} the search has not ruled out {}, within {}.",
                     first == 0 ? "No solution has been found, but" : "Besides,",
                     count_of(count, first == 0 ? "region" : "other region"),
                     fmt::join(joint_limits(result, first, result.clusters.size()), ", "));
}

std::string heading_of_merit(const Result& result) {
  return result.minimum ? "cost" : result.fits.empty() ? "" : "hits";
}

std::string format_merit(const Result& result, const Cluster& cluster) {
  if (result.fits.empty() || !cluster.confirmed) return "";
  return result.minimum ? format_cost(*result.minimum, cluster.cost.hi) : std::to_string(cluster.hits);
}

std::string heading_of_cluster(const Result& result, std::size_t index) {
  const Cluster& cluster = *result.clusters[index].region;
  if (index >= solution_count(result)) return "A speck beside a solution";
  if (solution_count(result) == 1) return cluster.confirmed ? "" : "Only possible: no point is proved to be a solution";
  if (!cluster.confirmed) return fmt::format("Solution {} (only possible)", index + 1);
  return fmt::format("Solution {}{}", index + 1, result.minimum ? ", with cost " + format_merit(result, cluster) : "");
}

std::vector<std::string> caveats_of(const Result& result) {
  const std::size_t count = solution_count(result);
  std::vector<std::string> caveats;
  if (result.status == Status::Stopped) caveats.emplace_back("Stopped early: the limits are safe, but coarse.");
  if (has_warning(result.warnings, "minimum_unproved"))
    caveats.emplace_back("It is not proved that this fit is the best.");
  if (count > 1) {
    caveats.push_back(
        fmt::format("There are {} separate solutions{}.", count,
                    count > kClustersInTable ? fmt::format("; the first {} are listed", kClustersInTable) : ""));
  }
  return caveats;
}

}  // namespace hullfit
