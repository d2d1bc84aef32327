#include "runtime/search/summary/cost_profiles.h"

#include "runtime/search/cover/outline.h"
#include "runtime/search/local/cost_descent.h"

namespace hullfit {
namespace {

/// A share of Δ that no picture shows, and the steps that a point of it is worth.
constexpr double kAccuracy = 1e-3;
constexpr int kMostSteps = 30;
/// A profile goes this share of the limits' width beyond each.
constexpr double kOverhang = 0.15;

CostModel model_at_best(const Cluster& cluster, CostDescent& descent) {
  CostDescent::Start start;
  for (const ParameterSummary& parameter : cluster.parameters) start.point.push_back(parameter.best);
  return std::move(descent.minimise({&start, 1}, 0, 0).front());
}

/// Goes round a square as `turn` goes from 0 to 1.
std::array<double, 2> heading(double turn) {
  const double along = 8 * turn - 2 * std::floor(4 * turn) - 1;
  const double sign = turn < 0.5 ? 1 : -1;
  return static_cast<int>(4 * turn) % 2 == 0 ? std::array{sign, sign * along} : std::array{-sign * along, sign};
}

}  // namespace

// Each descent starts on the line from the best point through the solution that is furthest on its side.
std::vector<std::array<double, 2>> cost_profile(const Solution& solution, std::size_t cluster, std::size_t parameter,
                                                int count) {
  const Criteria& criteria = solution.paving->paving->criteria;
  const Cluster& figures = solution.clusters[cluster];
  const ParameterSummary& held = figures.parameters[parameter];
  if (!held.reached || held.is_fixed || figures.samples.empty() || count < 2) return {};
  const Interval shown = held.reached->is_point() ? held.hull : *held.reached;
  const Interval values = intersect({shown.lo - kOverhang * shown.width(), shown.hi + kOverhang * shown.width()},
                                    criteria.sure_ranges[parameter]);
  const auto [lowest, highest] = std::ranges::minmax_element(
      figures.samples, {}, [&](const Sample& sample) { return sample.parameters[parameter]; });
  std::vector<CostDescent::Start> starts;
  for (int index = 0; index < count; ++index) {
    const double value = std::min(values.lo + values.width() * index / (count - 1), values.hi);
    const Point& end = (value < held.best ? lowest : highest)->parameters;
    const double share = end[parameter] != held.best ? (value - held.best) / (end[parameter] - held.best) : 0;
    CostDescent::Start& start = starts.emplace_back(end, std::vector{static_cast<int>(parameter)});
    for (const int axis : criteria.free_axes) {
      const double best = figures.parameters[axis].best;
      start.point[axis] = std::min(std::max(best + share * (end[axis] - best), criteria.sure_ranges[axis].lo),
                                   criteria.sure_ranges[axis].hi);
    }
    start.point[parameter] = value;
  }
  InclusionTest inclusion(criteria);
  CostDescent descent(inclusion);
  std::vector<std::array<double, 2>> profile;
  for (std::size_t first = 0; first < starts.size(); first += kLanes) {
    const auto group = std::span(starts).subspan(first, std::min<std::size_t>(kLanes, starts.size() - first));
    for (const CostModel& end : descent.minimise(group, kAccuracy, kMostSteps)) {
      if (end.is_feasible()) profile.push_back({end.point[parameter], end.cost.lo / solution.scale / solution.scale});
    }
  }
  return profile;
}

// The headings are even in the coordinates in which the standard errors make a circle.
std::vector<std::array<double, 2>> cost_contour(const Solution& solution, std::size_t cluster, std::size_t first,
                                                std::size_t second, int count) {
  const Paving& paving = *solution.paving->paving;
  const Cluster& figures = solution.clusters[cluster];
  const ParameterSummary& x = figures.parameters[first];
  const ParameterSummary& y = figures.parameters[second];
  if (!x.reached || x.is_fixed || y.is_fixed) return {};
  InclusionTest inclusion(paving.criteria);
  CostDescent descent(inclusion);
  const CostModel bottom = model_at_best(figures, descent);
  if (!bottom.is_feasible()) return {};
  const double correlation = std::isnan(figures.correlation[first][second]) ? 0 : figures.correlation[first][second];
  const double across = std::sqrt(std::max(1 - correlation * correlation, 1e-12));
  const double x_unit = x.moments.sd > 0 ? x.moments.sd : scale_of(*x.reached);
  const double y_unit = y.moments.sd > 0 ? y.moments.sd : scale_of(*y.reached);

  std::vector<CostDescent::Climb> climbs(count, {bottom, Point(bottom.point.size())});
  for (int index = 0; index < count; ++index) {
    const auto [u, v] = heading((index + 0.5) / count);
    climbs[index].direction[first] = (u - v * correlation / across) / x_unit;
    climbs[index].direction[second] = v / across / y_unit;
  }
  std::vector<std::array<double, 2>> corners;
  for (int index = 0; index < count; index += kLanes)
    descent.climb(std::span(climbs).subspan(index, std::min(kLanes, count - index)), bottom, paving.level().ceiling());
  corners.reserve(count);
  for (const CostDescent::Climb& climb : climbs)
    corners.push_back({climb.model.point[first], climb.model.point[second]});
  return corners;
}

}  // namespace hullfit
