#include "runtime/search/local/cost_descent.h"

#include <numeric>
#include <utility>

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

/// Marquardt's first damping, and that at which a descent is taken to be stuck.
constexpr double kFirstDamping = 1e-3;
constexpr double kMostDamping = 1e8;
/// A nonlinear parameter whose range has one sign changes by this factor at most in a step.
constexpr double kLongestStride = 4;
/// Each return to a curved constraint squares the distance from it.
constexpr int kMostRestorations = 4;
/// A descent also ends after this many steps whose gains are lost in rounding, and get no smaller.
constexpr int kMostIdleSteps = 2;

/// A climb aims this share of Δ below the ceiling, and takes any point that is a quarter as far below it.
constexpr double kClimbMargin = 0.002;
/// It ends when a step would add less than this share to the way that it has come.
constexpr double kClimbAccuracy = 0.002;
/// A climb that falls short costs only time: the search then finds the points beyond it.
constexpr int kMostClimbSteps = 40;
constexpr int kStepsAcrossProfile = 12;

double dot(const Point& a, const Point& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

}  // namespace

/// Levenberg and Marquardt's method, with Nielsen's rule for the damping. Linear parameters are not damped, and before
/// a step is refused they are fitted anew at its end, as in variable projection.
struct CostDescent::Walk {
  enum class Next : std::uint8_t { Start, FirstFit, Step, Refit };

  CostModel here;
  CostModel trial;
  std::vector<int> held;
  Next next = Next::Start;
  Point norms;  // the largest that each column has had
  double damping = kFirstDamping;
  double growth = 2;
  double pull = 1;  // how much less curved the cost is than its model
  double gain = kInfinity;
  double least_gain = kInfinity;
  double rise = 0;  // the quadratic part of the step's change
  int idle_steps = 0;
};

Box CostDescent::bounds_around(const Point& point, std::span<const int> held) const {
  Box bounds(point.size());
  for (const int axis : criteria_.used_axes) {
    Interval range = criteria_.sure_ranges[axis];
    if (!criteria_.is_linear(axis) && !range.contains(0))
      range = intersect(
          range, hull(Interval::point(point[axis] / kLongestStride), Interval::point(point[axis] * kLongestStride)));
    bounds[axis] = {std::min(range.lo - point[axis], 0.0), std::max(range.hi - point[axis], 0.0)};
  }
  for (const int axis : held) bounds[axis] = {};
  return bounds;
}

Point CostDescent::ridge_of(const CostModel& model) const {
  const double size = 1e-7 * sqrt(criteria_.delta_at(model.cost.lo));
  Point ridge;
  ridge.reserve(criteria_.dimension());
  for (int axis = 0; axis < criteria_.dimension(); ++axis)
    ridge.push_back(std::max(
        {1e-14 * model.quadratic.column_norm(axis), std::min(size / scale_of(criteria_.ranges[axis]), 1e140), 1e-140}));
  return ridge;
}

Point CostDescent::moved(const Point& point, const Point& step, double length) const {
  Point trial = point;
  for (const int axis : criteria_.used_axes) {
    const Interval& range = criteria_.sure_ranges[axis];
    trial[axis] = lesser(greater(point[axis] + length * step[axis], range.lo), range.hi);
  }
  return trial;
}

bool CostDescent::propose(Walk& walk, double accuracy) {
  using Next = Walk::Next;
  if (walk.next == Next::Start || walk.next == Next::Refit) return true;
  const CostModel& here = walk.here;
  if (!here.is_usable() || walk.damping > kMostDamping || walk.idle_steps > kMostIdleSteps) return false;
  Point damping = ridge_of(here);
  Box bounds = bounds_around(here.point, walk.held);
  for (const int axis : criteria_.used_axes) {
    walk.norms[axis] = std::max(0.5 * walk.norms[axis], here.quadratic.column_norm(axis));
    if (!criteria_.is_linear(axis) && walk.next == Next::FirstFit) bounds[axis] = {};
    if (!criteria_.is_linear(axis) || (walk.damping > 1 && walk.next == Next::Step))
      damping[axis] += sqrt(walk.damping) * walk.norms[axis];
  }
  const Point step = ConstrainedStep(here, bounds, damping, walk.pull).step();
  work_.cost += 600 + step.size() * step.size() * (step.size() + 20);
  const double slope = 2 * dot(here.quadratic.gradient, step);
  walk.rise = here.quadratic.value(step) - slope;
  walk.gain = -slope - walk.rise / walk.pull;
  walk.trial.point = moved(here.point, step, 1);
  if (walk.next == Next::FirstFit || here.violation > 0) return std::isfinite(walk.gain);
  // Damping can make a step small long before the end.
  const bool is_small = !(walk.gain > accuracy * criteria_.delta_at(here.cost.lo));
  if (is_small && walk.growth == 2 && walk.damping > 1e-20) {
    walk.damping *= 1e-3;
    return propose(walk, accuracy);
  }
  return !is_small && walk.trial.point != here.point;
}

void CostDescent::take_or_refuse(Walk& walk) {
  using Next = Walk::Next;
  const CostModel& here = walk.here;
  CostModel& trial = walk.trial;
  const Next taken = std::exchange(walk.next, Next::Step);
  const bool has_linear = criteria_.curved_axes.size() < trial.point.size();
  if (taken == Next::Start) {
    std::swap(walk.here, trial);
    if (has_linear && walk.held.empty()) walk.next = Next::FirstFit;
    return;
  }
  const double rounding = here.cost.is_finite() ? here.cost.width() : 0;
  const double gain = here.cost.lo - trial.cost.lo;
  const bool stays_proved = trial.cost.is_finite() || !here.cost.is_finite();
  const bool is_better =
      here.violation > 0 ? trial.violation < here.violation : trial.violation == 0 && gain > -rounding;
  if (trial.is_usable() && stays_proved && is_better) {
    if (taken != Next::FirstFit && here.violation == 0) {
      const bool is_measurable = walk.gain > 4 * rounding;
      const double ratio = is_measurable ? gain / walk.gain : 1;
      const double excess = 2 * ratio - 1;
      walk.damping *= std::max(0.1, 1 - excess * excess * excess);
      walk.growth = 2;
      // The parabola through the step shows the true curvature along it.
      const double curvature = 1 / walk.pull + (walk.gain - gain) / walk.rise;
      if (is_measurable && !criteria_.is_least_squares && curvature > 0)
        walk.pull = std::clamp(1 / curvature, 0.25, 100.0);
      if (!is_measurable && walk.gain > 0.9 * walk.least_gain) ++walk.idle_steps;
      if (!is_measurable) walk.least_gain = std::min(walk.least_gain, walk.gain);
    }
    std::swap(walk.here, trial);
    return;
  }
  if (taken == Next::FirstFit) return;
  if (taken == Next::Step && has_linear && trial.is_feasible()) {
    Box bounds = bounds_around(trial.point, walk.held);
    for (const int axis : criteria_.curved_axes) bounds[axis] = {};
    const Point step = ConstrainedStep(trial, bounds, ridge_of(trial)).step();
    if (trial.cost.lo + trial.quadratic.value(step) < here.cost.lo) {
      trial.point = moved(trial.point, step, 1);
      walk.next = Next::Refit;
      return;
    }
  }
  walk.damping = std::max(walk.damping * walk.growth * 2, 1e-12);
  walk.growth *= 2;
  walk.pull = std::min(walk.pull, 1.0);
}

// A step along a curved constraint leaves it. The way back is the one that the cost minds least.
void CostDescent::restore_constraints(std::vector<Walk*> walks) {
  for (int round = 0; !walks.empty(); ++round) {
    std::vector<CostModel*> trials;
    trials.reserve(walks.size());
    for (Walk* walk : walks) trials.push_back(&walk->trial);
    modeller_.find_constraints(trials);
    std::erase_if(walks, [&](const Walk* walk) {
      return walk->trial.violation == 0 || walk->next == Walk::Next::Start || round == kMostRestorations;
    });
    for (Walk* walk : walks) {
      CostModel& trial = walk->trial;
      trial.quadratic = walk->here.quadratic;
      Point damping = ridge_of(walk->here);
      for (const int axis : criteria_.used_axes) damping[axis] += 1e-3 * trial.quadratic.column_norm(axis);
      trial.point =
          moved(trial.point, ConstrainedStep(trial, bounds_around(trial.point, walk->held), damping, 0).step(), 1);
    }
  }
}

std::vector<CostModel> CostDescent::minimise(std::span<const Start> starts, double accuracy, int most_steps) {
  std::vector<Walk> walks;
  walks.reserve(starts.size());
  for (const auto& [point, held] : starts)
    walks.push_back({.trial = {.point = point}, .held = held, .norms = Point(point.size())});
  std::vector<Walk*> active;
  active.reserve(walks.size());
  for (Walk& walk : walks) active.push_back(&walk);
  for (int steps = 0; steps <= most_steps; ++steps) {
    std::erase_if(active, [&](Walk* walk) { return !propose(*walk, accuracy); });
    if (active.empty()) break;
    restore_constraints(active);
    std::vector<CostModel*> trials;
    trials.reserve(active.size());
    for (Walk* walk : active) trials.push_back(&walk->trial);
    modeller_.find_cost(trials);
    for (Walk* walk : active) take_or_refuse(*walk);
    if (is_out_of_time()) break;
  }
  std::vector<CostModel> ends;
  ends.reserve(walks.size());
  for (Walk& walk : walks) ends.push_back(std::move(walk.here));
  return ends;
}

// The model says where the edge is. The parameters of the direction are held there while the others are fitted, and if
// that costs too much the step is shortened: the root of the cost's rise is nearly linear along a profile.
void CostDescent::climb(std::span<Climb> climbs, const CostModel& bottom, double ceiling) {
  struct Progress {
    Climb* climb;
    double reach = kInfinity;
    double advance = 0;
  };
  const double margin = kClimbMargin * criteria_.delta_at(bottom.cost.hi);
  const auto root_of = [&](double cost) { return sqrt(std::max(cost - bottom.cost.hi, 0.0)); };
  std::vector<Progress> active;
  active.reserve(climbs.size());
  for (Climb& climb : climbs) active.push_back({&climb});
  for (int steps = 0; steps < kMostClimbSteps && !is_out_of_time(); ++steps) {
    std::vector<Start> starts;
    std::erase_if(active, [&](Progress& progress) {
      const auto& [model, direction] = *progress.climb;
      if (!model.is_feasible()) return true;
      ConstrainedStep lead(model, bounds_around(model.point, {}), ridge_of(model));
      lead.tilt(direction, ceiling - margin - model.cost.hi);
      const Point step = lead.step();
      const double way = std::max(dot(direction, model.point) - dot(direction, bottom.point), 0.0);
      progress.advance = std::min(dot(direction, step), progress.reach);
      if (!(progress.advance > kClimbAccuracy * way)) return true;
      Start& start = starts.emplace_back(moved(model.point, step, progress.advance / dot(direction, step)));
      std::ranges::copy_if(criteria_.used_axes, std::back_inserter(start.held),
                           [&](int axis) { return direction[axis] != 0; });
      return false;
    });
    if (active.empty()) return;
    std::vector<CostModel> ends = minimise(starts, kClimbMargin / 2, kStepsAcrossProfile);
    for (std::size_t k = 0; k < active.size(); ++k) {
      CostModel& model = active[k].climb->model;
      if (ends[k].is_feasible() && ends[k].cost.hi <= ceiling - margin / 4) {
        model = std::move(ends[k]);
        active[k].reach = 3 * active[k].advance;
      } else {
        const double share =
            (root_of(ceiling - margin) - root_of(model.cost.hi)) / (root_of(ends[k].cost.hi) - root_of(model.cost.hi));
        active[k].reach = active[k].advance * (ends[k].is_feasible() && share < 1 ? std::max(share, 0.25) : 0.4);
      }
    }
  }
}

}  // namespace hullfit
