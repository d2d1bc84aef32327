#include "runtime/search/sampling.h"

#include <numeric>

#include "runtime/search/demand.h"
#include "runtime/search/random.h"

namespace hullfit {
namespace {

constexpr std::size_t kPicksPerJob = 32;

int lane_at(const Lanes& volumes, LaneMask lanes, double fraction) {
  double total = 0;
  for (const int lane : lanes_in(lanes)) total += volumes[lane];
  double left = fraction * total;
  int found = 0;
  for (const int lane : lanes_in(lanes)) {
    found = lane;
    if ((left -= volumes[lane]) < 0) break;
  }
  return found;
}

LaneMask within_sure_ranges(const Criteria& criteria, const Cells& cells) {
  LaneMask within = kAllLanes;
  for (const int axis : criteria.free_axes) {
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!criteria.sure_ranges[axis].contains(cells.range(lane, axis))) within &= ~bit(lane);
    }
  }
  return within;
}

}  // namespace

std::vector<Pick> pick_cells(const Paving& paving, const Region& region, const Stratum& stratum, std::size_t count,
                             double phase) {
  const double step = std::accumulate(stratum.weights.begin(), stratum.weights.end(), 0.0) / static_cast<double>(count);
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
        picks.push_back({patch.node, cells.box(lane_at(volumes, lanes, next / weight))});
      }
    }
    next -= weight;
  }
  return picks;
}

std::vector<Draw> draw_points(const Paving& paving, const Region& region, std::span<const Pick> picks,
                              std::uint64_t first_index, Workers& workers) {
  const Criteria& criteria = paving.criteria;
  const Kronecker sequence(criteria.free_axes.size());
  std::vector<std::vector<Draw>> found(Workers::chunk_count(picks.size(), kPicksPerJob));
  workers.for_each_chunk(
      picks.size(), kPicksPerJob, [&](std::size_t job, std::size_t first, std::size_t last, Judge& judge) {
        for (std::size_t index = first; index < last; ++index) {
          const Box& cell = picks[index].cell;
          judge.cells.split(paving.frame_of(region), cell, {});
          for (std::size_t k = 0; k < criteria.free_axes.size(); ++k) {
            const Interval& edge = cell[criteria.free_axes[k]];
            for (int lane = 0; lane < kLanes; ++lane) {
              const double t = 2 * sequence.at(first_index + index * kLanes + lane, k) - 1;
              const double value = std::clamp(edge.mid() + t * half_width(edge), edge.lo, edge.hi);
              judge.cells.set(lane, criteria.free_axes[k], Interval::point(value));
            }
          }
          const LaneMask lanes = judge.cells.place(paving.frame_of(region));
          judge.test(lanes, paving.tree.rows(picks[index].node), Scrutiny::Natural);
          const LaneMask proved = judge.inner != 0 ? judge.inner & within_sure_ranges(criteria, judge.cells) : 0;
          for (const int lane : lanes_in(judge.alive)) {
            found[job].push_back({centre_of(judge.cells.box(lane)),
                                  {judge.cells.parameters(lane), judge.hits(lane), has(proved, lane)}});
          }
        }
      });
  std::vector<Draw> draws;
  for (std::vector<Draw>& some : found) std::ranges::move(some, std::back_inserter(draws));
  return draws;
}

}  // namespace hullfit
