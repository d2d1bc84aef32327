#include "runtime/search/cutting/cut_choice.h"

#include <optional>

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

/// Smear that is measured through the centre can miss an axis altogether, so the least cut ones get this share of the
/// nonlinear part anyway.
constexpr double kBlindShare = 0.3;
/// Linear programs bound a parameter that only adds a known term exactly, however wide it is, so it is cut less.
constexpr double kLinearDiscount = 0.1;

/// A cell that reaches into a target may hold solutions there, and then no splitting makes it vanish. So it is cut
/// along the target's faces or, where those are slanted, across the axes that carry it out through them.
void aim_at_target(const Demand& demand, const Frame& frame, const InclusionTest& inclusion, int lane, BoxView cell,
                   Scores& scores, Cuts& cuts) {
  constexpr double kLeastInside = 0.02;
  const std::vector<int>& axes = inclusion.criteria.used_axes;
  const auto range_of = [&](int axis) { return frame.keeps(axis) ? cell[axis] : inclusion.cells.range(lane, axis); };
  const auto target = std::ranges::find_if(demand.targets, [&](const Box& each) {
    return std::ranges::all_of(axes, [&](int axis) {
      return half_width(intersect(each[axis], range_of(axis))) >= kLeastInside * half_width(range_of(axis));
    });
  });
  if (target == demand.targets.end()) return;
  for (const int axis : axes) {
    const Interval range = range_of(axis);
    const Interval& face = (*target)[axis];
    if (face.contains(range) || is_atomic(cell[axis])) continue;
    if (!frame.keeps(axis)) {
      double radius = 1e-300;
      for (int k = 0; k <= axis; ++k) radius += std::abs(frame.entry(axis, k)) * half_width(cell[k]);
      for (const int k : axes)
        scores[k] += scores[k] > 0 ? std::abs(frame.entry(axis, k)) * half_width(cell[k]) / radius : 0;
    } else if (frame.spans_magnitudes(range.lo, range.hi) && demand.relative_margins[axis] > 0) {
      scores[axis] += 1;
    } else if (cuts.count < cuts.axes.size()) {
      const auto place_of = [&](double value) {
        return 128 * (0.5 * value - 0.5 * range.lo) / (0.5 * half_width(range));
      };
      const bool is_upper = range.hi - face.hi > face.lo - range.lo;
      const double place = is_upper ? std::ceil(place_of(face.hi)) - 1 : std::floor(place_of(face.lo)) + 1;
      const double inward = place != kNearZero ? 0 : is_upper ? -1 : 1;
      cuts.places[cuts.count] = static_cast<std::uint8_t>(std::clamp(place + inward, 1.0, 255.0));
      cuts.axes[cuts.count++] = axis;
      scores[axis] /= 2;
    }
  }
}

/// A factor that reaches zero keeps every row open beside a huge one, as in A exp(k x), until it is tiny. Halving would
/// take a thousand steps to get there, and splitting the other axes meanwhile would only multiply the cells.
std::optional<Cuts> cuts_near_zero(const Frame& frame, const Criteria& criteria, const Smear& smear, int lane,
                                   BoxView cell) {
  if (!frame.geometric) return std::nullopt;
  std::optional<Cuts> cuts;
  double least = kInfinity;
  for (const int axis : criteria.used_axes) {
    if (!has(smear.is_vast[axis], lane) || !criteria.is_nonlinear_in[axis] || !cell[axis].contains(0) ||
        is_atomic(cell[axis]))
      continue;
    // Keeps to the axis that has come furthest.
    const double share = half_width(cell[axis]) / half_width(frame.root[axis]);
    if (share >= least) continue;
    least = share;
    const auto name = static_cast<std::uint8_t>(axis);
    cuts = {{name, name, name}, {kNearZero, kNearZero, kNearZero}, 3};
  }
  return cuts;
}

/// Cuts these axes evenly, and first at zero.
Cuts cuts_across(AxisSet axes, const Frame& frame, const Criteria& criteria, BoxView cell) {
  Scores scores;
  for (const int axis : criteria.used_axes) {
    const bool is_cut = (axes >> axis & 1) != 0 && !is_atomic(cell[axis]);
    scores[axis] = is_cut ? std::max(share_of(frame, cell[axis], frame.root[axis]), 1e-280) : 0;
  }
  Cuts cuts = best_cuts(scores, criteria.used_axes, 3);
  if (const Interval& edge = cell[cuts.axes[0]]; cuts.count > 0 && edge.lo < 0 && edge.hi > 0)
    cuts.places[0] = kNearZero;
  return cuts;
}

}  // namespace

double share_of(const Frame& frame, const Interval& edge, const Interval& extent) {
  if (!frame.geometric || extent.contains(0)) return half_width(edge) / half_width(extent);
  const auto steps = [](const Interval& x) {
    return static_cast<double>(std::abs(std::bit_cast<std::int64_t>(x.hi) - std::bit_cast<std::int64_t>(x.lo)));
  };
  return steps(edge) / steps(extent);
}

Cuts best_cuts(Scores& scores, const std::vector<int>& axes, int count, Cuts cuts) {
  while (cuts.count < count && !axes.empty()) {
    const int best = *std::ranges::max_element(axes, {}, [&](int axis) { return scores[axis]; });
    if (!(scores[best] > 0)) break;
    cuts.axes[cuts.count++] = best;
    scores[best] /= 2;
  }
  return cuts;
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

Cuts cuts_by_smear(const Demand& demand, const Frame& frame, const InclusionTest& inclusion, const Smear& smear,
                   int lane, BoxView cell) {
  const Criteria& criteria = inclusion.criteria;
  if (const AxisSet hindrances = frame.is_sheared() ? 0 : inclusion.poll().hindrances[lane]) {
    if (const Cuts cuts = cuts_across(hindrances, frame, criteria, cell); cuts.count > 0) return cuts;
  }
  if (const std::optional<Cuts> cuts = cuts_near_zero(frame, criteria, smear, lane, cell)) return *cuts;
  Scores shares;
  double all_shares = 0;
  for (const int axis : criteria.used_axes) {
    shares[axis] = is_atomic(cell[axis]) ? 0 : std::max(share_of(frame, cell[axis], frame.root[axis]), 1e-280);
    all_shares += shares[axis];
  }
  const bool has_programs = demand.contracts && criteria.needs_every_row && !frame.is_sheared();
  Scores scores;
  for (const int axis : criteria.used_axes) {
    scores[axis] = 0;
    if (shares[axis] == 0) continue;
    const double kept = half_width(cell[axis]) / half_width(inclusion.cells.edge(lane, axis));
    scores[axis] =
        smear.by_axis[axis][lane] * kept + (kBlindShare * smear.nonlinear[lane] + 0.01) * shares[axis] / all_shares;
    if (has_programs && !criteria.is_nonlinear_in[axis]) scores[axis] *= kLinearDiscount;
  }
  Cuts cuts;
  aim_at_target(demand, frame, inclusion, lane, cell, scores, cuts);
  return best_cuts(scores, criteria.used_axes, 3, cuts);
}

}  // namespace hullfit
