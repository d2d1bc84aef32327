#include "runtime/analysis/warnings.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "runtime/analysis/provenance.h"
#include "runtime/analysis/trust.h"

namespace hullfit {
namespace {

using Warnings = std::vector<Warning>;

template <class Predicate>
std::size_t count_clusters(const Result& result, const Predicate& holds) {
  return std::ranges::count_if(result.solution->clusters, holds);
}

/// "The solution", or "3 of the 7 solutions".
std::string some_solutions(const Result& result, std::size_t count) {
  if (result.clusters.size() == 1) return "the solution";
  return fmt::format("{} of the {} solutions", count, result.clusters.size());
}

/// A table's warnings name its file as it was opened, which depends on the working directory.
void add_data_warnings(const Result& result, Warnings& warnings) {
  for (std::size_t block = 0; block < result.inputs->data.size(); ++block) {
    const DataSet& data = result.inputs->data[block];
    // Paths as typed would make the result depend on the working directory.
    std::vector<std::string> opened{result.model().data[block].place.file};
    if (!data.path.empty() && !result.provenance.data[block].path.empty()) opened.insert(opened.begin(), data.path);
    for (Warning warning : data.warnings) {
      for (const std::string& path : opened) {
        const std::size_t at = warning.message.find(path);
        if (at != std::string::npos) warning.message.replace(at, path.size(), path_from_model(result.model(), path));
      }
      warnings.push_back(std::move(warning));
    }
  }
}

void add_stop_warning(StopReason stop, Warnings& warnings) {
  const char* cause = "The search was interrupted";
  if (stop == StopReason::TimeLimit) cause = "The time limit ended the search";
  if (stop == StopReason::MemoryLimit) cause = "The memory limit ended the search";
  warnings.push_back({"stopped", fmt::format("{}. The limits still hold every solution, but they may be far too wide, "
                                             "and the other figures are rough. Allow more, or narrow the ranges.",
                                             cause)});
}

void add_range_warnings(const Result& result, Warnings& warnings) {
  std::vector<std::string> faces;
  for (std::size_t index = 0; index < result.model().parameters.size(); ++index) {
    const auto in_some_cluster = [&](const auto& holds) {
      return 0 < count_clusters(result,
                                [&](const Cluster& cluster) { return std::invoke(holds, cluster.parameters[index]); });
    };
    const auto fills_range = [&](const ParameterSummary& found) {
      return (found.touches_lower || found.touches_upper) &&
             found.hull.width() >= 0.9 * result.inputs->ranges[index].width();
    };
    const std::string& name = result.model().parameters[index].name;
    const bool lower = in_some_cluster(&ParameterSummary::touches_lower);
    const bool upper = in_some_cluster(&ParameterSummary::touches_upper);
    if (!lower && !upper) continue;
    faces.push_back(fmt::format("{} of '{}'",
                                lower && upper ? "both ends"
                                : lower        ? "the lower end"
                                               : "the upper end",
                                name));
    if (result.status == Status::Solved && in_some_cluster(fills_range)) {
      warnings.push_back(
          {"undetermined", fmt::format("'{}' is not determined: the solutions fill its range, so its figures depend on "
                                       "that range. Widen it, fix the parameter, or add data that depend on it.",
                                       name)});
    }
  }
  if (faces.empty()) return;
  warnings.push_back({"boundary", fmt::format("The search ranges cut the solutions off, at {}. Widen them, unless they "
                                              "are physical limits.",
                                              fmt::join(faces, " and "))});
}

void add_accuracy_warnings(const Result& result, Warnings& warnings) {
  if (const std::size_t count = count_clusters(result, [](const Cluster& cluster) { return !cluster.confirmed; })) {
    warnings.push_back(
        {"unconfirmed", fmt::format("No point of {} could be proved to be a solution, nor could they all "
                                    "be ruled out. This is usual where error bars just touch, where exact equations "
                                    "outnumber the unknowns, or where a formula overflows, which narrower ranges cure.",
                                    some_solutions(result, count))});
  }
  if (const std::size_t count = count_clusters(result, &Cluster::loose_hull)) {
    warnings.push_back(
        {"loose_hull", fmt::format("The limits of {} hold, but are not proved to be within the tolerance "
                                   "of the tightest. Narrower ranges or a larger --effort would help.",
                                   some_solutions(result, count))});
  }
  if (const std::size_t count = count_clusters(result, &Cluster::rough_moments)) {
    warnings.push_back(
        {"rough_moments", fmt::format("The means and standard deviations of {} rest on few points, and are "
                                      "rough. Narrower ranges or a larger --effort would help.",
                                      some_solutions(result, count))});
  }
}

std::string likely_cause(const Emptiness& empty) {
  if (empty.constraints == Emptiness::Constraints::Contradictory) {
    return "No point of the ranges meets every 'require'. Check them and the ranges.";
  }
  if (empty.constraints == Emptiness::Constraints::Conflicting) {
    return "The data have a solution only without the 'require' lines. Check those.";
  }
  if (!empty.faces.empty() || empty.hits_at_most == 0) {
    return "The ranges may leave out the answer. Widen them, and check the units.";
  }
  return "The error bars are too small, too many rows are bad, or the model is wrong. If you trust the model, allow "
         "for bad rows, as in 'with confidence 95%, outliers 20%'.";
}

}  // namespace

std::vector<Warning> find_warnings(const Result& result) {
  Warnings warnings;
  if (result.status == Status::Stopped) {
    add_stop_warning(result.stop, warnings);
  } else if (result.stop != StopReason::Finished) {
    warnings.push_back(
        {"stopped", result.empty
                        ? "The search finished, but looking for why it found nothing was cut short. Allow more time."
                        : "The search finished, but the predictions were cut short: some have only coarse limits. "
                          "Allow more time."});
  }
  if (result.empty) warnings.push_back({"empty", likely_cause(*result.empty)});
  add_data_warnings(result, warnings);
  add_range_warnings(result, warnings);
  if (result.status == Status::Solved) add_accuracy_warnings(result, warnings);
  for (Warning& warning : judge_rules(result)) warnings.push_back(std::move(warning));
  return warnings;
}

}  // namespace hullfit
