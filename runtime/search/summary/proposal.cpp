#include "runtime/search/summary/proposal.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "runtime/search/local/descent.h"
#include "runtime/search/vocabulary/random.h"

namespace hullfit {
namespace {

constexpr double kReach = 3.3;  // standard deviations; the cells' own points cover what lies beyond
/// Enough to repay starting a job.
constexpr std::size_t kPointsPerJob = 512;

}  // namespace

double Proposal::scaled(const Point& coordinates, std::size_t k) const {
  const int axis = paving_->criteria.free_axes[k];
  const Interval& edge = region_->extent().frame_box[axis];
  return (coordinates[axis] - edge.mid()) / scale_of(edge);
}

std::optional<Proposal> Proposal::fit(const Paving& paving, const Region& region, std::span<const Draw> draws,
                                      const Point& emphases) {
  const std::size_t size = paving.criteria.free_axes.size();
  const double total = std::accumulate(emphases.begin(), emphases.end(), 0.0);
  Proposal proposal(paving, region);
  proposal.mean_.resize(size);
  for (std::size_t row = 0; row < draws.size(); ++row) {
    for (std::size_t k = 0; k < size; ++k)
      proposal.mean_[k] += proposal.scaled(draws[row].coordinates, k) * emphases[row] / total;
  }
  Matrix offsets(draws.size(), size);
  for (std::size_t row = 0; row < draws.size(); ++row) {
    for (std::size_t k = 0; k < size; ++k) {
      offsets(row, k) =
          kReach * (proposal.scaled(draws[row].coordinates, k) - proposal.mean_[k]) * std::sqrt(emphases[row] / total);
    }
  }
  std::optional<Matrix> factor = cholesky_factor(transposed(offsets) * offsets);
  if (!factor) return std::nullopt;
  proposal.spread_ = std::move(*factor);
  return proposal;
}

double Proposal::density(const Point& coordinates) const {
  std::array<double, kMostParameters> independent;
  double density = 1;
  for (std::size_t k = 0; k < mean_.size(); ++k) {
    double offset = scaled(coordinates, k) - mean_[k];
    for (std::size_t j = 0; j < k; ++j) offset -= spread_(k, j) * independent[j];
    independent[k] = offset / spread_(k, k);
    density *= 2 * std::max(1 - std::abs(independent[k]), 0.0) / spread_(k, k);
  }
  return density;
}

Point Proposal::point_at(const Point& uniform) const {
  const Box& box = region_->extent().frame_box;
  Point point = centre_of(box);
  std::array<double, kMostParameters> independent;
  for (std::size_t k = 0; k < mean_.size(); ++k) {
    independent[k] = uniform[k] < 0.5 ? std::sqrt(2 * uniform[k]) - 1 : 1 - std::sqrt(2 - 2 * uniform[k]);
    double value = mean_[k];
    for (std::size_t j = 0; j <= k; ++j) value += spread_(k, j) * independent[j];
    const int axis = paving_->criteria.free_axes[k];
    point[axis] += value * scale_of(box[axis]);
  }
  return point;
}

bool Proposal::is_in_boundary_cell(BoxView coordinates) const {
  const Subpaving& subpaving = paving_->subpaving_of(*region_);
  bool is_inside = false;
  paving_->tree().visit_touching(subpaving.frame, subpaving.root, coordinates, [&](std::uint32_t node, int lane) {
    const TreeNode& owner = paving_->tree()[node];
    is_inside = is_inside || (owner.children[lane] == region_->label() && !has(owner.inner, lane));
  });
  return is_inside;
}

std::vector<Draw> Proposal::draw(std::size_t count, Workers& workers) {
  const std::size_t first_index = std::exchange(drawn_, drawn_ + count);
  const std::vector<int>& axes = paving_->criteria.free_axes;
  const Box& box = region_->extent().frame_box;
  const Kronecker sequence(axes.size());
  std::vector<std::vector<Draw>> found(Workers::chunk_count(count, kPointsPerJob));
  workers.for_each_chunk(
      count, kPointsPerJob, [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
        Point uniform(axes.size());
        for (std::size_t index = first; index < last && !inclusion.is_overdue(); index += kLanes) {
          inclusion.cells.split({}, box, {});
          LaneMask lanes = first_lanes(last - index);
          for (const int lane : lanes_in(lanes)) {
            for (std::size_t k = 0; k < axes.size(); ++k) uniform[k] = sequence.at(first_index + index + lane, k);
            const Point point = point_at(uniform);
            if (!std::ranges::all_of(axes, [&](int axis) { return box[axis].contains(point[axis]); }))
              lanes &= ~bit(lane);
            for (const int axis : has(lanes, lane) ? std::span(axes) : std::span<const int>()) {
              inclusion.cells.set(lane, axis, Interval::point(point[axis]));
            }
          }
          inclusion.test(lanes & inclusion.cells.place(paving_->frame_of(*region_)), paving_->criteria.all_rows,
                         KernelKind::Natural);
          for (const int lane : lanes_in(inclusion.alive())) {
            if (is_in_boundary_cell(inclusion.cells.box(lane))) found[job].push_back(draw_in(inclusion, lane));
          }
        }
      });
  return joined(std::move(found));
}

}  // namespace hullfit
