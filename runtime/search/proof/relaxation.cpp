#include "runtime/search/proof/relaxation.h"

#include <algorithm>
#include <utility>

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

constexpr int kRequired = -1;  // the owner of strips whose rows must all be hit

// When linear programs are worth solving. None of this bears on what is proved.
/// With fewer open rows than this for each miss to spare, conflicts are too few.
constexpr int kRowsPerConflict = 3;
/// Strips that fill less of a cell than this share conflict so readily that they can use up more than `kMostSlack`.
constexpr double kThinStrip = 0.1;
/// Branching on conflicts ends after so many programs for one cell. It rarely makes up for more missing ones than this.
constexpr int kMostPrograms = 200;
constexpr int kMostDeficit = 1;
/// A contracted cell takes a node, so it must have shrunk to this share of an edge.
constexpr double kWorthwhileShrinking = 0.9;

// A row whose strip excludes the cell's centre by d, with slopes a of total size r, is missed wherever d - a . t > 0.
// As d - a . t <= d + r, it counts at least (d - a . t) / (d + r) misses. Summed over rows, the slopes largely cancel.
HULLFIT_VECTORISED Lanes least_misses(const Tally& tally, int strip_count, int dimension) {
  Lanes misses{};
  std::array<Lanes, kMostParameters> trend;
  std::fill_n(trend.begin(), dimension, Lanes{});
  const Lanes* strip = tally.strips.data();
  for (std::size_t index = 0; index < tally.strip_rows; ++index) {
    const std::int64_t decided = tally.verdicts[index].miss | tally.verdicts[index].hit;
    Lanes uncounted;
#pragma GCC unroll 1
    for (std::int64_t lane = 0; lane < kLanes; ++lane) uncounted[lane] = (decided >> lane & 1) != 0 ? 0 : 1;
    for (int k = 0; k < strip_count; ++k, strip += kStripSlopes + dimension) {
      Lanes weight = radius_of(strip, dimension);
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double gap = lesser(greater(strip[kStripLo][lane], -strip[kStripHi][lane]), 1e280);
        const double counts = gap > 1e-280 ? uncounted[lane] : 0;
        const double share = counts / (greater(gap, 1e-280) + weight[lane]);
        misses[lane] += greater(gap, 0.0) * share;
        weight[lane] = strip[kStripLo][lane] > -strip[kStripHi][lane] ? share : -share;
        uncounted[lane] -= counts;
      }
      for (int axis = 0; axis < dimension; ++axis) {
#pragma GCC unroll 1
        for (int lane = 0; lane < kLanes; ++lane) trend[axis][lane] += weight[lane] * strip[kStripSlopes + axis][lane];
      }
    }
  }
  for (int axis = 0; axis < dimension; ++axis) {
    for (int lane = 0; lane < kLanes; ++lane) misses[lane] -= abs(trend[axis][lane]);
  }
  return misses;
}

/// Judged by the first few open rows.
bool has_thin_strips(const Criterion& criterion, const Tally& tally, int lane) {
  int judged = 0;
  for (std::size_t row = 0; row < tally.strip_rows && judged < kRowsPerConflict; ++row) {
    if (!tally.is_open(row, lane)) continue;
    const Lanes* strip = &tally.strips[row * criterion.strips_size()];
    const double width = strip[kStripHi][lane] - strip[kStripLo][lane];
    if (!(width < 2 * kThinStrip * radius_of(strip, criterion.plan.parameter_count)[lane])) return false;
    ++judged;
  }
  return judged > 0;
}

bool has_little_slack(const Criterion& criterion, const Tally& tally, int lane) {
  const std::uint32_t slack = tally.possible[lane] - criterion.quorum;
  const std::uint32_t open = tally.possible[lane] - tally.hits[lane];
  const std::size_t needed = kRowsPerConflict * (std::size_t{slack} + 1);
  if (slack == 0 || open < needed) return slack == 0 && open > 0;
  return slack <= kMostSlack || (tally.strip_rows >= needed && has_thin_strips(criterion, tally, lane));
}

}  // namespace

bool has_little_slack(const Poll& poll, int lane) {
  for (std::size_t index = 0; index < poll.criteria.all.size(); ++index) {
    if (has_little_slack(poll.criteria.all[index], poll.tallies[index], lane)) return true;
  }
  return false;
}

LaneMask outvoted_everywhere(const Poll& poll, LaneMask lanes) {
  constexpr double kRounding = 1e-6;  // far above that of a few hundred terms below 1
  LaneMask outvoted = 0;
  for (std::size_t index = 0; index < poll.criteria.all.size(); ++index) {
    const Criterion& criterion = poll.criteria.all[index];
    const Tally& tally = poll.tallies[index];
    if (tally.strip_rows < 2) continue;
    const Lanes misses = least_misses(tally, criterion.plan.strip_count, poll.criteria.dimension());
    for (const int lane : lanes_in(lanes)) {
      if (misses[lane] - kRounding > tally.possible[lane] - criterion.quorum) outvoted |= bit(lane);
    }
  }
  return outvoted;
}

// The parameters' ranges are narrower than their forms where a sheared cell sticks out of its frame's clip.
void Contractor::load_clip(const Cells& cells, int lane) {
  for (int parameter = 0; !has(cells.unclipped(), lane) && parameter < cells.dimension(); ++parameter) {
    const Lanes* form = cells.form(parameter);
    const double error = form[kFormError][lane];
    const Interval limits =
        cells.range(lane, parameter) - Interval::point(form[kFormCentre][lane]) + Interval{-error, error};
    program_.add(&form[kFormSlopes][lane], limits.lo, limits.hi, kRequired);
  }
}

int Contractor::load_strips(const Poll& poll, int lane) {
  const std::vector<Criterion>& criteria = poll.criteria.all;
  std::size_t most_strips = poll.criteria.dimension();
  for (std::size_t index = 0; index < criteria.size(); ++index) {
    most_strips += poll.tallies[index].strip_rows * criteria[index].plan.strip_count;
  }
  program_.reset(most_strips);
  load_clip(poll.cells, lane);
  int total_slack = 0;
  int owner = 0;
  for (std::size_t index = 0; index < criteria.size(); ++index) {
    const Criterion& criterion = criteria[index];
    const Tally& tally = poll.tallies[index];
    const std::uint32_t slack = tally.possible[lane] - criterion.quorum;
    if (!has_little_slack(criterion, tally, lane)) continue;
    total_slack += static_cast<int>(slack);
    for (std::size_t row = 0; row < tally.strip_rows; ++row, ++owner) {
      if (!tally.is_open(row, lane)) continue;
      const Lanes* strip = &tally.strips[row * criterion.strips_size()];
      for (int k = 0; k < criterion.plan.strip_count; ++k, strip += criterion.strip_size()) {
        program_.add(&strip[kStripSlopes][lane], strip[kStripLo][lane], strip[kStripHi][lane],
                     slack == 0 ? kRequired : owner);
      }
    }
  }
  is_kept_.assign(owner, false);
  return program_.size() > 0 ? total_slack : -1;
}

void Contractor::note_vertex() {
  if (!program_.found_vertex()) return;
  for (const int axis : axes_) vertex_sum_[axis] = (vertices_ == 0 ? 0 : vertex_sum_[axis]) + program_.vertex(axis);
  ++vertices_;
}

std::vector<int> Contractor::missable_support() const {
  std::vector<int> rows;
  for (const int owner : program_.support()) {
    if (owner != kRequired && !is_kept_[owner] && std::ranges::count(rows, owner) == 0) rows.push_back(owner);
  }
  return rows;
}

/// Rows that may be missed, and of which one must be. An empty list means that not even missing rows helps.
std::optional<std::vector<int>> Contractor::find_conflict() {
  --programs_left_;
  if (program_.maximise(axes_.front(), 1) > -kInfinity) return std::nullopt;
  return missable_support();
}

/// Each conflict costs a miss, so disjoint ones add up. Ends with more than `most` if that many misses cannot suffice.
void Contractor::add_conflicts(Conflicts& conflicts, int most) {
  const auto set_active = [&](const std::vector<int>& rows, bool is_active) {
    for (const int row : rows) program_.set_active(row, is_active);
  };
  for (const std::vector<int>& rows : conflicts) set_active(rows, false);
  while (std::ssize(conflicts) <= most) {
    std::optional<std::vector<int>> rows = find_conflict();
    if (!rows) break;
    if (rows->empty()) conflicts.resize(most);
    set_active(*rows, false);
    conflicts.push_back(std::move(*rows));
  }
  for (const std::vector<int>& rows : conflicts) set_active(rows, true);
}

// If disjoint conflicts do not settle it, tries each row of the smallest as the first of them to be missed. The other
// conflicts hold whichever that is.
bool Contractor::needs_more_misses_than(int slack, Conflicts conflicts) {
  add_conflicts(conflicts, slack);
  if (std::ssize(conflicts) > slack) return true;
  if (slack - std::ssize(conflicts) > kMostDeficit || conflicts.empty() || programs_left_ <= 0) return false;
  const auto smallest = std::ranges::min_element(conflicts, {}, &std::vector<int>::size);
  const std::vector<int> rows = std::move(*smallest);
  conflicts.erase(smallest);
  bool all_fail = true;
  for (auto row = rows.begin(); row != rows.end() && all_fail; ++row) {
    program_.set_active(*row, false);
    all_fail = needs_more_misses_than(slack - 1, conflicts);
    program_.set_active(*row, true);
    is_kept_[*row] = true;
  }
  for (const int row : rows) is_kept_[row] = false;
  return all_fail;
}

bool Contractor::tighten_box() {
  // A face that some feasible point has already come close to cannot move far.
  std::array<Interval, kMostParameters> attained;
  attained.fill(Interval::nothing());
  for (const int axis : axes_) {
    Interval& edge = program_.box[axis];
    for (const double sign : {1.0, -1.0}) {
      if ((sign > 0 ? attained[axis].hi : -attained[axis].lo) > kWorthwhileShrinking) continue;
      const double bound = program_.maximise(axis, sign);
      edge = intersect(edge, sign > 0 ? Interval{-1, bound} : Interval{-bound, 1});
      if (edge.is_empty()) return false;
      note_vertex();
      if (!program_.found_vertex()) continue;
      for (const int other : axes_) attained[other] = hull(attained[other], Interval::point(program_.vertex(other)));
    }
  }
  return true;
}

// Each bound rests on a few rows, which are then taken out. A solution cannot miss a row of every such set if there
// are more sets than it has misses to spare, so one of the bounds holds for it.
double Contractor::maximise(const Poll& poll, int lane, std::span<const double> slopes) {
  const int slack = load_strips(poll, lane);
  double bound = slack < 0 ? kInfinity : -kInfinity;
  for (int set = 0; set <= slack; ++set) {
    bound = std::max(bound, program_.maximise(slopes));
    const std::vector<int> rows = missable_support();
    if (rows.empty()) break;
    for (const int row : rows) program_.set_active(row, false);
  }
  poll.tester.work.cost += std::exchange(program_.cost, 0);
  return bound;
}

Contraction Contractor::contract(const Poll& poll, int lane, std::span<Interval> box) {
  const std::vector<int>& axes = poll.criteria.free_axes;
  axes_ = axes;
  vertices_ = 0;
  programs_left_ = kMostPrograms;
  const int slack = axes.empty() ? -1 : load_strips(poll, lane);
  const bool feasible = slack < 0 || (slack == 0 ? tighten_box() : !needs_more_misses_than(slack, {}));
  if (feasible && slack > 0) note_vertex();
  poll.tester.work.cost += std::exchange(program_.cost, 0);
  if (!feasible) return Contraction::Empty;
  const auto has_shrunk = [&](int axis) { return half_width(program_.box[axis]) < kWorthwhileShrinking; };
  if (slack < 0 || std::ranges::none_of(axes, has_shrunk)) return Contraction::Unchanged;
  for (const int axis : axes) {
    const Interval middle = Interval::point(poll.cells.middle(lane, axis));
    box[axis] = intersect(box[axis], middle + Interval::point(poll.cells.radius(lane, axis)) * program_.box[axis]);
    if (box[axis].is_empty()) return Contraction::Empty;
  }
  return Contraction::Contracted;
}

}  // namespace hullfit
