#include "runtime/search/cut_choice.h"

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

constexpr std::size_t kRowsConsulted = 24;

HULLFIT_VECTORISED void add_shares(const Judge::Tally& tally, int strip_count, int dimension, Blur& blur,
                                   Lanes& total) {
  const Lanes* strip = tally.strips.data();
  for (std::size_t index = 0; index < std::min(tally.strip_rows, kRowsConsulted); ++index) {
    const std::int64_t decided = tally.verdicts[index].miss | tally.verdicts[index].hit;
    for (int k = 0; k < strip_count; ++k, strip += kStripSlopes + dimension) {
      Lanes weight{};
      for (int axis = 0; axis < dimension; ++axis) {
#pragma GCC unroll 1
        for (int lane = 0; lane < kLanes; ++lane) weight[lane] += abs(strip[kStripSlopes + axis][lane]);
      }
#pragma GCC unroll 1
      for (std::int64_t lane = 0; lane < kLanes; ++lane) {
        // A decided row says less about where to cut, but is better than none.
        const double vote = (decided >> lane & 1) != 0 ? 0.01 : 1;
        const double error = lesser(strip[kStripError][lane], 1e290) + 1e-290;
        weight[lane] = vote / (weight[lane] + error);
        blur.nonlinear[lane] += weight[lane] * error;
        total[lane] += vote;
      }
      for (int axis = 0; axis < dimension; ++axis) {
#pragma GCC unroll 1
        for (int lane = 0; lane < kLanes; ++lane) {
          blur.by_axis[axis][lane] += weight[lane] * abs(strip[kStripSlopes + axis][lane]);
        }
      }
    }
  }
}

/// The edge's share of the extent: on a logarithmic scale where the frame cuts on one, which a double's bits are.
double share_of(const Frame& frame, const Interval& edge, const Interval& extent) {
  if (!frame.geometric || extent.contains(0)) return half_width(edge) / half_width(extent);
  const auto steps = [](const Interval& x) {
    return static_cast<double>(std::abs(std::bit_cast<std::int64_t>(x.hi) - std::bit_cast<std::int64_t>(x.lo)));
  };
  return steps(edge) / steps(extent);
}

}  // namespace

Cuts best_cuts(Scores& scores, const std::vector<int>& axes, int count) {
  Cuts cuts;
  while (cuts.count < count && !axes.empty()) {
    const int best = *std::ranges::max_element(axes, {}, [&](int axis) { return scores[axis]; });
    if (!(scores[best] > 0)) break;
    cuts.axes[cuts.count++] = best;
    scores[best] /= 2;
  }
  return cuts;
}

void measure_blur(const Judge& judge, Blur& blur) {
  const int dimension = judge.criteria.dimension();
  std::fill_n(blur.by_axis.begin(), dimension, Lanes{});
  Lanes total;
  std::fill_n(total.values, kLanes, 1e-6);
  blur.nonlinear = total;
  for (std::size_t index = 0; index < judge.criteria.all.size(); ++index) {
    add_shares(judge.tally(index), judge.criteria.all[index].plan.strip_count, dimension, blur, total);
  }
  for (int lane = 0; lane < kLanes; ++lane) total[lane] = 1 / total[lane];
  for (int lane = 0; lane < kLanes; ++lane) blur.nonlinear[lane] *= total[lane];
  for (int axis = 0; axis < dimension; ++axis) {
    for (int lane = 0; lane < kLanes; ++lane) blur.by_axis[axis][lane] *= total[lane];
  }
}

Cuts cuts_by_length(const Demand& demand, const Criteria& criteria, BoxView cell) {
  Scores scores;
  int needed = 0;
  for (const int axis : criteria.free_axes) {
    const double ratio = std::min(half_width(cell[axis]) / demand.finest[axis], kLargest);
    scores[axis] = ratio > 1 && !is_atomic(cell[axis]) ? ratio : 0;
    if (scores[axis] > 0) needed += static_cast<int>((std::bit_cast<std::uint64_t>(ratio) - 1) >> 52) - 1022;
  }
  return best_cuts(scores, criteria.free_axes, std::max(needed - 1, 0) % 3 + 1);
}

Cuts cuts_by_blur(const Demand& demand, const Frame& frame, const Judge& judge, const Blur& blur, int lane,
                  BoxView cell) {
  const Criteria& criteria = judge.criteria;
  Scores shares;
  double all_shares = 0;
  for (const int axis : criteria.used_axes) {
    shares[axis] = is_atomic(cell[axis]) ? 0 : std::max(share_of(frame, cell[axis], demand.extent[axis]), 1e-280);
    if (!criteria.is_nonlinear_in[axis] && !frame.is_sheared()) shares[axis] *= 0.01;
    all_shares += shares[axis];
  }
  Scores scores;
  for (const int axis : criteria.used_axes) {
    scores[axis] = 0;
    if (shares[axis] == 0) continue;
    const double kept = half_width(cell[axis]) / half_width(judge.cells.edge(lane, axis));
    // The error cannot be traced to an axis, so it is blamed on those that have been cut least.
    scores[axis] = blur.by_axis[axis][lane] * kept + (blur.nonlinear[lane] + 0.02) * shares[axis] / all_shares;
  }
  return best_cuts(scores, criteria.used_axes, 3);
}

}  // namespace hullfit
