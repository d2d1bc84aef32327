#include "runtime/search/cutting/demand.h"

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

inline LaneMask mask_of(const Lanes& flags) {
  std::int64_t mask = 0;
#pragma GCC unroll 1
  for (std::int64_t lane = 0; lane < kLanes; ++lane) mask |= flags[lane] > 0 ? std::int64_t{1} << lane : 0;
  return static_cast<LaneMask>(mask);
}

/// The cells that are longer than `limits` on an axis that can be cut. No limits count as zero.
HULLFIT_VECTORISED LaneMask longer_than(const Lanes* bounds, const std::vector<double>& limits,
                                        const std::vector<int>& axes) {
  Lanes excess{};
  for (const int axis : axes) {
    const double limit = limits.empty() ? 0 : limits[axis];
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double lo = bounds[2 * axis][lane];
      const double hi = bounds[2 * axis + 1][lane];
      const double atom = 0x1p-51 * greater(hi, -lo) + kShortestEdge;
      excess[lane] = greater(0.5 * hi - 0.5 * lo - greater(limit, atom), excess[lane]);
    }
  }
  return mask_of(excess);
}

HULLFIT_VECTORISED LaneMask outside(const Lanes* bounds, const Box& target, const std::vector<int>& axes) {
  Lanes excess{};
  for (const int axis : axes) {
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double beyond =
          greater(target[axis].lo - bounds[2 * axis][lane], bounds[2 * axis + 1][lane] - target[axis].hi);
      excess[lane] = greater(beyond, excess[lane]);
    }
  }
  return mask_of(excess);
}

}  // namespace

HULLFIT_VECTORISED Lanes volume_shares(const Cells& cells, BoxView extent, const std::vector<int>& free_axes) {
  Lanes shares;
  std::fill_n(shares.values, kLanes, 1.0);
  const Lanes* bounds = cells.coordinates();
  for (const int axis : free_axes) {
    if (half_width(extent[axis]) < kShortestEdge) continue;
    const double scale = 1 / half_width(extent[axis]);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      shares[lane] *= (0.5 * bounds[2 * axis + 1][lane] - 0.5 * bounds[2 * axis][lane]) * scale;
    }
  }
  return shares;
}

bool widen_targets(Demand& demand, BoxView solution) {
  const auto target =
      std::ranges::find_if(demand.targets, [&](const Box& each) { return touches(surroundings_of(each), solution); });
  if (target == demand.targets.end()) return true;
  bool has_grown = false;
  for (std::size_t axis = 0; axis < target->size(); ++axis) {
    const double margin = demand.margin_at(axis, solution[axis].mid());
    const Interval wanted{solution[axis].lo - margin, solution[axis].hi + margin};
    has_grown = has_grown || !(*target)[axis].contains(wanted);
    (*target)[axis] = hull((*target)[axis], wanted);
  }
  return has_grown;
}

WantedCells wanted_cells(const Demand& demand, const Criteria& criteria, const Cells& cells, LaneMask lanes) {
  WantedCells wanted;
  if (!demand.finest.empty())
    wanted.too_long = lanes & longer_than(cells.coordinates(), demand.finest, criteria.free_axes);
  if (demand.aims) {
    wanted.off_target = lanes & longer_than(cells.coordinates(), demand.floor, criteria.used_axes);
    for (const Box& target : demand.targets) {
      if (wanted.off_target != 0) wanted.off_target &= outside(cells.ranges(), target, criteria.used_axes);
    }
  }
  if (demand.largest_volume < kInfinity) {
    const Lanes shares = volume_shares(cells, demand.extent, criteria.free_axes);
    for (const int lane : lanes_in(lanes & longer_than(cells.coordinates(), {}, criteria.used_axes))) {
      if (shares[lane] > demand.largest_volume) wanted.too_large |= bit(lane);
    }
  }
  return wanted;
}

}  // namespace hullfit
