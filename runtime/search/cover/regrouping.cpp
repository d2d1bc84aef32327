// How the paving replaces regions by others that hold the same solutions.

#include <algorithm>

#include "runtime/search/cover/components.h"

namespace hullfit {
namespace {

void inherit_feasible_points(const Paving& paving, const Region& whole, bool is_only_part, Region& part) {
  if (is_only_part) {
    part.feasible = whole.feasible;
    return;
  }
  for (const PointGroup& group : whole.feasible.groups) {
    if (!touches(group.reach, part.extent().hull)) continue;
    PointGroup kept;
    for (const FeasiblePoint& feasible : group.points) {
      if (paving.owns(part, feasible.box)) kept.add(feasible);
    }
    if (!kept.points.empty()) part.feasible.add(std::move(kept));
  }
}

/// The regions that a new subpaving over `clip` would have to take in, with `clip` grown to hold them; none if that
/// would swallow another solution or lose most of what has been pruned.
std::vector<Region*> regions_to_replace(Paving& paving, Region& first, Box& clip) {
  std::vector<Region*> replaced{&first};
  for (std::size_t known = 0; known < replaced.size();) {
    known = replaced.size();
    for (Region& other : paving.regions()) {
      if (!touches(other.extent().hull, clip) || std::ranges::count(replaced, &other) > 0) continue;
      if (other.is_confirmed() && !other.is_minor) return {};
      replaced.push_back(&other);
      include(clip, other.extent().hull);
    }
  }
  for (std::size_t axis = 0; axis < clip.size(); ++axis) {
    if (half_width(clip[axis]) > 2 * half_width(first.extent().hull[axis])) return {};
  }
  return replaced;
}

/// Whether the matrix is finite, with ones on its diagonal. What lies above that is never read.
bool is_shear(const Frame& frame) {
  if (std::ssize(frame.shear) != frame.dimension() * frame.dimension()) return false;
  for (int axis = 0; axis < frame.dimension(); ++axis) {
    if (frame.entry(axis, axis) != 1) return false;
  }
  return std::ranges::all_of(frame.shear, [](double entry) { return std::isfinite(entry); });
}

}  // namespace

void Paving::regroup(std::span<const Refinement> refinements, Workers& workers) {
  // Once stopped, the clusters are left as they were: they still cover every solution.
  const bool is_stopped = workers.stop_reason() != StopReason::Finished;
  std::vector<std::vector<std::vector<Patch>>> sets(refinements.size());
  workers.for_each(refinements.size(), [&](std::size_t index) {
    Region& region = *refinements[index].region;
    if (is_stopped && !region.patches_.empty()) {
      sets[index].push_back(std::move(region.patches_));
    } else {
      sets[index] = connected_sets(tree_, frame_of(region), region.patches_, workers);
    }
  });
  std::vector<std::unique_ptr<Region>> parts;
  std::vector<std::size_t> origins;
  std::vector<const Region*> replaced;
  for (std::size_t index = 0; index < refinements.size(); ++index) {
    const Region& whole = *replaced.emplace_back(refinements[index].region);
    for (std::vector<Patch>& patches : sets[index]) {
      Region& part = *parts.emplace_back(std::make_unique<Region>(whole.subpaving_, ++labels_, std::move(patches)));
      part.is_minor = whole.is_minor;
      part.paved_to = whole.paved_to;
      part.paving_cost = whole.paving_cost;
      part.idle_rounds = refinements[index].splits == 0 ? whole.idle_rounds + 1 : 0;
      origins.push_back(index);
    }
  }
  workers.for_each(parts.size(), [&](std::size_t k) { measure(*parts[k], workers); });
  workers.for_each(parts.size(), [&](std::size_t k) {
    inherit_feasible_points(*this, *refinements[origins[k]].region, sets[origins[k]].size() == 1, *parts[k]);
  });
  std::ranges::sort(replaced);
  std::erase_if(regions_, [&](const auto& region) { return std::ranges::binary_search(replaced, region.get()); });
  std::ranges::move(parts, std::back_inserter(regions_));
}

void Paving::precondition(const Region& region, std::vector<double> shear, Workers& workers) {
  std::unique_ptr<Region>& slot = *std::ranges::find(regions_, &region, &std::unique_ptr<Region>::get);
  Frame frame{.clip = region.extent_.hull, .shear = std::move(shear)};
  if (criteria.minimises_cost() || !is_shear(frame)) return;  // the kernels of a cost know no shear
  const std::vector<Region*> replaced = regions_to_replace(*this, *slot, frame.clip);
  frame.root = frame.coordinates_of(frame.clip);
  const auto is_moderate = [](const Interval& edge) { return edge.magnitude() < 1e300; };
  if (replaced.empty() || !std::ranges::all_of(frame.root, is_moderate)) return;
  std::unique_ptr<Region> fresh = add_subpaving(std::move(frame), subpaving_of(region).generation + 1);
  for (Region* old : replaced) {
    for (const Patch& patch : old->patches_) tree_[patch.node].alive &= ~patch.lanes;
    old->patches_.clear();
    for (PointGroup& group : old->feasible.groups) fresh->feasible.add(std::move(group));
  }
  measure(*fresh, workers);
  slot = std::move(fresh);
  std::erase_if(regions_, [](const auto& each) { return each->patches_.empty(); });
}

}  // namespace hullfit
