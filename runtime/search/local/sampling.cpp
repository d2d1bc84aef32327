#include "runtime/search/local/sampling.h"

#include <numeric>

#include "runtime/search/cutting/demand.h"
#include "runtime/search/local/parallelotope.h"
#include "runtime/search/vocabulary/random.h"

namespace hullfit {
namespace {

/// Enough to repay starting a job.
constexpr std::size_t kPicksPerJob = 32;
/// Finding a cell's parallelotope costs about as much as so many draws.
constexpr std::uint64_t kDrawsPerParallelotope = 2;

std::uint64_t cost_of_points(const Paving& paving, std::uint32_t node) {
  return 600 + paving.criteria.cost_of_all_rows * paving.tree().rows(node).size() /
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

/// The parallelotopes of some cells of one node, and their volumes.
struct NodeParallelotopes {
  NodeParallelotopes(const Paving& paving, const Region& region, const Patch& patch, InclusionTest& inclusion)
      : node(patch.node) {
    paving.load(region, patch.node, inclusion.cells);
    inclusion.test(patch.lanes, paving.tree().rows(patch.node), KernelKind::Linear);
    volumes =
        only(volume_shares(inclusion.cells, region.extent().frame_box, paving.criteria.free_axes), inclusion.alive());
    for (const int lane : lanes_in(patch.lanes)) {
      cells[lane] = inclusion.cells.box(lane);
      parallelotopes[lane] = Parallelotope(inclusion, lane);
      volumes[lane] *= parallelotopes[lane].share();
    }
  }

  std::uint32_t node;
  std::array<Box, kLanes> cells;
  std::array<Parallelotope, kLanes> parallelotopes;
  Lanes volumes;
};

/// Sets the inclusion test's cells to points of the parallelotope, and returns those that lie in the cell.
LaneMask put_points(InclusionTest& inclusion, BoxView cell, const Parallelotope& parallelotope,
                    const Kronecker& sequence, std::uint64_t first_index) {
  const std::vector<int>& axes = inclusion.criteria.free_axes;
  inclusion.cells.split({}, cell, {});
  LaneMask inside = kAllLanes;
  std::array<double, kMostParameters> point;
  for (int lane = 0; lane < kLanes; ++lane) {
    for (std::size_t k = 0; k < axes.size(); ++k) point[k] = 2 * sequence.at(first_index + lane, k) - 1;
    parallelotope.map(std::span(point).first(axes.size()));
    for (std::size_t k = 0; k < axes.size(); ++k) {
      const Interval& edge = cell[axes[k]];
      const bool is_inside = std::abs(point[k]) <= 1;
      if (!is_inside) inside &= ~bit(lane);
      const double value = edge.mid() + (is_inside ? point[k] : 0) * half_width(edge);
      inclusion.cells.set(lane, axes[k], Interval::point(std::clamp(value, edge.lo, edge.hi)));
    }
  }
  return inside;
}

}  // namespace

Stratum boundary_of(const Region& region) {
  if (region.parallelotope_volumes.empty()) return {region.patches(), region.extent().boundary_volumes};
  return {region.patches(), region.parallelotope_volumes, Stratum::Part::Parallelotopes};
}

double total_weight(const Stratum& stratum) {
  return std::accumulate(stratum.weights.begin(), stratum.weights.end(), 0.0);
}

void weigh_parallelotopes(const Paving& paving, Region& region, std::uint64_t budget, Workers& workers) {
  const Criteria& criteria = paving.criteria;
  if (!criteria.needs_every_row || criteria.equalities > 0 || criteria.free_axes.size() < kFewParameters) return;
  const std::uint64_t cost =
      kDrawsPerParallelotope * region.extent().boundary_cells * cost_of_points(paving, region.patches().front().node);
  if (!region.parallelotope_volumes.empty() || cost > budget) return;
  region.parallelotope_volumes.resize(region.patches().size());
  workers.for_each_chunk(
      region.patches().size(), kPicksPerJob,
      [&](std::size_t, std::size_t first, std::size_t last, InclusionTest& inclusion) {
        for (std::size_t index = first; index < last && !inclusion.is_overdue(); ++index) {
          const Patch patch{region.patches()[index].node, paving.boundary_of(region.patches()[index])};
          if (patch.lanes != 0)
            region.parallelotope_volumes[index] = sum_of(NodeParallelotopes(paving, region, patch, inclusion).volumes);
        }
      });
  if (workers.is_overdue()) region.parallelotope_volumes.clear();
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
      cells.split(paving.frame_of(region), paving.tree().box(patch.node), paving.tree()[patch.node].cuts);
      const Lanes volumes = volume_shares(cells, region.extent().frame_box, paving.criteria.free_axes);
      const LaneMask lanes = stratum.part == Stratum::Part::All     ? patch.lanes
                             : stratum.part == Stratum::Part::Inner ? patch.lanes & ~boundary
                                                                    : boundary;
      for (; next < weight && picks.size() < count; next += step) {
        picks.push_back(stratum.part == Stratum::Part::Parallelotopes
                            ? Pick{patch.node, {}, lanes, next / weight}
                            : Pick{patch.node, cells.box(lane_at(volumes, lanes, next / weight))});
      }
    }
    next -= weight;
  }
  return picks;
}

Draw draw_in(const InclusionTest& inclusion, int lane) {
  return {centre_of(inclusion.cells.box(lane)), inclusion.feasible_point(lane)};
}

std::uint64_t cost_of_drawing(const Paving& paving, std::span<const Pick> picks) {
  std::uint64_t cost = 0;
  for (std::size_t index = 0; index < picks.size(); ++index) {
    const Pick& pick = picks[index];
    const bool has_new_parallelotopes = index % kPicksPerJob == 0 || pick.node != picks[index - 1].node;
    cost += cost_of_points(paving, pick.node) *
            (1 + (has_new_parallelotopes ? kDrawsPerParallelotope * std::popcount(pick.lanes) : 0));
  }
  return cost;
}

std::vector<Draw> draw_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                              std::uint64_t first_index, Workers& workers) {
  const Kronecker sequence(paving.criteria.free_axes.size());
  std::vector<std::vector<Draw>> found(Workers::chunk_count(picks.size(), kPicksPerJob));
  workers.for_each_chunk(picks.size(), kPicksPerJob,
                         [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
                           std::optional<NodeParallelotopes> parallelotopes;
                           for (std::size_t index = first; index < last && !inclusion.is_overdue(); ++index) {
                             const Pick& pick = picks[index];
                             const std::uint64_t start = first_index + index * kLanes;
                             LaneMask inside = 0;
                             if (pick.lanes == 0) {
                               inside = put_points(inclusion, pick.cell, {}, sequence, start);
                             } else {
                               if (!parallelotopes || parallelotopes->node != pick.node)
                                 parallelotopes.emplace(paving, region, Patch{pick.node, pick.lanes}, inclusion);
                               const int lane = lane_at(parallelotopes->volumes, pick.lanes, pick.fraction);
                               inside = put_points(inclusion, parallelotopes->cells[lane],
                                                   parallelotopes->parallelotopes[lane], sequence, start);
                             }
                             inclusion.test(inside & inclusion.cells.place(paving.frame_of(region)),
                                            paving.tree().rows(pick.node), KernelKind::Natural);
                             for (const int lane : lanes_in(inclusion.alive()))
                               found[job].emplace_back(draw_in(inclusion, lane)).first_of_cell = start + 1;
                           }
                         });
  return joined(std::move(found));
}

std::vector<Draw> draw_inner_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                                    std::size_t stride, Workers& workers) {
  const Kronecker sequence(paving.criteria.free_axes.size());
  std::vector<std::vector<Draw>> found(Workers::chunk_count(picks.size(), stride));
  workers.for_each_chunk(picks.size(), stride,
                         [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
                           for (std::size_t index = first; index < last; ++index) {
                             put_points(inclusion, picks[index].cell, {}, sequence, index * kLanes);
                             inclusion.cells.place(paving.frame_of(region));
                             if (index == first)
                               inclusion.test(kAllLanes, paving.tree().rows(picks[index].node), KernelKind::Natural);
                             for (const int lane : lanes_in(inclusion.alive()))
                               found[job].emplace_back(draw_in(inclusion, lane)).feasible.proved &= index == first;
                           }
                         });
  return joined(std::move(found));
}

}  // namespace hullfit
