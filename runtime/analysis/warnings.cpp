#include "runtime/analysis/warnings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/cost_warnings.h"
#include "runtime/analysis/provenance.h"
#include "runtime/analysis/trust.h"
#include "runtime/model/equation_shape.h"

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

/// Exact data leave the least cost undecided between 0 and their rounding errors, but nothing fits better than that.
bool may_fit_better(const Result& result) {
  return result.minimum && !result.minimum->is_proved && !result.minimum->are_data_exact;
}

/// Advice must not contradict itself, so narrower ranges are never offered beside wider ones.
std::string remedy(const Warnings& so_far) {
  return has_warning(so_far, "boundary") ? "A larger --effort would help."
                                         : "Narrower ranges or a larger --effort would help.";
}

Warning stop_warning(StopReason stop, const Warnings& so_far) {
  const char* cause = "The search was interrupted";
  if (stop == StopReason::TimeLimit) cause = "The time limit ended the search";
  if (stop == StopReason::MemoryLimit) cause = "The memory limit ended the search";
  return {"stopped", fmt::format("{}. The guaranteed limits still hold every solution, but they may be far too wide, "
                                 "and the other figures are rough. Allow more{}.",
                                 cause, has_warning(so_far, "boundary") ? "" : ", or narrow the ranges")};
}

/// Loose limits end on the range wherever the search did not get to, so then only proved solutions tell. Even tight
/// ones can end decades beyond the last solution.
bool is_cut_off(const Result& result, const Cluster& cluster, const Face& face) {
  const ParameterSummary& found = cluster.parameters[face.parameter];
  if (!(face.upper ? found.touches_upper : found.touches_lower)) return false;
  const bool is_tight = has_tight_limits(result, cluster);
  if (!found.reached) return is_tight;
  const double end = face.upper ? found.hull.hi : found.hull.lo;
  const double last = face.upper ? found.reached->hi : found.reached->lo;
  const bool is_decades_away = end * last > 0 && std::abs(last) > 1000 * std::abs(end);
  return !is_decades_away && (is_tight || std::abs(end - last) <= 0.01 * found.reached->width());
}

void add_range_warnings(const Result& result, Warnings& warnings) {
  std::vector<std::string> faces;
  for (std::size_t index = 0; index < result.model().parameters.size(); ++index) {
    const auto is_cut = [&](bool upper) {
      return 0 < count_clusters(result,
                                [&](const Cluster& cluster) { return is_cut_off(result, cluster, {index, upper}); });
    };
    const auto fills_range = [&](const Cluster& cluster) {
      const ParameterSummary& found = cluster.parameters[index];
      const Interval span = has_tight_limits(result, cluster) ? found.hull : found.reached.value_or(Interval::point(0));
      return (found.touches_lower || found.touches_upper) && span.width() >= 0.9 * result.inputs->ranges[index].width();
    };
    const std::string& name = result.model().parameters[index].name;
    const bool lower = is_cut(false);
    const bool upper = is_cut(true);
    if ((!lower && !upper) || result.model().parameters[index].is_measured()) continue;
    faces.push_back(fmt::format("{} of '{}'",
                                lower && upper ? "both ends"
                                : lower        ? "the lower end"
                                               : "the upper end",
                                name));
    if (std::ranges::count(result.solution->clusters.front().redundant, index) > 0) continue;
    if (result.status == Status::Solved && count_clusters(result, fills_range) > 0) {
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

/// As opposed to isolated roots.
bool has_extent(const Cluster& cluster) {
  return std::ranges::any_of(cluster.parameters, [](const ParameterSummary& found) {
    return !found.is_fixed && found.reached && found.reached->width() > 0.5 * found.hull.width() &&
           found.hull.width() > 1e-9 * found.hull.magnitude();
  });
}

/// How many times wider the limits of a formula are than the span of its values at known solutions.
double looseness(const Quantity& quantity) {
  const double known = hull(quantity.reached, quantity.sampled).width();
  return quantity.hull.is_finite() && known > 1e-9 * quantity.hull.magnitude() ? quantity.hull.width() / known : 1;
}

void add_band_warning(const Result& result, Warnings& warnings) {
  constexpr double kLoose = 1.1;
  double worst = 1;
  for (const ClusterResult& cluster : result.clusters) {
    if (cluster.region->is_speck || !has_extent(*cluster.region)) continue;
    for (const Prediction& prediction : cluster.predictions) {
      for (const Quantity& value : prediction.values) worst = std::max(worst, looseness(value));
    }
  }
  if (worst <= kLoose) return;
  warnings.push_back(
      {"loose_band", fmt::format("The limits of the predictions hold, but some may be up to {:.3g} times as "
                                 "wide as they need be. Fewer points or a larger --effort would help.",
                                 worst)});
}

void add_accuracy_warnings(const Result& result, Warnings& warnings) {
  const auto add = [&](const char* code, const auto& holds, fmt::format_string<std::string, std::string> message) {
    if (const std::size_t count = count_clusters(result, holds))
      warnings.push_back({code, fmt::format(message, some_solutions(result, count), remedy(warnings))});
  };
  if (result.minimum && !result.minimum->is_proved) return;  // another warning says why
  const std::size_t unconfirmed = count_clusters(result, [](const Cluster& cluster) { return !cluster.confirmed; });
  if (unconfirmed > 0) {
    warnings.push_back(
        {"unconfirmed",
         fmt::format("No point of {} could be proved to be a solution, nor could they all be ruled out. {}",
                     some_solutions(result, unconfirmed),
                     result.minimum ? "Their least cost may be just at the threshold."
                                    : "This is usual where error bars just touch, where exact equations "
                                      "outnumber the unknowns, or where a formula overflows, which "
                                      "narrower ranges cure.")});
  }
  add("loose_hull", &Cluster::loose_hull,
      "The limits of {} hold, but are not proved to be within the tolerance of the tightest. {}");
  add("gaps_unsearched", &Cluster::may_have_gaps,
      "The effort ran out before gaps were looked for in {}, so what is shown as one solution may be several. {}");
  add_band_warning(result, warnings);
  if (result.minimum) return;
  const auto is_flat = [&](const Cluster& cluster) {
    return has_extent(cluster) &&
           (has_equality(result.model()) || (cluster.rough_moments && cluster.volume_estimate == 0));
  };
  if (count_clusters(result, is_flat) == 0) {
    add("rough_moments", &Cluster::rough_moments,
        "The means and standard deviations of {} rest on few points, and are rough. {}");
    return;
  }
  warnings.push_back(
      {"rough_moments",
       "An exact equation leaves the solutions a curve or a surface, with no volume to average over. The "
       "limits hold, but the means and standard deviations are rough, and depend on the choice of "
       "parameters. If you can, solve the equation for one parameter, and make that a 'let'."});
}

std::string likely_cause(const Result& result, const Warnings& so_far) {
  const Emptiness& empty = *result.empty;
  if (empty.constraints == Emptiness::Constraints::Contradictory) {
    return "No point of the ranges meets every 'require'. Check them and the ranges.";
  }
  if (empty.constraints == Emptiness::Constraints::Conflicting) {
    return "The data have a solution only without the 'require' lines. Check those.";
  }
  if (result.model().minimises_cost()) {
    const bool is_least_squares = std::ranges::all_of(
        result.model().fits, [](const Fit& fit) { return fit.options.method == Method::LeastSquares; });
    return fmt::format("Check the ranges and the formula: {}. A model can leave out rows with 'where'.",
                       is_least_squares
                           ? "a logarithm of 0 or a division by it is undefined, even if a later step would "
                             "cancel it. (x/c)^b is defined at x = 0, and exp(b*log(x/c)) is not"
                           : "a Poisson mean or a density must be positive");
  }
  if (has_warning(so_far, "zero_bars")) return "The likely cause is the rows whose error bars are zero.";
  if (!empty.faces.empty() || empty.hits_at_most == 0) {
    return "The ranges may leave out the answer. Widen them, and check the units.";
  }
  return "The error bars are too small, too many rows are bad, or the model is wrong. If you trust the model, allow "
         "for bad rows, as in 'with confidence 95%, outliers 20%'.";
}

}  // namespace

bool has_tight_limits(const Result& result, const Cluster& cluster) {
  return result.status == Status::Solved && !cluster.loose_hull && !may_fit_better(result);
}

bool has_warning(std::span<const Warning> warnings, std::string_view code) {
  return std::ranges::find(warnings, code, &Warning::code) != warnings.end();
}

std::vector<Warning> find_warnings(const Result& result) {
  Warnings warnings;
  if (result.status != Status::Stopped && result.stop != StopReason::Finished) {
    warnings.push_back(
        {"stopped", result.empty
                        ? "The search finished, but looking for why it found nothing was cut short. Allow more time."
                        : "The search finished, but the predictions were cut short: some have only coarse limits. "
                          "Allow more time."});
  }
  const Warnings of_fits = result.model().minimises_cost() ? judge_costs(result) : judge_rules(result);
  if (result.empty) warnings.push_back({"empty", likely_cause(result, of_fits)});
  add_data_warnings(result, warnings);
  add_range_warnings(result, warnings);
  if (result.status == Status::Stopped) warnings.insert(warnings.begin(), stop_warning(result.stop, warnings));
  if (may_fit_better(result) && !result.empty) {
    warnings.push_back(
        {"minimum_unproved",
         "The search ended before it proved that no better fit exists. The best point, its standard errors and the "
         "limits that are not proved are what a local fitter would give; only the guaranteed limits are certain." +
             (result.status == Status::Stopped ? "" : " " + remedy(warnings))});
  }
  if (result.status == Status::Solved) add_accuracy_warnings(result, warnings);
  warnings.insert(warnings.end(), of_fits.begin(), of_fits.end());
  return warnings;
}

}  // namespace hullfit
