#include "runtime/analysis/quantities.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "runtime/interval/decimal.h"
#include "runtime/model/interpreter.h"
#include "runtime/statistics/row_distance.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kMostPoints = 100'000;
/// Constants known only within limits are drawn at least this many times, however few samples a cluster has.
constexpr std::size_t kLeastDraws = 4096;

/// The effort for one of `count` hulls, so that their total is bounded. After a stop the user wants no more waiting.
double share_of_effort(const Result& result, std::size_t count) {
  const double hulls_in_full = result.status == Status::Stopped ? 2 : 40;
  return result.provenance.effort * std::clamp(hulls_in_full / static_cast<double>(count), 1e-3, 1.0);
}

/// West's update, which loses no digits when the spread is tiny beside the mean.
class WeightedMoments {
 public:
  void add(double value, double weight) {
    if (!std::isfinite(value) || weight <= 0) return;
    weight_ += weight;
    const double deviation = value - mean_;
    mean_ += deviation * (weight / weight_);
    squares_ += weight * deviation * (value - mean_);
  }

  Moments moments() const {
    constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();
    return weight_ > 0 ? Moments{mean_, std::sqrt(squares_ / weight_)} : Moments{kUndefined, kUndefined};
  }

 private:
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
        interpreter_(result.model().graph, {&written, 1}),
        limits_(limits_of_constants(result.model(), result.inputs->constants)),
        values_(limits_.size()) {
    for (const int variable : variables_in(result.model().graph, {&written, 1})) {
      if (result.model().variables[variable].data < 0) drawn_.push_back(variable);
    }
    steps_ = irrational_steps(drawn_.size());
  }

  void set(int variable, double value) {
    limits_[variable] = enclose_shortest_decimal(value);
    values_[variable] = value;
  }

  Quantity summarise(double effort) {
    return {enclose_over(*result_.solution, cluster_, result_.model().graph, rewritten_, limits_, effort), moments()};
  }

  /// Limits from the cluster's hull alone, without moments.
  Quantity over_hull() const {
    const Enclosure value = evaluate(result_.model().graph, rewritten_, [&](const Node& leaf) {
      if (leaf.op == Op::Parameter) return enclosure(result_.solution->clusters[cluster_].parameters[leaf.index].hull);
      return enclosure((leaf.op == Op::Constant ? result_.inputs->constants : limits_)[leaf.index]);
    });
    return {value.empty ? Interval::nothing() : bounds(value), {std::nan(""), std::nan("")}};
  }

 private:
  Moments moments() {
    const std::vector<Sample>& samples = result_.solution->clusters[cluster_].samples;
    const std::size_t repeats = drawn_.empty() || samples.empty() ? 1 : kLeastDraws / samples.size() + 1;
    WeightedMoments sums;
    double draw = 0.5;
    for (const Sample& sample : samples) {
      for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
        draw_constants(draw++);
        sums.add(value_at(sample.parameters), sample.weight);
      }
    }
    return sums.moments();
  }

  void draw_constants(double draw) {
    for (std::size_t i = 0; i < drawn_.size(); ++i) {
      const Interval& limits = limits_[drawn_[i]];
      const double turns = draw * steps_[i];
      values_[drawn_[i]] = limits.lo + (turns - std::floor(turns)) * limits.width();
    }
  }

  double value_at(std::span<const double> parameters) {
    interpreter_.run([&](const Node& leaf) {
      if (leaf.op == Op::Parameter) return parameters[leaf.index];
      return leaf.op == Op::Variable ? values_[leaf.index] : result_.inputs->constants[leaf.index].mid();
    });
    return interpreter_[0];
  }

  const Result& result_;
  std::size_t cluster_;
  NodeId rewritten_;
  Interpreter<double> interpreter_;
  std::vector<Interval> limits_;
  std::vector<double> values_;
  std::vector<int> drawn_;
  std::vector<double> steps_;
};

/// The plan, without points, for `measured = formula`, if the first is a data variable that the second does not use.
std::optional<PredictionPlan> explicit_form(const Description& model, NodeId measured, NodeId formula) {
  const Node& side = model.graph[measured];
  if (side.op != Op::Variable || model.variables[side.index].data < 0) return {};
  PredictionPlan plan{{.name = model.variables[side.index].name}, formula};
  for (const int variable : variables_in(model.graph, {&formula, 1})) {
    if (variable == side.index) return {};
    if (model.variables[variable].data < 0) continue;
    plan.variables.push_back(variable);
    plan.prediction.inputs.push_back(model.variables[variable].name);
  }
  return plan;
}

std::vector<PredictionPlan> explicit_equations(const Description& model) {
  std::vector<PredictionPlan> plans;
  for (std::size_t fit = 0; fit < model.fits.size(); ++fit) {
    for (const Equation& equation : model.fits[fit].written) {
      std::optional<PredictionPlan> plan = explicit_form(model, equation.left, equation.right);
      if (!plan) plan = explicit_form(model, equation.right, equation.left);
      if (!plan) continue;
      plan->prediction.fit = fit;
      plans.push_back(std::move(*plan));
    }
  }
  return plans;
}

/// Gives the plan the grid of the axes that it uses. Returns false if one of its inputs has no axis.
bool span_grid(PredictionPlan& plan, std::span<const PredictionAxis> axes) {
  const std::vector<std::string>& inputs = plan.prediction.inputs;
  std::vector<std::vector<double>> points{std::vector<double>(inputs.size())};
  std::size_t supplied = 0;
  for (const PredictionAxis& axis : axes) {
    const auto input = std::ranges::find(inputs, axis.name);
    if (input == inputs.end()) continue;
    ++supplied;
    if (points.size() * axis.values.size() > kMostPoints) {
      throw InputError(fmt::format("cannot predict at more than {} points", kMostPoints));
    }
    std::vector<std::vector<double>> grid;
    for (std::vector<double>& point : points) {
      for (const double value : axis.values) {
        point[input - inputs.begin()] = value;
        grid.push_back(point);
      }
    }
    points = std::move(grid);
  }
  plan.prediction.points = std::move(points);
  return supplied == inputs.size();
}

[[noreturn]] void refuse_axis(const std::string& name, std::span<const PredictionPlan> equations) {
  std::vector<std::string> needs;
  for (const PredictionPlan& equation : equations) {
    const Prediction& prediction = equation.prediction;
    needs.push_back(prediction.inputs.empty() ? fmt::format("'{}' depends on no data variable", prediction.name)
                                              : fmt::format("'{}' needs values of {}", prediction.name,
                                                            fmt::join(prediction.inputs, " and ")));
  }
  if (needs.empty())
    needs.emplace_back("the model has no explicit equation, with a measured variable alone on one side");
  throw InputError(fmt::format("cannot predict from '{}': {}", excerpt(name), fmt::join(needs, "; ")));
}

}  // namespace

std::vector<Quantity> derive_quantities(const Result& result, std::size_t cluster) {
  std::vector<Quantity> quantities;
  const double effort = share_of_effort(result, 1 + cluster);
  quantities.reserve(result.model().derived.size());
  for (const Derived& derived : result.model().derived) {
    quantities.push_back(FormulaOverCluster(result, cluster, derived.written, derived.rewritten).summarise(effort));
  }
  return quantities;
}

std::vector<PredictionPlan> plan_predictions(const Description& model, std::span<const PredictionAxis> axes) {
  if (axes.empty()) return {};
  std::set<std::string> unused;
  for (const PredictionAxis& axis : axes) {
    if (!unused.insert(axis.name).second) {
      throw InputError(fmt::format("the values of '{}' to predict at are given twice", excerpt(axis.name)));
    }
  }
  const std::vector<PredictionPlan> equations = explicit_equations(model);
  std::vector<PredictionPlan> plans;
  for (PredictionPlan plan : equations) {
    if (plan.variables.empty() || !span_grid(plan, axes)) continue;
    for (const std::string& input : plan.prediction.inputs) unused.erase(input);
    plans.push_back(std::move(plan));
  }
  if (!unused.empty()) refuse_axis(*unused.begin(), equations);
  return plans;
}

std::vector<Prediction> predict(const Result& result, std::size_t cluster, std::span<const PredictionPlan> plans,
                                const std::function<bool()>& must_stop) {
  constexpr std::size_t kShortGrid = 256;
  std::vector<Prediction> predictions;
  for (const PredictionPlan& plan : plans) {
    Prediction& prediction = predictions.emplace_back(plan.prediction);
    const std::size_t count = prediction.points.size();
    const double effort = share_of_effort(result, count * (1 + cluster));
    prediction.values.resize(count);
    const auto summarise = [&](const tbb::blocked_range<std::size_t>& points) {
      FormulaOverCluster formula(result, cluster, plan.formula, plan.formula);
      for (std::size_t point = points.begin(); point < points.end(); ++point) {
        for (std::size_t i = 0; i < plan.variables.size(); ++i)
          formula.set(plan.variables[i], prediction.points[point][i]);
        prediction.values[point] = count > kShortGrid && must_stop() ? formula.over_hull() : formula.summarise(effort);
      }
    };
    const int threads = std::min(result.run.threads, tbb::this_task_arena::max_concurrency());
    tbb::task_arena(threads).execute([&] { tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count), summarise); });
  }
  return predictions;
}

}  // namespace hullfit
