#include "runtime/search/proof/cost/cost_sum.h"

#include <utility>

#include "runtime/interval/rounding.h"
#include "runtime/search/proof/cost/overflow.h"

namespace hullfit {
namespace {

/// Any subset of the rows gives a lower bound. A large table is tried on one of about this size first, and then on
/// ones that are each so many times larger.
constexpr std::size_t kSubsetRows = 2048;
constexpr std::size_t kSubsetGrowth = 8;
/// For each thread's enclosures. Of a large table only some lanes fit, and the kernel is run again for the others.
constexpr std::size_t kMostEnclosedBytes = std::size_t{96} << 20;

/// A relaxation that these Gauss-Newton steps do not solve is sooner cut. A step that gains nothing is quartered.
constexpr int kMostSteps = 8;
constexpr int kMostShortenings = 3;
/// The relaxation is solved to this share of Δ, or to the second of its distance below the best cost.
constexpr double kAccuracy = 1e-3;
constexpr double kRoughAccuracy = 0.05;
/// Rows that can cost nothing hold a step back only this much.
constexpr double kIdleShare = 0.01;
/// The planes contract the box in turn, for as long as some edge falls under this share of its length.
constexpr double kWorthAnotherSweep = 0.8;
constexpr int kMostSweeps = 40;
/// A column is vast if its amplitude can take one row this many times beyond the ceiling.
constexpr double kVast = 1e6;

/// An amplitude starts large. From there the steps follow its column's nearer bounds, which are moderate, whereas from
/// zero they would follow the farther ones, which can be vast.
Point starting_point(const Criteria& criteria, const LinearEnclosure& enclosure) {
  Point point;
  for (const Interval& edge : enclosure.box())
    point.push_back(edge.width() < std::abs(edge.mid()) ? edge.mid() : std::clamp(0.0, edge.lo, edge.hi));
  for (const int axis : criteria.amplitude_axes) {
    const Interval& edge = enclosure.box()[enclosure.variable_of(axis)];
    double& value = point[enclosure.variable_of(axis)];
    if (value != edge.mid() || value == 0) value = 0.5 * value + 0.5 * (edge.hi >= -edge.lo ? edge.hi : edge.lo);
  }
  return point;
}

Point moved(const Point& point, const Point& step, double length, BoxView box) {
  Point trial(point.size());
  for (std::size_t k = 0; k < point.size(); ++k)
    trial[k] = lesser(greater(point[k] + length * step[k], box[k].lo), box[k].hi);
  return trial;
}

/// One pass over an enclosure's rows, in the units of `Work`.
std::uint64_t cost_of_pass(const LinearEnclosure& enclosure) {
  const LinearEnclosure::Block& last = enclosure.blocks().back();
  return 150 + enclosure.packs() * (last.term->size + (last.values.loss == Loss::Deviance ? 60 : 0)) / 2;
}

}  // namespace

CostSum::CostSum(HitCount& requirements)
    : requirements_(requirements),
      criteria_(requirements.poll().criteria),
      cells_(requirements.poll().cells),
      work_(requirements.poll().tester.work),
      evaluator_(criteria_, requirements.poll().tester),
      enclosures_(kLanes, LinearEnclosure(criteria_)),
      planes_(4 * criteria_.dimension() + 1) {}

Inclusion CostSum::test(Inclusion known, OpenRowsView rows, KernelKind kernel, const Level& level) {
  level_ = level;
  enclosed_ = 0;
  for (int lane = 0; lane < kLanes; ++lane) {
    findings_[lane] = {.bound = inherited_bound(rows)};
    likely_[lane].clear();
  }
  if (inherited_bound(rows) > level.ceiling()) return {};
  known = requirements_.test(known, rows, kernel, level);
  if (known.alive == 0) return {};
  if (kernel == KernelKind::Natural || !(level.ceiling() < kInfinity)) {
    known.alive = add_up(known.alive, kernel, criteria_.longest_table(), 0);
  } else {
    known.alive = relax_on_subsets(known.alive);
  }
  for (int lane = 0; lane < kLanes; ++lane) {
    if (!(sums_.hi[lane] < kInfinity && sums_.hi[lane] <= level.ceiling())) known.inner &= ~bit(lane);
  }
  return known;
}

LaneMask CostSum::add_up(LaneMask alive, KernelKind kernel, std::size_t rows, LaneMask enclosed) {
  if (kernel == KernelKind::Linear) cells_.linearise();
  enclosed_ = enclosed;
  const auto enclosure_at = [&](int lane) -> LinearEnclosure& {
    return enclosures_[std::popcount(static_cast<unsigned>(enclosed & (bit(lane) - 1)))];
  };
  for (const int lane : lanes_in(enclosed)) enclosure_at(lane).begin(requirements_.poll(), lane, level_.delta);
  sums_ = CostBounds(criteria_, cells_);
  const auto drop_dear_lanes = [&] {
    for (const int lane : lanes_in(alive)) {
      findings_[lane].bound = std::max(findings_[lane].bound, sums_.lo[lane]);
      findings_[lane].straddles_clip = has(sums_.straddling, lane);
      if (findings_[lane].bound > level_.ceiling()) alive &= ~bit(lane);
    }
  };
  const auto take = [&](const TermEvaluator::Run& run) {
    sums_.add(run, kernel);
    alive &= ~sums_.undefined;
    if (criteria_.has_no_negative_cost) drop_dear_lanes();
    if (criteria_.has_no_negative_cost) bound_overflowing_columns(run, cells_, alive & enclosed, level_.ceiling());
    if ((alive & enclosed) != 0) LinearEnclosure::prepare(run, cells_);
    for (const int lane : lanes_in(alive & enclosed)) enclosure_at(lane).add(run);
    work_.cost += run.values.size * run.term.size * (1 + std::popcount(static_cast<unsigned>(alive & enclosed))) / 2;
    return alive != 0;
  };
  evaluator_.evaluate(cells_, kernel, 0, rows, take, sqrt(criteria_.usual_row_cost(level_)));
  drop_dear_lanes();
  return alive;
}

LaneMask CostSum::fitting_in_memory(LaneMask lanes, std::size_t rows) const {
  std::size_t bytes = 1;
  for (const CostFit& fit : criteria_.costs)
    bytes +=
        std::min<std::size_t>(rows, fit.rows.size()) * fit.rows.plan.output_size(KernelKind::Linear) * sizeof(double);
  while (std::popcount(lanes) > 1 && std::popcount(lanes) * bytes > kMostEnclosedBytes) lanes &= lanes - 1;
  return lanes;
}

// A cell on which the rows are still smeared beyond their bars, and which all of them would not refute, is cut again
// before it is worth more of them.
LaneMask CostSum::relax_on_subsets(LaneMask alive) {
  std::size_t divisor = 1;
  while (criteria_.has_no_negative_cost && criteria_.longest_table() > divisor * kSubsetRows) divisor *= kSubsetGrowth;
  LaneMask waiting = 0;
  for (; divisor > 0 && alive != 0; divisor /= kSubsetGrowth) {
    alive = relax(alive, criteria_.longest_table() / divisor);
    const double share = level_.ceiling() / static_cast<double>(divisor);
    for (const int lane : lanes_in(alive)) {
      if (findings_[lane].relaxed < share && findings_[lane].slack > share) waiting |= bit(lane);
    }
    alive &= ~waiting;
  }
  return alive | waiting;
}

LaneMask CostSum::relax(LaneMask alive, std::size_t rows) {
  for (LaneMask waiting = alive; waiting != 0; waiting &= alive) {
    const LaneMask lanes = fitting_in_memory(waiting, rows);
    alive = add_up(alive, KernelKind::Linear, rows, lanes);
    for (const int lane : lanes_in(lanes & alive)) {
      rows_[lane] = rows;
      minimise(enclosure_of(lane), findings_[lane]);
      if (findings_[lane].bound > level_.ceiling()) alive &= ~bit(lane);
    }
    waiting &= ~lanes;
  }
  return alive;
}

const LinearEnclosure& CostSum::enclosure_of(int lane) {
  if (!has(enclosed_, lane)) add_up(bit(lane), KernelKind::Linear, rows_[lane], bit(lane));
  return enclosures_[std::popcount(static_cast<unsigned>(enclosed_ & (bit(lane) - 1)))];
}

bool CostSum::solve_model(const LinearEnclosure& enclosure, const Point& point, double idle_share) {
  const Quadratic& model = search_.model(idle_share, criteria_.usual_row_cost(level_), level_.delta);
  work_.cost += cost_of_pass(enclosure) + (enclosure.packs() + 20) * point.size() * point.size() * 2 / 3;
  if (!model.is_finite()) return false;
  steps_.clear();
  for (std::size_t k = 0; k < point.size(); ++k)
    steps_.push_back({enclosure.box()[k].lo - point[k], enclosure.box()[k].hi - point[k]});
  path_.minimise(model, steps_);
  return std::isfinite(path_.value());
}

void CostSum::certify(const LinearEnclosure& enclosure, const Point& step, Plane& plane) {
  enclosure.certify(search_.multipliers_after(step), plane);
  work_.cost += 2 * cost_of_pass(enclosure);
}

void CostSum::minimise(const LinearEnclosure& enclosure, Finding& finding) {
  const auto cost_at = [&](const Point& point) {
    work_.cost += cost_of_pass(enclosure);
    return search_.move_to(enclosure, point);
  };
  Point point = finding.point.empty() ? starting_point(criteria_, enclosure) : std::exchange(finding.point, {});
  double cost = cost_at(point);
  for (int steps = 0; std::isfinite(cost) && solve_model(enclosure, point, kIdleShare); ++steps) {
    const double gain = -path_.value();
    const double accuracy = std::max(kAccuracy * level_.delta, kRoughAccuracy * (level_.best - cost));
    const bool is_last = gain < accuracy || steps == kMostSteps;
    finding.point = point;
    finding.relaxed = cost;
    finding.slack = search_.slack();
    if (is_last || cost - gain > level_.ceiling()) {
      certify(enclosure, path_.step(), planes_.front());
      finding.bound = std::max(finding.bound, sum_down(2 * planes_.front().least(enclosure.box())));
      if (is_last || finding.bound > level_.ceiling()) return;
    }
    Point trial;
    double trial_cost = kInfinity;
    double length = 1;
    for (int tries = 0; tries <= kMostShortenings && !(trial_cost < cost); ++tries, length /= 4) {
      trial = moved(point, path_.step(), length, enclosure.box());
      trial_cost = cost_at(trial);
    }
    if (!(trial_cost < cost)) steps = kMostSteps - 1;
    if (trial_cost < cost) point = std::move(trial);
    cost = trial_cost < cost ? trial_cost : cost_at(point);
  }
}

std::optional<double> CostSum::prepare_tilts(const LinearEnclosure& enclosure, const Finding& finding) {
  search_.move_to(enclosure, finding.point);
  work_.cost += cost_of_pass(enclosure);
  if (!solve_model(enclosure, finding.point, 1)) return std::nullopt;
  return path_.value() + (level_.ceiling() - std::min(finding.relaxed + path_.value(), finding.bound));
}

// The plane that touches the relaxation where a variable is largest bounds that variable.
std::size_t CostSum::find_tilted_planes(const LinearEnclosure& enclosure, const Finding& finding) {
  const std::optional<double> level = finding.point.empty() ? std::nullopt : prepare_tilts(enclosure, finding);
  if (!level) return 0;
  std::size_t count = 0;
  certify(enclosure, path_.step(), planes_[count++]);
  Point direction(finding.point.size());
  for (const int axis : criteria_.used_axes) {
    for (const double sign : {1.0, -1.0}) {
      direction[enclosure.variable_of(axis)] = sign;
      tilted_ = path_;
      if (tilted_.tilt(direction, *level)) certify(enclosure, tilted_.step(), planes_[count++]);
      work_.cost += 6 * direction.size() * direction.size() + 100;
    }
    direction[enclosure.variable_of(axis)] = 0;
  }
  return count;
}

// Where a column has grown vast, as an exponential does, its largest entry alone shows that its amplitude is tiny.
std::size_t CostSum::add_planes_of_one_row(const LinearEnclosure& enclosure, Finding& finding, std::size_t count) {
  const double size = sqrt(criteria_.usual_row_cost(level_) * static_cast<double>(criteria_.longest_table()));
  for (const int axis : criteria_.amplitude_axes) {
    const std::optional<std::size_t> row = row_of_largest_entry(enclosure, axis, kVast * size);
    finding.is_vast[axis] = row.has_value();
    for (const double sign : {1.0, -1.0}) {
      if (row) enclosure.certify(search_.one_multiplier(enclosure, *row, sign * size), planes_[count++]);
    }
    work_.cost += cost_of_pass(enclosure) * (row ? 4 : 1) / 2;
  }
  return count;
}

Contraction CostSum::contract(int lane, std::span<Interval> box) {
  Finding& finding = findings_[lane];
  if (!(level_.ceiling() < kInfinity)) return Contraction::Unchanged;
  const LinearEnclosure& enclosure = enclosure_of(lane);
  const std::size_t count = add_planes_of_one_row(enclosure, finding, find_tilted_planes(enclosure, finding));
  if (count == 0) return Contraction::Unchanged;
  Box variables = enclosure.box();
  Box before;
  const auto has_not_shrunk = [](const Interval& a, const Interval& b) {
    return a.width() >= kWorthAnotherSweep * b.width();
  };
  for (int sweeps = 0; sweeps < kMostSweeps && !std::ranges::equal(variables, before, has_not_shrunk); ++sweeps) {
    before = variables;
    for (const Plane& plane : std::span(planes_).first(count)) {
      if (!plane.contract(variables, round_up(0.5 * level_.ceiling()))) return Contraction::Empty;
    }
    work_.cost += 40 * count * variables.size();
  }
  finding.bound = std::max(finding.bound, sum_down(2 * planes_.front().least(variables)));
  likely_[lane].resize(box.size());
  for (int axis = 0; axis < criteria_.dimension(); ++axis) {
    const int variable = enclosure.variable_of(axis);
    const Interval limits =
        Interval::point(enclosure.origin(axis)) + Interval::point(enclosure.unit(axis)) * variables[variable];
    if (!criteria_.is_fixed(axis)) box[axis] = intersect(box[axis], limits);
    if (box[axis].is_empty()) return Contraction::Empty;
    const double least_point =
        enclosure.origin(axis) +
        enclosure.unit(axis) * (finding.point.empty() ? variables[variable].mid() : finding.point[variable]);
    likely_[lane][axis] = lesser(greater(least_point, box[axis].lo), box[axis].hi);
  }
  return Contraction::Contracted;
}

double CostSum::likely(int lane, int axis) const {
  return likely_[lane].empty() ? cells_.edge(lane, axis).mid() : likely_[lane][axis];
}

// If the plane less `tilt` times the objective is at least b, no solution has an objective above
// (ceiling / 2 - b) / tilt.
double CostSum::maximise(int lane, std::span<const double> slopes) {
  const Finding& finding = findings_[lane];
  if (finding.point.empty()) return kInfinity;
  const LinearEnclosure& enclosure = enclosure_of(lane);
  const std::optional<double> level = prepare_tilts(enclosure, finding);
  if (!level) return kInfinity;

  // The objective is `offset + factors . variables`.
  Interval offset;
  Box factors(finding.point.size());
  for (int axis = 0; axis < std::ssize(slopes); ++axis) {
    const int variable = enclosure.variable_of(axis);
    factors[variable] = Interval::point(slopes[axis]);
    if (variable < enclosure.curved_count() || slopes[axis] == 0) continue;
    const Interval slope = factors[variable] / Interval::point(cells_.radius(lane, axis));
    factors[variable] = slope * Interval::point(enclosure.unit(axis));
    offset = offset - slope * Interval::point(cells_.middle(lane, axis));
  }
  if (!offset.is_finite() || !std::ranges::all_of(factors, &Interval::is_finite)) return kInfinity;
  const std::optional<double> tilt = path_.tilt(centre_of(factors), *level);
  const Point top = moved(finding.point, path_.step(), 1, enclosure.box());
  likely_[lane].resize(criteria_.dimension());
  for (int axis = 0; axis < criteria_.dimension(); ++axis)
    likely_[lane][axis] = enclosure.origin(axis) + enclosure.unit(axis) * top[enclosure.variable_of(axis)];
  if (!tilt || !(*tilt > 0)) return kInfinity;

  Plane& plane = planes_.front();
  certify(enclosure, path_.step(), plane);
  for (int variable = 0; variable < std::ssize(factors); ++variable) {
    const Interval term = Interval::point(-*tilt) * factors[variable];
    if (!term.is_finite()) return kInfinity;
    if (variable >= enclosure.curved_count()) {
      plane.add_to_coefficient(variable, term);
    } else {
      plane.add_to_slope(Plane::kConstant, variable, term.lo);
      plane.add_to_coefficient(Plane::kConstant, {-sum_up(term.width()), kInfinity});
    }
  }
  const double room = sum_up(round_up(0.5 * level_.ceiling()) - plane.least(enclosure.box()));
  return sum_up(round_up(room / *tilt) + offset.hi);
}

void CostSum::bequeath(int lane, OpenRows& rows) const {
  requirements_.bequeath(lane, rows);
  append_bound(rows, findings_[lane].bound);
}

}  // namespace hullfit
