#include "runtime/analysis/minimum.h"

#include <algorithm>
#include <utility>

#include "runtime/model/constants.h"
#include "runtime/model/cost_formulas.h"
#include "runtime/model/interpreter.h"

namespace hullfit {
namespace {

constexpr double kDefaultConfidence = 0.95;
constexpr double kProvedShare = 0.01;  ///< Of Δ.
/// The deviance follows χ² only if most counts are at least this.
constexpr double kLargeCount = 5;

/// The scale has settled when a refit changes it by less than the first share, and a whole search by less than the
/// second.
constexpr double kSettled = 1e-7;
constexpr double kConfirmed = 1e-4;
constexpr int kMostRefits = 60;
constexpr int kMostSearches = 4;
/// Trimming ends when it gains less than this share.
constexpr double kTrimmingGain = 0.02;
/// The trimmed fit hugs its rows. Starting this much too wide lets the other good rows back in.
constexpr double kGenerousStart = 1.2;
/// The scale first settles under a clip this tight. One near outlier would widen a looser clip enough to let in the
/// next.
constexpr double kCoreClip = 2.5;

std::int64_t free_parameters(const Result& result) {
  std::int64_t count = 0;
  for (std::size_t index = 0; index < result.model().parameters.size(); ++index) {
    const Parameter& parameter = result.model().parameters[index];
    const auto end = [&](NodeId formula) {
      return evaluate_constant(result.model(), formula, result.inputs->constants, parameter.place, parameter.name);
    };
    if (!parameter.is_measured() && end(parameter.lo).hi < end(parameter.hi).lo) ++count;
  }
  return count;
}

/// The rows that count at a cluster's best point; without a cluster, all.
struct Inliers {
  std::int64_t equations = 0;
  double cost = 0;

  Inliers(const Result& result, const Cluster* cluster) {
    for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
      for (std::size_t row = 0; row < result.data_of(fit).size(); ++row) {
        if (cluster != nullptr && cluster->rows[fit][row] == RowState::Never) continue;
        equations += std::ssize(result.model().fits[fit].written);
        if (cluster != nullptr) cost += cluster->residuals[fit][row] * cluster->residuals[fit][row];
      }
    }
  }
};

const Cluster* best_of(const Solution& solution) {
  return !solution.clusters.empty() && solution.clusters.front().confirmed ? &solution.clusters.front() : nullptr;
}

/// Finds the unknown scale where the best point depends on it: with a clip, or with measured constants.
///
/// Under a clip it starts from the best half of the rows, by Rousseeuw and Van Driessen's concentration steps for least
/// trimmed squares. Then the best point and the scale of the rows within the clip are found in turn.
class ScaleFinder {
 public:
  ScaleFinder(Problem& problem, const Result& result, Searcher& searcher, Minimum& minimum)
      : problem_(problem),
        result_(result),
        searcher_(searcher),
        minimum_(minimum),
        parameters_(free_parameters(result)) {
    for (const Fit& fit : result.model().fits) clip_ = std::min(clip_, fit.options.clip.value_or(kInfinity));
  }

  Solution search() {
    Solution solution = plain_fit();
    for (int searches = 1; best_of(solution) != nullptr; ++searches) {
      if (clip_ < kInfinity) solution = trim(std::move(solution));
      settle(std::move(solution));
      solution = searcher_.search(problem_);
      if (searches == kMostSearches || searcher_.must_stop() || best_of(solution) == nullptr ||
          std::abs(scale_by(solution, clip_) / solution.scale - 1) < kConfirmed)
        return solution;
    }
    problem_.cost.degrees_of_freedom = 0;
    return searcher_.search(problem_);
  }

 private:
  Solution plain_fit() {
    Problem plain = problem_;
    plain.within = result_.inputs->ranges;
    for (std::size_t index = 0; index < plain.within.size(); ++index) {
      const double middle = plain.within[index].mid();
      const double play = 1e-6 * plain.within[index].width();
      if (result_.model().parameters[index].is_measured()) plain.within[index] = {middle - play, middle + play};
    }
    Solution solution = searcher_.look(plain, Goal::BestPoint);
    if (best_of(solution) != nullptr) return solution;
    // Some rows are undefined everywhere, which only a clip forgives.
    plain.cost.degrees_of_freedom = 0;
    return searcher_.look(plain, Goal::BestPoint);
  }

  /// The search from the solution's best point with another scale, or the solution itself if that finds nothing.
  Solution refit(Solution solution, double scale, Goal goal) {
    problem_.cost.degrees_of_freedom = 0;
    problem_.cost.scale = std::max(scale, 1e-140);
    problem_.cost.start.clear();
    for (const ParameterSummary& parameter : best_of(solution)->parameters)
      problem_.cost.start.push_back(parameter.best);
    Solution next = searcher_.look(problem_, goal);
    return best_of(next) != nullptr ? std::move(next) : std::move(solution);
  }

  /// The size, in the bars as given, under which just over half of the residuals lie; and that share of them.
  std::pair<double, double> middle_residual(const Solution& solution) const {
    std::vector<double> sizes;
    for (std::size_t fit = 0; fit < result_.fits.size(); ++fit) {
      const double equations = static_cast<double>(result_.model().fits[fit].written.size());
      for (const double residual : best_of(solution)->residuals[fit])
        sizes.push_back(remoteness(residual) / std::sqrt(equations));
    }
    const std::size_t kept = std::min((sizes.size() + parameters_ + 1) / 2 + 1, sizes.size());
    std::ranges::nth_element(sizes, sizes.begin() + static_cast<std::ptrdiff_t>(kept - 1));
    const double size = std::isfinite(sizes[kept - 1]) ? sizes[kept - 1] : 1;
    return {size * solution.scale, static_cast<double>(kept) / static_cast<double>(sizes.size() + 1)};
  }

  Solution trim(Solution solution) {
    double size = middle_residual(solution).first;
    Goal goal = Goal::NearestMinimum;
    for (int refits = 0; refits < kMostRefits && !searcher_.must_stop(); ++refits) {
      solution = refit(std::move(solution), 1.001 * size / clip_, goal);
      const double before = std::exchange(size, std::min(size, middle_residual(solution).first));
      const bool has_gained = size < (1 - kTrimmingGain) * before;
      if (!has_gained && goal == Goal::BestPoint) break;
      goal = has_gained ? Goal::NearestMinimum : Goal::BestPoint;
    }
    const auto [middle, share] = middle_residual(solution);
    const double rows = static_cast<double>(Inliers(result_, nullptr).equations);
    const double small_sample = 1 + 5 / (rows - static_cast<double>(parameters_));  // Rousseeuw and Leroy's factor
    const double scale = kGenerousStart * small_sample * middle / std::sqrt(chi_squared_quantile(share, 1));
    const double core = std::min(kCoreClip, clip_);
    solution = iterate(refit(std::move(solution), scale * core / clip_, Goal::NearestMinimum), core, kTrimmingGain);
    const double core_scale = scale_by(solution, core);
    return refit(std::move(solution), core_scale, Goal::NearestMinimum);
  }

  std::int64_t degrees_of_freedom(const Solution& solution) const {
    return std::max<std::int64_t>(Inliers(result_, best_of(solution)).equations - parameters_, 1);
  }

  /// Clipping takes the tails off normal noise too, which is made up for.
  double scale_by(const Solution& solution, double clip) const {
    const double kept_variance =
        clip < kInfinity ? (1 - chi_squared_tail(clip * clip, 3)) / (1 - chi_squared_tail(clip * clip, 1)) : 1;
    const double cost = Inliers(result_, best_of(solution)).cost;
    return solution.scale * std::sqrt(cost / kept_variance / static_cast<double>(degrees_of_freedom(solution)));
  }

  /// Finds the scale and the best point in turn. A tighter clip than the model's is had by a smaller scale.
  Solution iterate(Solution solution, double clip, double accuracy) {
    for (int refits = 0; refits < kMostRefits; ++refits) {
      const double scale = scale_by(solution, clip);
      solution = refit(std::move(solution), clip < clip_ ? scale * clip / clip_ : scale, Goal::NearestMinimum);
      if (searcher_.must_stop() || std::abs(scale_by(solution, clip) - scale) <= accuracy * scale) break;
    }
    return solution;
  }

  void settle(Solution solution) {
    solution = iterate(std::move(solution), clip_, kSettled);
    const std::int64_t dimensions = minimum_.is_joint ? std::max<std::int64_t>(parameters_, 1) : 1;
    problem_.cost.delta = minimum_.delta =
        scaled_f_quantile(minimum_.confidence, dimensions, degrees_of_freedom(solution));
  }

  Problem& problem_;
  const Result& result_;
  Searcher& searcher_;
  Minimum& minimum_;
  std::int64_t parameters_;
  double clip_ = kInfinity;  // the tightest
};

bool has_mostly_large_counts(const Result& result, std::size_t fit) {
  const Description& model = result.model();
  return std::ranges::all_of(model.fits[fit].written, [&](const Equation& equation) {
    const std::vector<Interval>& counts = result.data_of(fit).variables[model.graph[equation.left].index].value;
    return 2 * std::ranges::count_if(counts, [](const Interval& count) { return count.hi >= kLargeCount; }) >=
           std::ssize(counts);
  });
}

/// The cost without the clipped rows follows χ², unless it has been used to find the scale.
std::optional<double> p_value_of(const Result& result, const Cluster& best, const Minimum& minimum) {
  if (minimum.scale || !minimum.dof || *minimum.dof < 1) return std::nullopt;
  double cost = Inliers(result, &best).cost;
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    if (result.model().fits[fit].options.method == Method::Poisson && !has_mostly_large_counts(result, fit))
      return std::nullopt;
  }
  for (std::size_t index = 0; index < best.parameters.size(); ++index) {
    const Parameter& parameter = result.model().parameters[index];
    if (!parameter.is_measured() || best.parameters[index].is_fixed) continue;
    const auto value = [&](NodeId formula) {
      return evaluate_constant(result.model(), formula, result.inputs->constants, parameter.place, parameter.name)
          .mid();
    };
    const double z = (best.parameters[index].best - value(parameter.measured)) / value(parameter.sd);
    cost += z * z;
  }
  return std::isnan(cost) ? std::nullopt : std::optional(chi_squared_tail(cost, *minimum.dof));
}

bool is_confidence_exact(const Result& result, const Cluster& best, bool depends_on_scale) {
  const Description& model = result.model();
  const std::vector<bool> is_linear = linear_parameters(model);
  for (std::size_t index = 0; index < best.parameters.size(); ++index) {
    const ParameterSummary& parameter = best.parameters[index];
    if (!parameter.is_fixed && (!is_linear[index] || parameter.touches_lower || parameter.touches_upper)) return false;
  }
  const auto is_plain = [](const Fit& fit) { return fit.options.method == Method::LeastSquares && !fit.options.clip; };
  const auto is_idle = [&](const Requirement& requirement) {
    const Enclosure truth = evaluate(model.graph, requirement.written, [&](const Node& leaf) {
      if (leaf.op == Op::Variable) return enclosure(Interval::entire());
      return enclosure(leaf.op == Op::Parameter ? best.parameters[leaf.index].hull
                                                : result.inputs->constants[leaf.index]);
    });
    return !truth.partial && truth.lo > 0;
  };
  return !depends_on_scale && std::ranges::all_of(model.fits, is_plain) &&
         std::ranges::all_of(model.requirements, is_idle);
}

}  // namespace

Solution search_least_cost(Problem& problem, Result& result, Searcher& searcher) {
  const Description& model = result.model();
  const FitOptions& options = model.fits.front().options;
  Minimum minimum{.confidence = options.confidence.value_or(kDefaultConfidence), .is_joint = options.has_joint_limits};
  const std::int64_t parameters = free_parameters(result);
  const std::int64_t equations = Inliers(result, nullptr).equations;
  const std::int64_t dimensions = minimum.is_joint ? std::max<std::int64_t>(parameters, 1) : 1;
  if (options.is_scale_unknown && equations <= parameters) {
    throw InputError(model.fits.front().place.text() + ": error: the size of the errors is unknown, and " +
                     std::to_string(equations) + " measured values are too few to find it as well as " +
                     std::to_string(parameters) +
                     " parameters; give error bars with '+-', more rows, or fewer parameters");
  }
  minimum.delta = options.is_scale_unknown ? scaled_f_quantile(minimum.confidence, dimensions, equations - parameters)
                                           : chi_squared_quantile(minimum.confidence, dimensions);
  problem.cost = {.delta = minimum.delta, .degrees_of_freedom = options.is_scale_unknown ? equations - parameters : 0};
  const bool depends_on_scale =
      options.is_scale_unknown &&
      (std::ranges::any_of(model.parameters, &Parameter::is_measured) ||
       std::ranges::any_of(model.fits, [](const Fit& fit) { return fit.options.clip.has_value(); }));
  Solution solution =
      depends_on_scale ? ScaleFinder(problem, result, searcher, minimum).search() : searcher.search(problem);

  const Cluster* best = best_of(solution);
  minimum.cost = {kInfinity, best != nullptr ? best->cost.hi : kInfinity};
  for (const Cluster& cluster : solution.clusters) minimum.cost.lo = std::min(minimum.cost.lo, cluster.cost.lo);
  minimum.is_proved = best != nullptr && minimum.cost.width() <= kProvedShare * minimum.delta;
  if (options.is_scale_unknown) minimum.scale = solution.scale;
  if (std::ranges::none_of(model.fits, [](const Fit& fit) { return fit.options.method == Method::Likelihood; }))
    minimum.dof = Inliers(result, best).equations - parameters;
  if (best != nullptr) {
    minimum.p_value = p_value_of(result, *best, minimum);
    minimum.is_confidence_exact = is_confidence_exact(result, *best, depends_on_scale);
    // The scale makes the squares add up to the degrees of freedom, unless it is their rounding errors that set it.
    minimum.are_data_exact = options.is_scale_unknown && solution.hidden_cost > 0 &&
                             2 * Inliers(result, best).cost < static_cast<double>(minimum.dof.value_or(0));
  }
  result.minimum = minimum;
  return solution;
}

}  // namespace hullfit
