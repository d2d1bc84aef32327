#include "runtime/search/cutting/cost_cutter.h"

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

/// The first rows are spread over the table, and this many see a peak that is worth fitting.
constexpr std::size_t kRowsProbed = 32;
/// Where the relaxation is within this share of Δ of the cost, making it closer gains nothing.
constexpr double kNegligibleSlack = 0.002;
/// A cell is tested again without cuts if an edge has shrunk to the first share, and can now be enclosed on its own
/// scale; or if every nonlinear edge has shrunk to the second, since contraction then converges by itself.
constexpr double kRescaled = 1e-7;
constexpr double kBetterThanCuts = 0.4;
/// Probes through one point can miss an axis, so the least cut ones get this share of the score anyway.
constexpr double kBlindShare = 0.05;
/// The same for the axes in which an open requirement is not linear.
constexpr double kRequirementShare = 0.3;

/// Near enough log2(1 + x), in units of 2^-20.
inline std::int64_t logarithm(double x) {
  return (std::bit_cast<std::int64_t>(1 + lesser(x, 1e300)) - std::bit_cast<std::int64_t>(1.0)) >> 32;
}

/// Sums over the rows the logarithm of the distance between two fields, so that no vast row drowns the others.
HULLFIT_VECTORISED void add_widths(const TermValues& values, int field, double factor, Lanes& sums) {
  constexpr double kMagnification = 1024;  // keeps the digits of small widths
  std::array<std::int64_t, kLanes> logarithms{};
  Lanes small{};
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes lower = values.at(index, field);
    const Lanes upper = values.at(index, field + 1);
    const double count = values.loss == Loss::Deviance ? values.at(index, kCountHi)[0] : 0;
    const double scale = factor / sqrt(1 + count);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double width = (upper[lane] - lower[lane]) * scale;
      logarithms[lane] += logarithm(width);
      small[lane] += lesser(width, 1 / kMagnification);
    }
  }
  for (int lane = 0; lane < kLanes; ++lane) sums[lane] += static_cast<double>(logarithms[lane]) * 0x1p-20 + small[lane];
}

}  // namespace

CostCutter::CostCutter(InclusionTest& inclusion, const Frame& frame, const Demand& demand)
    : inclusion_(inclusion),
      criteria_(inclusion.criteria),
      frame_(frame),
      demand_(demand),
      evaluator_(criteria_, inclusion.tester),
      probes_(frame.dimension()) {}

bool CostCutter::is_promising(int lane) const {
  const CostSum::Finding& finding = inclusion_.finding(lane);
  if (finding.point.empty()) return !(demand_.level.best < kInfinity);
  const double estimate = finding.relaxed + finding.slack;
  if (estimate < demand_.least_bound()) return true;
  const auto holds_likely_point = [&](const Box& target) {
    return std::ranges::all_of(criteria_.used_axes,
                               [&](int axis) { return target[axis].contains(inclusion_.likely(lane, axis)); });
  };
  return estimate < demand_.level.ceiling() && std::ranges::none_of(demand_.targets, holds_likely_point);
}

CostCutter::Measure CostCutter::measure_for(int lane) const {
  const CostSum::Finding& finding = inclusion_.finding(lane);
  const bool is_exact = !finding.point.empty() && finding.slack < kNegligibleSlack * demand_.level.delta;
  const bool has_no_level = !(demand_.level.best < kInfinity);
  return is_exact || has_no_level || finding.straddles_clip || criteria_.curved_axes.empty() ? Measure::Smear
                                                                                             : Measure::Error;
}

Lanes CostCutter::probe(Measure measure, BoxView cell) {
  const double per_bar = 1 / sqrt(criteria_.usual_row_cost(demand_.level));
  Lanes sums{};
  probes_.place_unsheared();
  evaluator_.evaluate(probes_, KernelKind::Linear, 0, kRowsProbed, [&](const TermEvaluator::Run& run) {
    if (measure == Measure::Smear) add_widths(run.values, kValueLo, per_bar, sums);
    for (const Term::Column& column : run.term.columns) {
      if (measure == Measure::Smear || column.axes.empty()) continue;
      add_widths(run.values, column.field,
                 per_bar * (column.parameter == kOffset ? 1 : cell[column.parameter].magnitude()), sums);
    }
    return true;
  });
  return sums;
}

// An axis is scored by what it does alone, and by what halving it takes from the whole. Either can be nothing: the
// first where only a product of two is curved, the second where the others already fill the formula's range.
Scores CostCutter::scores_of(int lane, BoxView cell, Measure measure, const std::vector<int>& axes) {
  std::array<double, 2 * kMostParameters + 1> readings;
  const std::size_t count = axes.size() == 1 ? 0 : 2 * axes.size() + 1;
  for (std::size_t first = 0; first < count; first += kLanes) {
    for (int slot = 0; slot < kLanes; ++slot) {
      const std::size_t index = std::min(first + slot, count - 1);
      const int probed = index < count - 1 ? axes[index / 2] : -1;
      for (int axis = 0; axis < criteria_.dimension(); ++axis) {
        Interval edge = cell[axis];
        if (index % 2 == 1 && axis != probed) edge = Interval::point(inclusion_.likely(lane, axis));
        if (index % 2 == 0 && axis == probed) {
          const double middle = frame_.cut_point(edge.lo, edge.hi, 0);
          edge = {frame_.cut_point(edge.lo, middle, 0), frame_.cut_point(middle, edge.hi, 0)};
        }
        probes_.set(slot, axis, edge);
      }
    }
    const Lanes sums = probe(measure, cell);
    std::copy_n(sums.values, std::min<std::size_t>(kLanes, count - first), &readings[first]);
  }
  Scores scores;
  Scores shares;
  double all_scores = 1e-280;
  double all_shares = 1e-280;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    all_scores += scores[axes[k]] =
        count == 0 ? 1 : std::max(readings[count - 1] - readings[2 * k], 0.0) + 0.5 * readings[2 * k + 1];
    all_shares += shares[axes[k]] = share_of(frame_, cell[axes[k]], frame_.root[axes[k]]);
  }
  const bool is_requirement_open =
      std::ranges::any_of(inclusion_.poll().tallies, [&](const Tally& tally) { return tally.hits[lane] == 0; });
  for (const int axis : axes) {
    const double blind = is_requirement_open && criteria_.is_nonlinear_in[axis] ? kRequirementShare : kBlindShare;
    scores[axis] = scores[axis] / all_scores + blind * shares[axis] / all_shares;
  }
  return scores;
}

// Which bound of a column counts depends on the sign of its parameter. While both signs are possible, a plane can prove
// far less than the relaxation shows.
Cuts CostCutter::cuts_at_zero(int lane, BoxView cell) const {
  const CostSum::Finding& finding = inclusion_.finding(lane);
  Cuts cuts;
  const bool has_gap = finding.relaxed - finding.bound > std::abs(demand_.level.ceiling() - finding.relaxed);
  for (const int axis : criteria_.amplitude_axes) {
    if (cuts.count == 2 || !(has_gap || finding.is_vast[axis]) || !(cell[axis].lo < 0 && cell[axis].hi > 0)) continue;
    cuts.places[cuts.count] = kNearZero;
    cuts.axes[cuts.count++] = axis;
  }
  return cuts;
}

bool CostCutter::has_shrunk(int lane, BoxView cell) const {
  double curved_share = 0;
  bool is_curved = false;
  for (const int axis : criteria_.used_axes) {
    if (is_atomic(cell[axis])) continue;
    const double share = half_width(cell[axis]) / half_width(inclusion_.cells.edge(lane, axis));
    if (share < kRescaled) return true;
    if (criteria_.is_linear(axis)) continue;
    curved_share = std::max(curved_share, share);
    is_curved = true;
  }
  return is_curved && curved_share < kBetterThanCuts;
}

Cutter::Plan CostCutter::plan(int lane, BoxView cell, bool /*is_contracted*/) {
  Plan plan{.kernel = KernelKind::Linear, .is_promising = is_promising(lane)};
  probes_.split(frame_, cell, {});
  probes_.place_unsheared();
  if (inclusion_.finding(lane).bound >= demand_.least_bound() &&
      wanted_cells(demand_, criteria_, probes_, 1).any() == 0)
    return plan;

  plan.is_retested = has_shrunk(lane, cell);
  if (plan.is_retested) return plan;

  const Measure measure = measure_for(lane);
  std::vector<int> axes;
  for (const int axis : criteria_.used_axes) {
    const bool is_curved = !criteria_.is_linear(axis) || criteria_.is_nonlinear_in[axis];
    if ((is_curved || measure == Measure::Smear) && !is_atomic(cell[axis])) axes.push_back(axis);
  }
  Scores scores = scores_of(lane, cell, measure, axes);
  plan.cuts = best_cuts(scores, axes, 3, cuts_at_zero(lane, cell));
  return plan;
}

}  // namespace hullfit
