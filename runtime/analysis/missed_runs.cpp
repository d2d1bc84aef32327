#include "runtime/analysis/missed_runs.h"

#include <algorithm>
#include <cmath>

#include "runtime/model/equation_shape.h"
#include "runtime/statistics/row_distance.h"

namespace hullfit {
namespace {

/// Far below the usual levels, since many solutions are tried, and those at the edge miss more rows at one end.
constexpr double kImprobable = 1e-6;
/// Of rows that are each too far off for normal noise, so few make a run.
constexpr std::size_t kRemoteRun = 5;
constexpr std::size_t kEvenSamples = 16;
constexpr std::int64_t kRowsToMeasure = 200'000;

/// The one input of the fit's curves, or -1.
int abscissa_of(const Description& model, const Fit& fit) {
  int abscissa = -1;
  for (const Equation& equation : fit.written) {
    const std::optional<ExplicitForm> form = explicit_form(model, equation);
    if (!form || form->inputs.size() != 1 || (abscissa >= 0 && abscissa != form->inputs[0])) return -1;
    abscissa = form->inputs[0];
  }
  return abscissa;
}

/// The samples nearest to each limit, which make the limits what they are, and some others.
std::vector<const Sample*> telling_samples(const Cluster& cluster) {
  std::vector<const Sample*> chosen;
  if (cluster.samples.empty()) return chosen;
  for (std::size_t index = 0; index < cluster.parameters.size(); ++index) {
    const auto [least, most] = std::ranges::minmax_element(
        cluster.samples, {}, [&](const Sample& sample) { return sample.parameters[index]; });
    chosen.insert(chosen.end(), {&*least, &*most});
  }
  for (std::size_t i = 0; i < kEvenSamples; ++i)
    chosen.push_back(&cluster.samples[i * cluster.samples.size() / kEvenSamples]);
  return chosen;
}

class RunFinder {
 public:
  RunFinder(const Result& result, std::size_t fit, int abscissa, std::size_t least_length, double extension)
      : result_(result),
        fit_(fit),
        extension_(extension),
        positions_(result.data_of(fit).variables[abscissa].value),
        distance_(result.model(), result.model().fits[fit], result.data_of(fit), result.inputs->constants, {}),
        longest_{least_length - 1, abscissa, Interval::nothing()} {}

  void examine(const ClusterResult& cluster) {
    if (!cluster.region->confirmed || is_spent()) return;
    // Bad rows that the user has allowed for may well come together.
    const bool are_outliers_expected = result_.fits[fit_].rule.outliers > 0;
    order_.clear();
    for (std::size_t row = 0; row < positions_.size(); ++row) {
      if (!are_outliers_expected || !cluster.outliers[fit_][row]) order_.push_back(row);
    }
    const auto position = [&](std::size_t row) { return positions_[row].lo; };
    if (!std::ranges::is_sorted(order_, {}, position)) std::ranges::stable_sort(order_, {}, position);
    rows_measured_ += std::ssize(order_) / 8;
    for (const Sample* sample : telling_samples(*cluster.region)) {
      if (!is_spent()) examine(sample->parameters);
    }
  }

  std::optional<MissedRun> longest() const { return longest_.span.is_empty() ? std::nullopt : std::optional(longest_); }

 private:
  bool is_spent() const { return rows_measured_ > kRowsToMeasure; }

  /// A longer run than the longest so far holds one of the rows that are looked at first.
  void examine(std::span<const double> point) {
    const double reach = distance_.is_in_standard_deviations() ? extension_ : 1;
    const auto is_missed = [&](std::size_t place) {
      ++rows_measured_;
      return !distance_.measure(order_[place], point) ||
             std::abs(distance_.distance()) > reach * std::sqrt(result_.fits[fit_].shape.equations);
    };
    for (std::size_t place = longest_.length; place < order_.size(); place += longest_.length + 1) {
      if (!is_missed(place)) continue;
      std::size_t first = place;
      while (first > 0 && is_missed(first - 1)) --first;
      while (place + 1 < order_.size() && is_missed(place + 1)) ++place;
      if (place - first < longest_.length) continue;
      longest_.length = place - first + 1;
      longest_.span = {positions_[order_[first]].mid(), positions_[order_[place]].mid()};
    }
  }

  const Result& result_;
  std::size_t fit_;
  double extension_;  // of the bars that a run misses
  const std::vector<Interval>& positions_;
  RowDistance distance_;
  std::vector<std::size_t> order_;
  MissedRun longest_;
  std::int64_t rows_measured_ = 0;
};

/// The least length of a run that would be improbable if the rows that the quorum spares fell at random.
std::size_t improbable_length(double rows, double spared) {
  std::size_t length = 0;
  for (double chance = 1; rows * chance >= kImprobable; ++length)
    chance *= (spared - static_cast<double>(length)) / (rows - static_cast<double>(length));
  return length;
}

}  // namespace

std::optional<MissedRun> find_missed_run(const Result& result, std::size_t fit) {
  const int abscissa = abscissa_of(result.model(), result.model().fits[fit]);
  if (abscissa < 0) return {};
  const FitShape& shape = result.fits[fit].shape;
  const ChosenRule& rule = result.fits[fit].rule;
  const auto spared = static_cast<std::size_t>(shape.rows - rule.quorum);
  const auto find = [&](std::size_t least_length, double extension) -> std::optional<MissedRun> {
    if (least_length > spared) return {};
    RunFinder finder(result, fit, abscissa, least_length, extension);
    for (const ClusterResult& cluster : result.clusters) finder.examine(cluster);
    return finder.longest();
  };
  const std::optional<MissedRun> run =
      find(improbable_length(static_cast<double>(shape.rows), static_cast<double>(spared)), rule.extension);
  if (run || result.model().fits[fit].options.noise != Noise::Normal || rule.outliers > 0 || shape.deviations == 0)
    return run;
  return find(kRemoteRun, std::max(rule.extension, distance_beyond_chance(shape.rows, 1)));
}

}  // namespace hullfit
