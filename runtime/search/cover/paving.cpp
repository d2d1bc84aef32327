#include "runtime/search/cover/paving.h"

#include <numeric>
#include <utility>

#include "runtime/search/proof/roots.h"

namespace hullfit {
namespace {

Extent empty_extent(int dimension) {
  const Box nothing(dimension, Interval::nothing());
  return {.frame_box = nothing, .coordinates = nothing, .hull = nothing, .inner_hull = nothing};
}

bool is_within(BoxView box, BoxView limits) {
  return std::ranges::equal(limits, box, [](const Interval& a, const Interval& b) { return a.contains(b); });
}

void include_lanes(Box& into, const Lanes* bounds, LaneMask lanes) {
  for (std::size_t axis = 0; axis < into.size(); ++axis) {
    for (const int lane : lanes_in(lanes))
      into[axis] = hull(into[axis], {bounds[2 * axis][lane], bounds[2 * axis + 1][lane]});
  }
}

}  // namespace

std::unique_ptr<Region> Paving::add_subpaving(Frame frame, int generation) {
  const std::uint32_t root = tree_.add({.alive = 1}, frame.root);
  subpavings_.push_back({std::move(frame), root, generation});
  return std::make_unique<Region>(subpavings_.size() - 1, ++labels_, std::vector<Patch>{{root, 1}});
}

void Paving::start(bool is_geometric, Workers& workers) {
  if (std::ranges::any_of(criteria.ranges, &Interval::is_empty)) return;
  auto whole = add_subpaving({.clip = criteria.ranges, .root = criteria.ranges, .geometric = is_geometric}, 0);
  const std::uint32_t root = whole->patches_.front().node;
  workers.for_each(1, [&](std::size_t, InclusionTest& inclusion) {
    load(*whole, root, inclusion.cells);
    inclusion.test(1, criteria.all_rows, KernelKind::Natural);
    tree_[root].alive = inclusion.alive();
    // What is inner now need not be when the level has fallen.
    tree_[root].inner = criteria.minimises_cost() ? 0 : inclusion.inner();
    tree_[root].is_linear = criteria.minimises_cost();
  });
  if (tree_[root].alive == 0) return;
  measure(*whole, workers);
  regions_.push_back(std::move(whole));
}

bool Paving::lower_level(const FeasiblePoint& point) {
  if (!criteria.minimises_cost() || !point.proved || !(-point.merit < level_.best)) return false;
  level_ = criteria.level_at(-point.merit);
  best_point_ = point;
  return true;
}

std::optional<FeasiblePoint> Paving::offer(const Point& point, Workers& workers) {
  std::vector<FeasiblePoint> proved;
  workers.for_each(1, [&](std::size_t, InclusionTest& inclusion) { proved = prove_points(inclusion, {&point, 1}); });
  if (proved.empty()) return std::nullopt;
  lower_level(proved.front());
  return std::move(proved.front());
}

void Paving::sort(std::span<const std::size_t> ranks) {
  std::vector<std::size_t> order(regions_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return ranks[index]; });
  std::vector<std::unique_ptr<Region>> unsorted = std::exchange(regions_, {});
  for (const std::size_t index : order) regions_.push_back(std::move(unsorted[index]));
}

void Paving::measure(Region& region, Workers& workers) {
  const std::vector<Patch>& patches = region.patches_;
  Extent& whole = region.extent_ = empty_extent(criteria.dimension());
  for (const Patch& patch : patches) include(whole.frame_box, tree_.box(patch.node));
  whole.inner_volumes.resize(patches.size());
  whole.boundary_volumes.resize(patches.size());
  const bool is_sheared = frame_of(region).is_sheared();

  std::vector<Extent> parts(Workers::chunk_count(patches.size(), kPatchesPerJob));
  workers.for_each_chunk(patches.size(), kPatchesPerJob,
                         [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
                           Extent part = empty_extent(criteria.dimension());
                           for (std::size_t index = first; index < last; ++index) {
                             const Patch& patch = patches[index];
                             const LaneMask boundary = boundary_of(patch);
                             const BoxView box = tree_.box(patch.node);
                             for (const int lane : lanes_in(patch.lanes))
                               tree_[patch.node].children[lane] = region.label_;
                             load(region, patch.node, inclusion.cells);
                             if (!is_within(box, part.coordinates))
                               include_lanes(part.coordinates, inclusion.cells.coordinates(), patch.lanes);
                             if (is_sheared) include_lanes(part.hull, inclusion.cells.ranges(), patch.lanes);
                             if (boundary != patch.lanes && (is_sheared || !is_within(box, part.inner_hull))) {
                               include_lanes(part.inner_hull, inclusion.cells.ranges(), patch.lanes & ~boundary);
                             }
                             const Lanes volumes = volume_shares(inclusion.cells, whole.frame_box, criteria.free_axes);
                             part.inner_volume += whole.inner_volumes[index] =
                                 sum_of(only(volumes, patch.lanes & ~boundary));
                             part.boundary_volume += whole.boundary_volumes[index] = sum_of(only(volumes, boundary));
                             part.boundary_cells += std::popcount(boundary);
                           }
                           parts[job] = std::move(part);
                         });
  for (const Extent& part : parts) {
    include(whole.coordinates, part.coordinates);
    include(whole.hull, is_sheared ? part.hull : part.coordinates);
    include(whole.inner_hull, part.inner_hull);
    whole.inner_volume += part.inner_volume;
    whole.boundary_volume += part.boundary_volume;
    whole.boundary_cells += part.boundary_cells;
  }
}

bool Paving::owns(const Region& region, BoxView parameters) const {
  const Subpaving& subpaving = subpaving_of(region);
  if (!touches(parameters, region.extent_.hull)) return false;
  bool in_region = false;
  bool in_other = false;
  tree_.visit_touching(subpaving.frame, subpaving.root, subpaving.frame.coordinates_of(parameters),
                       [&](std::uint32_t node, int lane) {
                         (tree_[node].children[lane] == region.label_ ? in_region : in_other) = true;
                       });
  return in_region && !in_other;
}

std::optional<Box> Paving::reach_of(const Region& region, bool proved_only) const {
  std::optional<Box> reach = region.feasible.reach(proved_only);
  if (region.has_inner_cells()) {
    if (!reach) reach = region.extent_.inner_hull;
    include(*reach, region.extent_.inner_hull);
  }
  for (int axis = 0; reach && axis < criteria.dimension(); ++axis) {
    const Interval limits =
        intersect(region.extent_.hull[axis], proved_only ? criteria.sure_ranges[axis] : Interval::entire());
    for (double* end : {&(*reach)[axis].lo, &(*reach)[axis].hi}) *end = std::min(std::max(*end, limits.lo), limits.hi);
  }
  return reach;
}

long double Paving::volume_unit(const Region& region) const {
  long double volume = 1;
  for (const int axis : criteria.free_axes) volume *= 2.0L * half_width(region.extent_.frame_box[axis]);
  return volume;
}

}  // namespace hullfit
