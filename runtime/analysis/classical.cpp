#include "runtime/analysis/classical.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "runtime/analysis/outliers.h"
#include "runtime/analysis/point_formula.h"
#include "runtime/model/equation_shape.h"
#include "runtime/model/interpreter.h"

namespace hullfit {
namespace {

constexpr std::size_t kClustersAlwaysDescribed = 4;
constexpr std::int64_t kRowsToMeasure = 1'000'000;
/// The fit takes about a second for a million rows, which would overrun a time limit.
constexpr std::int64_t kRowsAfterStop = 200'000;
constexpr std::size_t kStartCandidates = 128;
constexpr std::size_t kRowsToChooseStart = 128;
constexpr std::size_t kMostStarts = 8;
/// Rows measured, over all descents: some milliseconds, so that quick fits stay quick.
constexpr std::int64_t kRowsForFurtherStarts = 15'000;
/// Of more rows than this, most of the descent is made on a sample.
constexpr std::size_t kRowsToApproach = 2048;

using Rows = std::vector<std::vector<std::uint32_t>>;

std::size_t count(const Rows& rows) {
  std::size_t total = 0;
  for (const auto& of_fit : rows) total += of_fit.size();
  return total;
}

Rows rows_not_outliers(const ClusterResult& cluster) {
  Rows rows(cluster.outliers.size());
  for (std::size_t fit = 0; fit < rows.size(); ++fit) {
    for (std::uint32_t row = 0; row < cluster.outliers[fit].size(); ++row) {
      if (!cluster.outliers[fit][row]) rows[fit].push_back(row);
    }
  }
  return rows;
}

/// At most `most` rows of each fit, evenly spread.
Rows thinned(const Rows& rows, std::size_t most) {
  Rows kept(rows.size());
  for (std::size_t fit = 0; fit < rows.size(); ++fit) {
    const std::size_t size = std::min(most, rows[fit].size());
    for (std::size_t i = 0; i < size; ++i) kept[fit].push_back(rows[fit][i * rows[fit].size() / size]);
  }
  return kept;
}

std::vector<double> mean_point(const Cluster& cluster) {
  std::vector<double> point;
  point.reserve(cluster.parameters.size());
  for (const ParameterSummary& parameter : cluster.parameters) point.push_back(parameter.moments.mean);
  return point;
}

bool is_stopped_on_long_table(const Result& result) {
  return result.status == Status::Stopped &&
         std::ranges::any_of(result.fits, [](const auto& fit) { return fit.shape.rows > kRowsAfterStop; });
}

bool reaches_every_quorum(const Problem& problem, std::span<const double> point) {
  if (!std::ranges::all_of(point, [](double value) { return std::isfinite(value); })) return false;
  const std::vector<std::vector<bool>> hit = rows_hit_at(problem, point);
  for (std::size_t fit = 0; fit < hit.size(); ++fit) {
    if (std::count(hit[fit].begin(), hit[fit].end(), true) < problem.rules[fit].quorum) return false;
  }
  return true;
}

std::string why_not(LocalMinimum::Outcome outcome) {
  switch (outcome) {
    case LocalMinimum::Outcome::Undefined: return "on some row the model is undefined, or the uncertainty is zero";
    case LocalMinimum::Outcome::Singular: return "the rows do not determine every parameter to first order";
    case LocalMinimum::Outcome::NotConverged: return "the iteration found no minimum near this solution";
    case LocalMinimum::Outcome::Converged: break;
  }
  return "";
}

}  // namespace

std::vector<double> central_point(const ClusterResult& cluster) {
  return cluster.residuals_at_mean ? mean_point(*cluster.region) : best_point(*cluster.region);
}

Residuals residuals_at(const Result& result, std::size_t fit, std::span<const double> point) {
  const DataSet& data = result.data_of(fit);
  RowDistance distance(result.model(), result.model().fits[fit], data, result.inputs->constants, {});
  Residuals residuals{distance.is_in_standard_deviations(), std::vector<double>(data.size())};
  for (std::size_t row = 0; row < data.size(); ++row) {
    residuals.values[row] = distance.measure(row, point) ? distance.distance() : kUndefined;
  }
  return residuals;
}

ClassicalAnalysis::ClassicalAnalysis(const Result& result, const Problem& problem)
    : result_(result), problem_(problem) {
  const Description& model = result.model();
  if (result.solution->clusters.empty() || model.minimises_cost()) return;
  for (std::size_t index = 0; index < model.parameters.size(); ++index) {
    if (!result.solution->clusters.front().parameters[index].is_fixed) unknowns_.push_back(index);
  }
  for (const Fit& fit : model.fits) {
    distances_.emplace_back(model, fit, result.inputs->data_of(fit), result.inputs->constants, unknowns_);
  }
}

void ClassicalAnalysis::describe(ClusterResult& cluster) {
  cluster.outliers = rows_never_hit(*cluster.region);
  if (result_.model().minimises_cost()) {
    for (const std::vector<double>& values : cluster.region->residuals) cluster.residuals.push_back({true, values});
    return;
  }
  cluster.why_no_least_squares = obstacle();
  const std::size_t always_described = is_stopped_on_long_table(result_) ? 1 : kClustersAlwaysDescribed;
  const bool affordable = ++clusters_described_ <= always_described || rows_measured_ < kRowsToMeasure;
  if (affordable && !distances_.empty()) add_residuals(cluster);
  if (!cluster.why_no_least_squares.empty()) {
    if (affordable) excuse_chance_misses(cluster, central_point(cluster));
  } else if (affordable) {
    add_least_squares(cluster);
  } else {
    cluster.why_no_least_squares = "with so many solutions, it is computed only for the first";
  }
}

std::string ClassicalAnalysis::obstacle() const {
  if (distances_.empty()) return "the model has no data";
  if (!std::ranges::all_of(distances_, &RowDistance::is_in_standard_deviations)) {
    return "it needs a standard deviation (+-) in every equation";
  }
  if (unknowns_.empty()) return "every parameter is fixed";
  if (has_equality(result_.model())) return "it would ignore the equality in 'require'";
  if (is_stopped_on_long_table(result_)) return "on so many rows it would delay the stop";
  return "";
}

void ClassicalAnalysis::add_residuals(ClusterResult& cluster) {
  cluster.residuals_at_mean = reaches_every_quorum(problem_, mean_point(*cluster.region));
  const std::vector<double> point = central_point(cluster);
  for (std::size_t fit = 0; fit < distances_.size(); ++fit) {
    cluster.residuals.push_back(residuals_at(result_, fit, point));
    constexpr std::int64_t kCostOfSettingUp = 1000;
    rows_measured_ += kCostOfSettingUp + std::ssize(cluster.residuals.back().values);
  }
}

/// Honest error bars miss some rows. Leaving those out would bias least squares, and understate its errors.
void ClassicalAnalysis::excuse_chance_misses(ClusterResult& cluster, std::span<const double> point) {
  for (std::size_t fit = 0; fit < distances_.size(); ++fit) {
    RowDistance& distance = distances_[fit];
    if (!distance.is_in_standard_deviations()) continue;
    const FitShape& shape = result_.fits[fit].shape;
    std::vector<bool>& outliers = cluster.outliers[fit];
    std::vector<std::pair<std::size_t, double>> missed;
    for (std::size_t row = 0; row < outliers.size(); ++row) {
      if (outliers[row])
        missed.emplace_back(row, distance.measure(row, point) ? std::abs(distance.distance()) : kInfinity);
    }
    double far = distance_beyond_chance(shape.rows, shape.equations);
    // Each row that is clearly bad makes it likelier that a doubtful one is too.
    const auto clear =
        static_cast<double>(std::ranges::count_if(missed, [&](const auto& miss) { return miss.second > far; }));
    if (clear > 0) far = distance_beyond_chance(shape.rows, shape.equations, std::min(0.05 * clear, 0.2));
    for (const auto& [row, length] : missed) outliers[row] = length > far;
  }
}

/// Infinite where undefined. Stops adding once the sum exceeds `enough`.
double ClassicalAnalysis::chi2(const Rows& rows, std::span<const double> point, double enough) {
  double sum = 0;
  for (std::size_t fit = 0; fit < rows.size(); ++fit) {
    for (const std::uint32_t row : rows[fit]) {
      ++rows_measured_;
      if (!distances_[fit].measure(row, point)) return kInfinity;
      sum += distances_[fit].distance() * distances_[fit].distance();
      if (sum > enough) return sum;
    }
  }
  return sum;
}

/// The cheapest first.
std::vector<std::vector<double>> ClassicalAnalysis::best_starts(const Cluster& cluster, const Rows& rows) {
  std::multimap<double, std::vector<double>> kept;
  const auto consider = [&](const std::vector<double>& point) {
    kept.emplace(chi2(rows, point, kept.size() < kMostStarts ? kInfinity : kept.rbegin()->first), point);
    if (kept.size() > kMostStarts) kept.erase(std::prev(kept.end()));
  };
  consider(best_point(cluster));
  consider(mean_point(cluster));
  const std::size_t candidates = std::min(kStartCandidates, cluster.samples.size());
  for (std::size_t i = 0; i < candidates; ++i) {
    consider(cluster.samples[i * cluster.samples.size() / candidates].parameters);
  }
  const auto points = std::views::values(kept);
  return {points.begin(), points.end()};
}

/// One cluster may hold several local minima, so further starts are tried while that is cheap.
std::vector<double> ClassicalAnalysis::approach_minimum(const Cluster& cluster, const Rows& rows) {
  std::vector<std::vector<double>> points = best_starts(cluster, thinned(rows, kRowsToChooseStart));
  const Rows sample = thinned(rows, kRowsToApproach);
  const std::int64_t enough = rows_measured_ + kRowsForFurtherStarts;
  std::size_t best = 0;
  double least = kInfinity;
  for (std::size_t start = 0; start < points.size() && rows_measured_ < enough; ++start) {
    const LocalMinimum minimum = minimise(sample, points[start]);
    if (minimum.outcome != LocalMinimum::Outcome::Converged || minimum.chi2 >= least * (1 - 1e-6)) continue;
    if (start > 0 && !is_inside_hull(cluster, points[start])) continue;  // that may be the minimum of another cluster
    least = minimum.chi2;
    best = start;
  }
  return points[best];
}

/// Moves `point`, which has a value for every parameter, to the minimum if one is found.
LocalMinimum ClassicalAnalysis::minimise(const Rows& rows, std::vector<double>& point) {
  std::vector<double> trial = point;
  const auto set_unknowns = [&](std::span<const double> values, std::vector<double>& parameters) {
    for (std::size_t i = 0; i < values.size(); ++i) parameters[unknowns_[i]] = values[i];
  };
  const auto residuals = [&](std::span<const double> values, const ResidualSink& sink) {
    set_unknowns(values, trial);
    for (std::size_t fit = 0; fit < rows.size(); ++fit) {
      RowDistance& distance = distances_[fit];
      for (const std::uint32_t row : rows[fit]) {
        if (!distance.measure(row, trial) || !distance.differentiate()) return false;
        for (std::size_t i = 0; i < distance.components(); ++i) sink(distance.residual(i), distance.gradient(i));
      }
    }
    for (std::size_t i = 0; i < unknowns_.size(); ++i) {
      const Parameter& parameter = result_.model().parameters[unknowns_[i]];
      if (!parameter.is_measured()) continue;
      std::vector<double> gradient(unknowns_.size());
      gradient[i] = 1 / PointFormula(result_, parameter.sd, {}).value();
      sink((values[i] - PointFormula(result_, parameter.measured, {}).value()) * gradient[i], gradient);
    }
    return true;
  };
  std::vector<double> start;
  start.reserve(unknowns_.size());
  for (const std::size_t unknown : unknowns_) start.push_back(point[unknown]);
  const auto size = static_cast<std::int64_t>(count(rows));
  const auto evaluations = std::clamp<std::int64_t>(kRowsToMeasure / (size + 1), 30, 2000);
  LocalMinimum minimum = minimise_squares(residuals, start, static_cast<int>(evaluations));
  rows_measured_ += minimum.evaluations * (size + 50);
  if (minimum.outcome == LocalMinimum::Outcome::Converged) set_unknowns(minimum.point, point);
  return minimum;
}

void ClassicalAnalysis::add_least_squares(ClusterResult& cluster) {
  Rows rows = rows_not_outliers(cluster);
  std::vector<double> point = approach_minimum(*cluster.region, rows);
  excuse_chance_misses(cluster, point);
  rows = rows_not_outliers(cluster);
  const LocalMinimum minimum = minimise(rows, point);
  if (minimum.outcome != LocalMinimum::Outcome::Converged) {
    cluster.why_no_least_squares = why_not(minimum.outcome);
  } else if (breaks_a_requirement(point)) {
    cluster.why_no_least_squares = "its minimum breaks a 'require'";
  } else {
    cluster.least_squares = summarise(minimum, point, *cluster.region);
    cluster.least_squares->rows = static_cast<std::int64_t>(count(rows));
  }
}

bool ClassicalAnalysis::is_inside_hull(const Cluster& cluster, std::span<const double> point) const {
  return std::ranges::all_of(unknowns_,
                             [&](std::size_t index) { return cluster.parameters[index].hull.contains(point[index]); });
}

bool ClassicalAnalysis::breaks_a_requirement(std::span<const double> point) const {
  const Description& model = result_.model();
  const std::vector<Interval> limits = limits_of_constants(model, problem_.constants);
  return std::ranges::any_of(model.requirements, [&](const Requirement& requirement) {
    const Enclosure truth = evaluate(model.graph, requirement.written, [&](const Node& leaf) {
      if (leaf.op == Op::Parameter) return enclosure(Interval::point(point[leaf.index]));
      return enclosure(leaf.op == Op::Variable ? limits[leaf.index] : problem_.constants[leaf.index]);
    });
    return truth.empty || truth.hi == 0;
  });
}

LeastSquares ClassicalAnalysis::summarise(const LocalMinimum& minimum, std::span<const double> point,
                                          const Cluster& cluster) const {
  LeastSquares fit{{point.begin(), point.end()}, std::vector<double>(point.size())};
  fit.correlation.assign(point.size(), std::vector<double>(point.size(), kUndefined));
  for (std::size_t i = 0; i < unknowns_.size(); ++i) {
    const std::size_t parameter = unknowns_[i];
    fit.sd[parameter] = minimum.sd[i];
    for (std::size_t j = 0; j < unknowns_.size(); ++j)
      fit.correlation[parameter][unknowns_[j]] = minimum.correlation[i][j];
  }
  fit.inside_hull = is_inside_hull(cluster, point);
  fit.chi2 = minimum.chi2;
  fit.dof = minimum.residuals - std::ssize(unknowns_);
  return fit;
}

}  // namespace hullfit
