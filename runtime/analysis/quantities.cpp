#include "runtime/analysis/quantities.h"

#include <algorithm>
#include <cmath>

#include "runtime/analysis/outliers.h"
#include "runtime/analysis/point_formula.h"
#include "runtime/interval/decimal.h"
#include "runtime/model/derivative.h"
#include "runtime/model/equation_shape.h"
#include "runtime/statistics/row_distance.h"
#include "runtime/support/threads.h"

namespace hullfit {
namespace {

/// Constants known only within limits are drawn at least this many times, however few samples a cluster has.
constexpr std::size_t kLeastDraws = 4096;

/// The effort for one of `count` hulls, so that their total is bounded. After a stop the user wants no more waiting.
double share_of_effort(const Result& result, std::size_t count) {
  const double hulls_in_full = result.status == Status::Stopped ? 2 : 40;
  return result.provenance.effort * std::clamp(hulls_in_full / static_cast<double>(count), 1e-3, 4.0);
}

/// West's update, which loses no digits when the spread is tiny beside the mean.
class WeightedMoments {
 public:
  void add(double value, double weight) {
    if (!std::isfinite(value)) return;
    span_ = hull(span_, Interval::point(value));
    if (weight <= 0) return;
    weight_ += weight;
    const double deviation = value - mean_;
    mean_ += deviation * (weight / weight_);
    squares_ += weight * deviation * (value - mean_);
  }

  Moments moments() const {
    return weight_ > 0 ? Moments{mean_, std::sqrt(squares_ / weight_)} : Moments{kUndefined, kUndefined};
  }
  Interval span() const { return span_; }

 private:
  Interval span_ = Interval::nothing();
  double weight_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// The steps of a Kronecker sequence: the roots of the primes, of which no rational combination is whole.
std::vector<double> irrational_steps(std::size_t count) {
  std::vector<int> primes;
  std::vector<double> steps;
  for (int n = 2; steps.size() < count; ++n) {
    if (std::ranges::any_of(primes, [n](int prime) { return n % prime == 0; })) continue;
    primes.push_back(n);
    steps.push_back(std::sqrt(n) - std::floor(std::sqrt(n)));
  }
  return steps;
}

/// One formula, evaluated over one cluster for any values of its data variables.
class FormulaOverCluster {
 public:
  FormulaOverCluster(const Result& result, std::size_t cluster, NodeId written, NodeId rewritten)
      : result_(result),
        cluster_(cluster),
        rewritten_(rewritten),
        at_point_(result, written, {}),
        limits_(limits_of_constants(result.model(), result.inputs->constants)) {
    for (const int variable : variables_in(result.model().graph, {&written, 1})) {
      if (result.model().variables[variable].data < 0) drawn_.push_back(variable);
    }
    steps_ = irrational_steps(drawn_.size());
    if (result.model().minimises_cost()) differentiate(written);
  }

  void set(int variable, double value) {
    limits_[variable] = enclose_shortest_decimal(value);
    at_point_.set(variable, value);
    for (PointFormula& slope : slopes_) slope.set(variable, value);
  }

  Quantity summarise(double effort) {
    const FormulaBounds found =
        enclose_over(*result_.solution, cluster_, result_.model().graph, rewritten_, limits_, effort);
    const WeightedMoments sums = over_samples();
    return {found.hull, result_.model().minimises_cost() ? estimate() : sums.moments(), found.reached, sums.span()};
  }

  /// Limits from the cluster's hull alone, without moments.
  Quantity over_hull() const {
    const Enclosure value = evaluate(result_.model().graph, rewritten_, [&](const Node& leaf) {
      if (leaf.op == Op::Parameter) return enclosure(result_.solution->clusters[cluster_].parameters[leaf.index].hull);
      return enclosure((leaf.op == Op::Constant ? result_.inputs->constants : limits_)[leaf.index]);
    });
    return {value.empty ? Interval::nothing() : bounds(value), {kUndefined, kUndefined}};
  }

 private:
  void differentiate(NodeId formula) {
    Graph graph = result_.model().graph;
    for (int index = 0; index < std::ssize(result_.model().parameters); ++index)
      slopes_.emplace_back(result_, graph, derivative(graph, formula, graph.leaf(Op::Parameter, index)),
                           std::span<const double>());
  }

  /// The value at the best point, and its standard error by the linear propagation of the parameters' covariance.
  Moments estimate() {
    const Cluster& cluster = result_.solution->clusters[cluster_];
    const std::vector<double> best = best_point(cluster);
    std::vector<std::pair<std::size_t, double>> shifts;  // of the formula, by a standard error of each parameter in it
    for (std::size_t index = 0; index < slopes_.size(); ++index) {
      slopes_[index].move_to(best);
      const double slope = slopes_[index].value();
      if (slope != 0 && !cluster.parameters[index].is_fixed)
        shifts.emplace_back(index, slope * cluster.parameters[index].moments.sd);
    }
    double unit = 0;
    for (const auto& [index, shift] : shifts) unit += std::abs(shift);
    double variance = 0;
    for (const auto& [i, first] : shifts) {
      for (const auto& [j, second] : shifts) variance += (first / unit) * (second / unit) * cluster.correlation[i][j];
    }
    // Where correlations cancel this far, their rounding errors are all that is left.
    constexpr double kLeastVariance = 1e-14;
    at_point_.move_to(best);
    return {at_point_.value(), unit == 0 ? 0 : variance > kLeastVariance ? unit * std::sqrt(variance) : kUndefined};
  }

  WeightedMoments over_samples() {
    const std::vector<Sample>& samples = result_.solution->clusters[cluster_].samples;
    const std::size_t repeats = drawn_.empty() || samples.empty() ? 1 : kLeastDraws / samples.size() + 1;
    WeightedMoments sums;
    double draw = 0.5;
    for (const Sample& sample : samples) {
      at_point_.move_to(sample.parameters);
      for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
        draw_constants(draw++);
        sums.add(at_point_.value(), sample.weight);
      }
    }
    return sums;
  }

  void draw_constants(double draw) {
    for (std::size_t i = 0; i < drawn_.size(); ++i) {
      const Interval& limits = limits_[drawn_[i]];
      const double turns = draw * steps_[i];
      at_point_.set(drawn_[i], limits.lo + (turns - std::floor(turns)) * limits.width());
    }
  }

  const Result& result_;
  std::size_t cluster_;
  NodeId rewritten_;
  PointFormula at_point_;
  std::vector<PointFormula> slopes_;  // under a cost, by each parameter
  std::vector<Interval> limits_;
  std::vector<int> drawn_;
  std::vector<double> steps_;
};

}  // namespace

std::vector<Quantity> derive_quantities(const Result& result, std::size_t cluster) {
  std::vector<Quantity> quantities;
  const double effort =
      share_of_effort(result, std::max<std::size_t>(result.model().derived.size(), 1) * (1 + cluster));
  quantities.reserve(result.model().derived.size());
  for (const Derived& derived : result.model().derived) {
    quantities.push_back(FormulaOverCluster(result, cluster, derived.written, derived.rewritten).summarise(effort));
  }
  return quantities;
}

std::vector<Prediction> predict(const Result& result, std::size_t cluster, std::span<const PredictionPlan> plans,
                                const std::function<bool()>& must_stop) {
  constexpr std::size_t kShortGrid = 256;
  constexpr std::size_t kPointsPerJob = 4;
  std::vector<Prediction> predictions;
  for (const PredictionPlan& plan : plans) {
    Prediction& prediction = predictions.emplace_back(plan.prediction);
    const std::size_t count = prediction.points.size();
    const double effort = share_of_effort(result, count * (1 + cluster));
    prediction.values.resize(count);
    const auto summarise = [&](std::size_t job) {
      FormulaOverCluster formula(result, cluster, plan.formula, plan.formula);
      for (std::size_t point = job * kPointsPerJob; point < std::min(count, (job + 1) * kPointsPerJob); ++point) {
        for (std::size_t i = 0; i < plan.variables.size(); ++i)
          formula.set(plan.variables[i], prediction.points[point][i]);
        prediction.values[point] = count > kShortGrid && must_stop() ? formula.over_hull() : formula.summarise(effort);
      }
    };
    Threads(result.run.threads).for_each((count + kPointsPerJob - 1) / kPointsPerJob, summarise);
  }
  return predictions;
}

}  // namespace hullfit
