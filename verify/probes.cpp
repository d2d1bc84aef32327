#include "verify/probes.h"

#include <algorithm>
#include <cmath>

#include "runtime/search/search.h"

namespace hullfit::audit {
namespace {

void offer(const Spot& spot, Extremes& extremes) {
  if (extremes.empty()) extremes.assign(2 * spot.size(), spot);
  for (std::size_t axis = 0; axis < spot.size(); ++axis) {
    if (spot[axis].mid() < extremes[2 * axis][axis].mid()) extremes[2 * axis] = spot;
    if (spot[axis].mid() > extremes[2 * axis + 1][axis].mid()) extremes[2 * axis + 1] = spot;
  }
}

/// The corner of the cell that is furthest along an axis, drawn in a little so that rounding leaves it inside.
/// None if that part of a slanted cell is cut off.
std::optional<Spot> corner_of(const PavingBox& box, std::size_t axis, double direction) {
  const std::size_t size = box.limits.size();
  Spot corner;
  for (std::size_t row = 0; row < size; ++row) {
    double value = box.centre[row];
    for (std::size_t column = 0; column < size; ++column) {
      const double lean = box.edges[axis * size + column];
      if (lean != 0) value += std::copysign(1 - 1e-9, direction * lean) * box.edges[row * size + column];
    }
    if (!box.limits[row].contains(value)) return std::nullopt;
    corner.push_back(Interval::point(value));
  }
  return corner;
}

}  // namespace

std::vector<Extremes> extremes_of(const Solution& solution) {
  std::vector<Extremes> all(solution.clusters.size());
  for (std::size_t cluster = 0; cluster < all.size(); ++cluster) {
    for (const Spot& spot : solution.clusters[cluster].proved_boxes) offer(spot, all[cluster]);
  }
  if (all.empty()) return all;
  for_each_box(solution, [&](const PavingBox& box) {
    Extremes& extremes = all[box.cluster];
    for (std::size_t end = 0; box.inner && end < 2 * box.limits.size(); ++end) {
      const std::size_t axis = end / 2;
      const double direction = end % 2 == 0 ? -1 : 1;
      const double limit = end % 2 == 0 ? box.limits[axis].lo : box.limits[axis].hi;
      if (!extremes.empty() && direction * (limit - extremes[end][axis].mid()) <= 0) continue;
      if (const std::optional<Spot> corner = corner_of(box, axis, direction)) offer(*corner, extremes);
    }
  });
  return all;
}

bool may_hold(const StatedCluster& cluster, const Spot& spot) {
  return std::ranges::equal(cluster.hull, spot, [](const Interval& a, const Interval& b) { return a.touches(b); });
}

Spot Probes::at(std::span<const double> point) const {
  Spot spot;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const Range& range = ranges_[axis];
    const bool is_usable = !range.is_thin() && !std::isnan(point[axis]);
    spot.push_back(is_usable ? Interval::point(std::clamp(point[axis], range.lower.hi, range.upper.lo))
                             : range.member());
  }
  return spot;
}

Spot Probes::along(std::span<const double> origin, const Spot& through, std::size_t axis, double value) const {
  const double stretch = (value - origin[axis]) / (through[axis].mid() - origin[axis]);
  std::vector<double> point(origin.begin(), origin.end());
  for (std::size_t i = 0; i < point.size() && std::isfinite(stretch); ++i)
    point[i] += stretch * (through[i].mid() - origin[i]);
  point[axis] = value;
  return at(point);
}

template <class Draw>
std::vector<Spot> Probes::outside_limits(std::size_t count, const Draw& draw) {
  constexpr std::size_t kDrawsPerPoint = 4;
  std::vector<Spot> spots;
  for (std::size_t turn = 0; turn < kDrawsPerPoint * count && spots.size() < count && !ranges_.empty(); ++turn) {
    Spot spot = draw(turn);
    const auto holds_it = [&](const StatedCluster& cluster) { return may_hold(cluster, spot); };
    if (std::ranges::none_of(claims_.clusters, holds_it)) spots.push_back(std::move(spot));
  }
  return spots;
}

std::vector<Spot> Probes::just_outside(const std::vector<Spot>& solutions, std::size_t count) {
  if (claims_.clusters.empty()) return {};
  return outside_limits(count, [&](std::size_t turn) {
    const std::size_t ends = 2 * ranges_.size();
    const StatedCluster& cluster = claims_.clusters[turn / ends % claims_.clusters.size()];
    const std::size_t axis = turn % ends / 2;
    const double direction = turn % 2 == 0 ? -1 : 1;
    const Interval& limits = cluster.hull[axis];
    const double end = direction < 0 ? limits.lo : limits.hi;
    const double beyond =
        std::nextafter(end + direction * limits.width() * std::pow(1e-6, random_.uniform()), direction * kInfinity);

    std::vector<double> origin = cluster.best;
    for (std::size_t i = origin.size(); i < ranges_.size(); ++i) origin.push_back(cluster.hull[i].mid());
    // The furthest of the solutions that are drawn: at times one of a few, and at times nearly that of all.
    Spot through = at(origin);
    for (double left = std::pow(static_cast<double>(solutions.size()), random_.uniform());
         left >= 1 && !solutions.empty(); --left) {
      const Spot& drawn = solutions[random_.below(solutions.size())];
      if (may_hold(cluster, drawn) && direction * (drawn[axis].mid() - through[axis].mid()) > 0) through = drawn;
    }
    return along(origin, through, axis, beyond);
  });
}

double Probes::anywhere_in(const Interval& range) {
  const double share = random_.uniform();
  const double even = (1 - share) * range.lo + share * range.hi;
  if (random_.below(2) == 0) return even;
  const double largest = even < 0 ? range.lo : range.hi;
  const double smallest = range.contains(0.0) ? 1e-6 * largest : even < 0 ? range.hi : range.lo;
  return largest * std::pow(smallest / largest, random_.uniform());
}

std::vector<Spot> Probes::within(std::span<const Interval> box, std::size_t count) {
  std::vector<Spot> spots;
  for (std::size_t index = 0; index < count; ++index) {
    Point point = random_.point_in(box);
    for (std::size_t axis = 0; axis < box.size(); ++axis) {
      if (random_.below(2) < index % 3) point[axis] = random_.below(2) == 0 ? box[axis].lo : box[axis].hi;
    }
    spots.push_back(at(point));
  }
  return spots;
}

std::vector<Spot> Probes::across_ranges(std::size_t count) {
  return outside_limits(count, [&](std::size_t /*turn*/) {
    std::vector<double> point(ranges_.size());
    std::ranges::transform(ranges_, point.begin(), [&](const Range& range) { return anywhere_in(range.outer()); });
    return at(point);
  });
}

}  // namespace hullfit::audit
