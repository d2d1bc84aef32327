#include "runtime/search/vocabulary/feasible_points.h"

#include <algorithm>
#include <tuple>

namespace hullfit {
namespace {

/// Every cell is compared with every group, so their number is bounded.
constexpr std::size_t kMostGroups = 64;
/// Besides the extreme ones: about a population of walkers.
constexpr std::size_t kOrdinaryPoints = 48;

bool is_worse(const FeasiblePoint& a, const FeasiblePoint& b) {
  return std::tie(a.proved, a.merit) < std::tie(b.proved, b.merit);
}

void thin_out(PointGroup& group) {
  std::vector<FeasiblePoint>& all = group.points;
  if (all.size() <= kOrdinaryPoints) return;
  std::vector<bool> keep(all.size());
  const auto keep_largest = [&](const auto& key) { keep[std::ranges::max_element(all, {}, key) - all.begin()] = true; };
  keep[std::ranges::max_element(all, is_worse) - all.begin()] = true;
  for (std::size_t axis = 0; axis < group.reach.size(); ++axis) {
    for (const double sign : {1.0, -1.0}) {
      for (const bool proved : {true, false}) {
        keep_largest(
            [&](const FeasiblePoint& each) { return std::pair(each.proved == proved, sign * each.box[axis].lo); });
      }
    }
  }
  for (std::size_t k = 0; k < kOrdinaryPoints; ++k) keep[k * all.size() / kOrdinaryPoints] = true;
  std::vector<FeasiblePoint> kept;
  for (std::size_t index = 0; index < all.size(); ++index) {
    if (keep[index]) kept.push_back(std::move(all[index]));
  }
  all = std::move(kept);
}

}  // namespace

void PointGroup::add(FeasiblePoint feasible) {
  reach.resize(feasible.box.size(), Interval::nothing());
  include(reach, feasible.box);
  is_climbed = false;
  points.push_back(std::move(feasible));
}

const FeasiblePoint& PointGroup::best() const { return *std::ranges::max_element(points, {}, &FeasiblePoint::merit); }

void FeasibleSet::add(FeasiblePoint feasible, bool keep_apart) {
  auto group = std::ranges::find_if(groups, [&](const PointGroup& each) {
    return !keep_apart || touches(surroundings_of(each.reach), feasible.box);
  });
  if (group == groups.end()) {
    if (is_full()) return;
    group = groups.emplace(groups.end());
  }
  group->add(std::move(feasible));
}

void FeasibleSet::tidy(bool keep_apart) {
  for (std::size_t first = 0; first < groups.size(); ++first) {
    for (std::size_t other = first + 1; other < groups.size(); ++other) {
      if (keep_apart && !touches(groups[first].reach, groups[other].reach)) continue;
      join(first, other);
      other = first;
    }
    thin_out(groups[first]);
  }
}

void FeasibleSet::make_room() {
  if (!is_full()) return;
  const Box whole = *reach(false);
  const auto span_of = [&](const PointGroup& a, const PointGroup& b) {
    double longest = 0;
    for (std::size_t axis = 0; axis < whole.size(); ++axis)
      longest = std::max(longest, half_width(hull(a.reach[axis], b.reach[axis])) / scale_of(whole[axis]));
    return longest;
  };
  while (groups.size() > kMostGroups / 4) {
    std::tuple<double, std::size_t, std::size_t> nearest{kInfinity, 0, 1};
    for (std::size_t first = 0; first < groups.size(); ++first) {
      for (std::size_t other = first + 1; other < groups.size(); ++other)
        nearest = std::min(nearest, {span_of(groups[first], groups[other]), first, other});
    }
    join(std::get<1>(nearest), std::get<2>(nearest));
  }
}

void FeasibleSet::join(std::size_t first, std::size_t other) {
  const bool is_climbed = groups[first].is_climbed && groups[other].is_climbed;
  for (FeasiblePoint& feasible : groups[other].points) groups[first].add(std::move(feasible));
  groups[first].is_climbed = is_climbed;
  groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(other));
}

bool FeasibleSet::is_full() const { return groups.size() >= kMostGroups; }

std::optional<Box> FeasibleSet::reach(bool proved_only) const {
  std::optional<Box> reach;
  for (const PointGroup& group : groups) {
    for (const FeasiblePoint& feasible : group.points) {
      if (proved_only && !feasible.proved) continue;
      if (!reach) reach.emplace(feasible.box.size(), Interval::nothing());
      for (std::size_t axis = 0; axis < feasible.box.size(); ++axis) {
        (*reach)[axis] =
            hull((*reach)[axis], proved_only ? Interval::point(feasible.box[axis].mid()) : feasible.box[axis]);
      }
    }
  }
  return reach;
}

const FeasiblePoint* FeasibleSet::best() const {
  const FeasiblePoint* best = nullptr;
  for (const PointGroup& group : groups) {
    for (const FeasiblePoint& feasible : group.points) {
      if (best == nullptr || is_worse(*best, feasible)) best = &feasible;
    }
  }
  return best;
}

}  // namespace hullfit
