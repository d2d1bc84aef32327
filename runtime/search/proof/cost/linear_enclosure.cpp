#include "runtime/search/proof/cost/linear_enclosure.h"

#include "runtime/interval/rounding.h"
#include "runtime/search/vocabulary/quadratic.h"

namespace hullfit {
namespace {

/// Bounds are widened to lie between these in size, or to be unbounded. So their products with multipliers do not
/// overflow, and seldom reach the subnormal numbers, on which some CPUs are very slow.
constexpr double kSmall = 1e-100;
constexpr double kHuge = 1e100;
/// A requirement's row costs Δ where it is broken by this share of its spread over the cell.
constexpr double kRequirementPlay = 1e-4;

/// A power of two near the range's magnitude.
inline double unit_of(const Interval& range) {
  constexpr std::uint64_t kExponent = std::uint64_t{0x7ff} << 52;
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(greater(range.magnitude(), kTiny)) & kExponent);
}

/// `certify` adds up the products of a column's fields with the multipliers in plain floating point: down each lane,
/// and then across the lanes. Widening each bound beforehand by this share of the fields' sizes makes up for that.
double rounding_for(std::size_t rows) { return static_cast<double>(packs_for(rows) + 6) * (0.5 * kUlp); }

/// Scales and widens a column, whose fields are its two bounds and its slopes.
HULLFIT_VECTORISED void prepare_column(const TermValues& values, int first, int slopes, const Lanes& unit,
                                       double rounding) {
  for (std::size_t index = 0; index < values.size; ++index) {
    Lanes radius{};
    for (int field = first + 2; field < first + 2 + slopes; ++field) {
      const Lanes slope = values.at(index, field);
      for (int lane = 0; lane < kLanes; ++lane) radius[lane] += abs(slope[lane] * unit[lane]);
    }
    for (int field = first + 2; field < first + 2 + slopes; ++field) {
      Lanes slope = values.at(index, field);
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double scaled = slope[lane] * unit[lane];
        slope[lane] = radius[lane] < kHuge && abs(scaled) > kSmall / (2 * kMostParameters) ? scaled : 0;
      }
      values.at(index, field) = slope;
    }
    for (const int field : {first, first + 1}) {
      const double sign = field == first ? 1 : -1;
      Lanes bound = values.at(index, field);
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double lower = lesser(sign * bound[lane] * unit[lane], kLargest);
        const double dropped = radius[lane] < kHuge ? 0 : error_up(radius[lane]);
        const double wider = lower - (rounding * (abs(lower) + radius[lane]) + dropped + kSmall);
        bound[lane] = sign * (wider > -kHuge ? lesser(wider, kHuge) : -LinearEnclosure::kUnbounded);
      }
      values.at(index, field) = bound;
    }
  }
}

/// Encloses the sum of the multiples of values that lie between two runs of bounds.
HULLFIT_VECTORISED Interval weighted_sum(const Lanes* multipliers, const Lanes* lower, const Lanes* upper,
                                         std::size_t packs) {
  Lanes least{};
  Lanes most{};
  Lanes widest{};
  for (std::size_t pack = 0; pack < packs; ++pack) {
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double at_lower = multipliers[pack][lane] * lower[pack][lane];
      const double at_upper = multipliers[pack][lane] * upper[pack][lane];
      least[lane] += lesser(at_lower, at_upper);
      most[lane] += greater(at_lower, at_upper);
      widest[lane] = greater(upper[pack][lane] - lower[pack][lane], widest[lane]);
    }
  }
  Interval sum{sum_of(least) - kTiny, sum_of(most) + kTiny};
  for (std::size_t row = 0; sum_of(widest) > 10 * kHuge && row < packs * kLanes; ++row) {
    const auto at = [row](const Lanes* run) { return run[row / kLanes].values[row % kLanes]; };
    if (at(multipliers) == 0) continue;
    if (at(lower) < -kHuge) sum = hull(sum, Interval::point(-at(multipliers) * kInfinity));
    if (at(upper) > kHuge) sum = hull(sum, Interval::point(at(multipliers) * kInfinity));
  }
  return sum;
}

}  // namespace

int LinearEnclosure::variable_of(int parameter) const {
  if (parameter == kOffset) return Plane::kConstant;
  return parameter < criteria_.dimension() ? criteria_.variable_of[parameter] : parameter;
}

void LinearEnclosure::begin(const Poll& requirements, int lane, double delta) {
  const Cells& cells = requirements.cells;
  lane_ = lane;
  blocks_.clear();
  linear_rows_.clear();
  packs_ = 0;
  box_.resize(cells.dimension());
  origins_.resize(cells.dimension());
  units_.resize(cells.dimension());
  for (int axis = 0; axis < cells.dimension(); ++axis) {
    const Interval range = cells.range(lane, axis);
    const bool is_curved = variable_of(axis) < curved_count();
    origins_[axis] = is_curved ? cells.middle(lane, axis) : 0;
    units_[axis] = is_curved ? cells.radius(lane, axis) : unit_of(range);
    box_[variable_of(axis)] = is_curved ? Interval{-1, 1} : range / Interval::point(units_[axis]);
  }
  for (const Prior& prior : criteria_.priors) {
    linear_rows_.push_back({(Interval::point(origins_[prior.axis]) - prior.measured) * prior.weight,
                            {{variable_of(prior.axis), Interval::point(units_[prior.axis]) * prior.weight}}});
  }
  for (std::size_t index = 0; index < criteria_.all.size(); ++index) {
    const Tally& tally = requirements.tallies[index];
    if (tally.strip_rows == 0 || !tally.is_open(0, lane)) continue;
    for (int strip = 0; strip < criteria_.all[index].plan.strip_count; ++strip)
      add_requirement(&tally.strips[strip * criteria_.all[index].strip_size()], cells, delta);
  }
  if (!linear_rows_.empty()) add_linear_rows();
}

// A solution has `slopes . t = s` for some s within the strip. So with s as one more variable, adding any multiple of
// `(slopes . t - s)^2` leaves its cost as it is.
void LinearEnclosure::add_requirement(const Lanes* strip, const Cells& cells, double delta) {
  const double radius = error_up(radius_of(strip, cells.dimension())[lane_]);
  const Interval limits = intersect({strip[kStripLo][lane_], strip[kStripHi][lane_]}, {-radius, radius});
  const double weight = sqrt(delta) / kRequirementPlay;
  const bool is_of_use = radius > kSmall && radius < kHuge && !limits.is_empty() && !limits.contains({-radius, radius});
  if (!is_of_use || !(weight < kHuge) || box_.size() == kMostVariables) return;
  const Interval stiffness = Interval::point(weight) / Interval::point(radius);
  LinearRow& row = linear_rows_.emplace_back();
  for (int axis = 0; axis < cells.dimension(); ++axis) {
    if (strip[kStripSlopes + axis][lane_] == 0) continue;
    const Interval factor = Interval::point(strip[kStripSlopes + axis][lane_]) * stiffness;
    if (variable_of(axis) < curved_count()) {
      row.factors.emplace_back(variable_of(axis), factor);
    } else {
      const Interval slope = factor / Interval::point(cells.radius(lane_, axis));
      row.offset = row.offset - slope * Interval::point(cells.middle(lane_, axis));
      row.factors.emplace_back(variable_of(axis), slope * Interval::point(units_[axis]));
    }
  }
  row.factors.emplace_back(box_.size(), Interval::point(-weight));
  box_.push_back(limits / Interval::point(radius));
}

void LinearEnclosure::add_linear_rows() {
  const int curved = curved_count();
  linear_term_.columns.resize(box_.size() - curved + 1);
  linear_term_.columns.front() = {.parameter = kOffset, .field = kCountLo, .axes = criteria_.curved_axes};
  linear_term_.size = kCountLo + 2 + curved;
  for (int parameter = 0, column = 1; parameter < std::ssize(box_); ++parameter) {
    if (variable_of(parameter) < curved) continue;
    linear_term_.columns[column++] = {.parameter = parameter, .field = linear_term_.size};
    linear_term_.size += 2;
  }
  const TermValues& values = add_block(linear_term_, {}, linear_rows_.size()).values;
  std::fill_n(values.fields, values.size * linear_term_.size, Lanes{});
  for (std::size_t index = 0; index < linear_rows_.size(); ++index) {
    const auto at = [&](int field) -> double& { return values.at(index / kLanes, field).values[index % kLanes]; };
    Interval offset = linear_rows_[index].offset;
    for (const auto& [variable, factor] : linear_rows_[index].factors) {
      const int field = variable < curved ? kCountLo + 2 + variable : linear_term_.columns[variable - curved + 1].field;
      if (variable >= curved) {
        at(field) = factor.lo;
        at(field + 1) = factor.hi;
      } else {
        at(field) = factor.is_finite() ? factor.mid() : 0;
        offset = offset + (factor - Interval::point(at(field))) * Interval{-1, 1};
      }
    }
    at(kCountLo) = offset.lo;
    at(kCountLo + 1) = offset.hi;
  }
  const Lanes ones{{1, 1, 1, 1, 1, 1, 1, 1}};
  for (const Term::Column& column : linear_term_.columns)
    prepare_column(values, column.field, static_cast<int>(column.axes.size()), ones, rounding_for(linear_rows_.size()));
}

LinearEnclosure::Block& LinearEnclosure::add_block(const Term& term, TermValues values, std::size_t rows) {
  grow(storage_, blocks_.size() + 1);
  std::vector<Lanes>& fields = storage_[blocks_.size()];
  values.size = values.field_stride = packs_for(rows);
  values.stride = 1;
  grow(fields, values.size * term.size);
  values.fields = fields.data();
  packs_ += values.size;
  return blocks_.emplace_back(&term, values, packs_ - values.size);
}

void LinearEnclosure::prepare(const TermEvaluator::Run& run, const Cells& cells) {
  for (const Term::Column& column : run.term.columns) {
    Lanes unit;
    for (int lane = 0; lane < kLanes; ++lane)
      unit[lane] = column.parameter == kOffset ? 1 : unit_of(cells.range(lane, column.parameter));
    prepare_column(run.values, column.field, static_cast<int>(column.axes.size()), unit, rounding_for(run.values.size));
  }
}

void LinearEnclosure::add(const TermEvaluator::Run& run) {
  gather_lane(run.values, lane_, run.term.size, add_block(run.term, run.values, run.values.size).values.fields);
}

// Each row costs at least 2 w m + conjugate(w), and the sum of the w m is taken column by column. Only then do the
// columns meet the linear parameters, when most of their errors have cancelled.
HULLFIT_VECTORISED void LinearEnclosure::certify(Lanes* multipliers, Plane& plane) const {
  plane.reset(curved_count(), static_cast<int>(box_.size()));
  for (const auto& [term, values, first_pack] : blocks_) {
    Lanes* w = multipliers + first_pack;
    const double conjugates = round_down(greater(0.5 * sum_of_conjugates(values, w), -kInfinity));
    plane.add_to_coefficient(Plane::kConstant, {conjugates, kInfinity});
    for (const Term::Column& column : term->columns) {
      const int variable = variable_of(column.parameter);
      const Lanes* fields = &values.at(0, column.field);
      plane.add_to_coefficient(variable, weighted_sum(w, fields, fields + values.size, values.size));
      for (std::size_t k = 0; k < column.axes.size(); ++k)
        plane.add_to_slope(variable, variable_of(column.axes[k]), dot(w, fields + (2 + k) * values.size, values.size));
    }
  }
}

}  // namespace hullfit
