#include "runtime/search/sampling.h"

#include <numeric>

#include "runtime/search/demand.h"
#include "runtime/search/random.h"
#include "runtime/search/slab.h"

namespace hullfit {
namespace {

constexpr std::size_t kPicksPerJob = 32;

constexpr std::uint64_t kDrawsPerSlab = 2;

std::uint64_t cost_of_points(const Paving& paving, std::uint32_t node) {
  return 600 + paving.criteria.cost_of_all_rows * paving.tree.rows(node).size() /
                   std::max<std::size_t>(paving.criteria.all_rows.size(), 1);
}

int lane_at(const Lanes& volumes, LaneMask lanes, double fraction) {
  double left = fraction * sum_of(only(volumes, lanes));
  int found = 0;
  for (const int lane : lanes_in(lanes)) {
    found = lane;
    left -= volumes[lane];
    if (left < 0) break;
  }
  return found;
}

/// The slabs of some cells of one node, and their volumes.
struct NodeSlabs {
  NodeSlabs(const Paving& paving, const Region& region, const Patch& patch, Judge& judge) : node(patch.node) {
    paving.load(region, patch.node, judge.cells);
    judge.test(patch.lanes, paving.tree.rows(patch.node), Scrutiny::Linear);
    volumes = only(volume_shares(judge.cells, region.extent.frame_box, paving.criteria.free_axes), judge.alive);
    for (const int lane : lanes_in(patch.lanes)) {
      cells[lane] = judge.cells.box(lane);
      slabs[lane] = Slab(judge, lane);
      volumes[lane] *= slabs[lane].share();
    }
  }

  std::uint32_t node;
  std::array<Box, kLanes> cells;
  std::array<Slab, kLanes> slabs;
  Lanes volumes;
};

/// Sets the judge's cells to points of the slab, and returns those that lie in the cell.
LaneMask put_points(Judge& judge, BoxView cell, const Slab& slab, const Kronecker& sequence,
                    std::uint64_t first_index) {
  const std::vector<int>& axes = judge.criteria.free_axes;
  judge.cells.split({}, cell, {});
  LaneMask inside = kAllLanes;
  std::array<double, kMostParameters> point;
  for (int lane = 0; lane < kLanes; ++lane) {
    for (std::size_t k = 0; k < axes.size(); ++k) point[k] = 2 * sequence.at(first_index + lane, k) - 1;
    slab.map(std::span(point).first(axes.size()));
    for (std::size_t k = 0; k < axes.size(); ++k) {
      const Interval& edge = cell[axes[k]];
      const bool is_inside = std::abs(point[k]) <= 1;
      if (!is_inside) inside &= ~bit(lane);
      const double value = edge.mid() + (is_inside ? point[k] : 0) * half_width(edge);
      judge.cells.set(lane, axes[k], Interval::point(std::clamp(value, edge.lo, edge.hi)));
    }
  }
  return inside;
}

}  // namespace

Stratum boundary_of(const Region& region) {
  if (region.slab_volumes.empty()) return {region.patches, region.extent.boundary_volumes};
  return {region.patches, region.slab_volumes, Stratum::Part::Slabs};
}

double total_weight(const Stratum& stratum) {
  return std::accumulate(stratum.weights.begin(), stratum.weights.end(), 0.0);
}

void weigh_slabs(const Paving& paving, Region& region, std::uint64_t budget, Workers& workers) {
  const Criteria& criteria = paving.criteria;
  if (!criteria.needs_every_row || criteria.equalities > 0 || criteria.free_axes.size() < kFewParameters) return;
  const std::uint64_t cost =
      kDrawsPerSlab * region.extent.boundary_cells * cost_of_points(paving, region.patches.front().node);
  if (!region.slab_volumes.empty() || cost > budget) return;
  region.slab_volumes.resize(region.patches.size());
  workers.for_each_chunk(region.patches.size(), kPicksPerJob,
                         [&](std::size_t, std::size_t first, std::size_t last, Judge& judge) {
                           for (std::size_t index = first; index < last; ++index) {
                             const Patch patch{region.patches[index].node, paving.boundary_of(region.patches[index])};
                             if (patch.lanes != 0)
                               region.slab_volumes[index] = sum_of(NodeSlabs(paving, region, patch, judge).volumes);
                           }
                         });
}

std::vector<Pick> pick_cells(const Paving& paving, const Region& region, const Stratum& stratum, std::size_t count,
                             double phase) {
  const double step = total_weight(stratum) / static_cast<double>(count);
  std::vector<Pick> picks;
  if (!(step > 0)) return picks;
  picks.reserve(count);
  Cells cells(paving.criteria.dimension());
  double next = phase * step;  // from the start of the current patch
  for (std::size_t index = 0; index < stratum.patches.size() && picks.size() < count; ++index) {
    const Patch& patch = stratum.patches[index];
    const double weight = stratum.weights[index];
    if (next < weight) {
      const LaneMask boundary = paving.boundary_of(patch);
      cells.split(paving.frame_of(region), paving.tree.box(patch.node), paving.tree[patch.node].cuts);
      const Lanes volumes = volume_shares(cells, region.extent.frame_box, paving.criteria.free_axes);
      const LaneMask lanes = stratum.part == Stratum::Part::All     ? patch.lanes
                             : stratum.part == Stratum::Part::Inner ? patch.lanes & ~boundary
                                                                    : boundary;
      for (; next < weight && picks.size() < count; next += step) {
        picks.push_back(stratum.part == Stratum::Part::Slabs
                            ? Pick{patch.node, {}, lanes, next / weight}
                            : Pick{patch.node, cells.box(lane_at(volumes, lanes, next / weight))});
      }
    }
    next -= weight;
  }
  return picks;
}

Draw draw_in(const Judge& judge, int lane) { return {centre_of(judge.cells.box(lane)), judge.witness(lane)}; }

std::uint64_t cost_of_drawing(const Paving& paving, std::span<const Pick> picks) {
  std::uint64_t cost = 0;
  for (std::size_t index = 0; index < picks.size(); ++index) {
    const Pick& pick = picks[index];
    const bool has_new_slabs = index % kPicksPerJob == 0 || pick.node != picks[index - 1].node;
    cost += cost_of_points(paving, pick.node) * (1 + (has_new_slabs ? kDrawsPerSlab * std::popcount(pick.lanes) : 0));
  }
  return cost;
}

std::vector<Draw> draw_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                              std::uint64_t first_index, Workers& workers) {
  const Kronecker sequence(paving.criteria.free_axes.size());
  std::vector<std::vector<Draw>> found(Workers::chunk_count(picks.size(), kPicksPerJob));
  workers.for_each_chunk(picks.size(), kPicksPerJob,
                         [&](std::size_t job, std::size_t first, std::size_t last, Judge& judge) {
                           std::optional<NodeSlabs> slabs;
                           for (std::size_t index = first; index < last; ++index) {
                             const Pick& pick = picks[index];
                             const std::uint64_t start = first_index + index * kLanes;
                             LaneMask inside = 0;
                             if (pick.lanes == 0) {
                               inside = put_points(judge, pick.cell, {}, sequence, start);
                             } else {
                               if (!slabs || slabs->node != pick.node)
                                 slabs.emplace(paving, region, Patch{pick.node, pick.lanes}, judge);
                               const int lane = lane_at(slabs->volumes, pick.lanes, pick.fraction);
                               inside = put_points(judge, slabs->cells[lane], slabs->slabs[lane], sequence, start);
                             }
                             judge.test(inside & judge.cells.place(paving.frame_of(region)),
                                        paving.tree.rows(pick.node), Scrutiny::Natural);
                             for (const int lane : lanes_in(judge.alive))
                               found[job].emplace_back(draw_in(judge, lane)).first_of_cell = start + 1;
                           }
                         });
  return joined(std::move(found));
}

std::vector<Draw> draw_inner_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                                    std::size_t stride, Workers& workers) {
  const Kronecker sequence(paving.criteria.free_axes.size());
  std::vector<std::vector<Draw>> found(Workers::chunk_count(picks.size(), stride));
  workers.for_each_chunk(picks.size(), stride, [&](std::size_t job, std::size_t first, std::size_t last, Judge& judge) {
    for (std::size_t index = first; index < last; ++index) {
      put_points(judge, picks[index].cell, {}, sequence, index * kLanes);
      judge.cells.place(paving.frame_of(region));
      if (index == first) judge.test(kAllLanes, paving.tree.rows(picks[index].node), Scrutiny::Natural);
      for (const int lane : lanes_in(judge.alive))
        found[job].emplace_back(draw_in(judge, lane)).witness.proved &= index == first;
    }
  });
  return joined(std::move(found));
}

}  // namespace hullfit
