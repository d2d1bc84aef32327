#include "runtime/search/proof/roots.h"

#include <algorithm>

#include "runtime/search/vocabulary/dense.h"

namespace hullfit {
namespace {

constexpr double kWellInside = 0.75;  // a cell's coordinates reach a little beyond it, for rounding

/// Adds the strips of an open row's equations, if all its other clauses hold on the whole cell.
bool add_equations(const Criterion& criterion, const Lanes* strip, int lane, std::vector<const Lanes*>& equations) {
  std::vector<const Lanes*> found;
  for (const Clause& clause : criterion.plan.clauses) {
    if (clause.band_offset >= 0) return false;
    if (!clause.fixed_band.contains({strip[kStripRangeLo][lane], strip[kStripRangeHi][lane]})) {
      if (!clause.fixed_band.is_point() || !clause.free.empty() || std::isinf(strip[kStripError][lane])) return false;
      found.push_back(strip);
    }
    strip += (clause.free.empty() ? 1 : 2) * criterion.strip_size();
  }
  equations.insert(equations.end(), found.begin(), found.end());
  return true;
}

/// The equations whose common root would complete every quorum.
std::optional<std::vector<const Lanes*>> missing_equations(const InclusionTest& inclusion, int lane) {
  std::vector<const Lanes*> equations;
  for (std::size_t index = 0; index < inclusion.criteria.all.size(); ++index) {
    const Criterion& criterion = inclusion.criteria.all[index];
    const Tally& tally = inclusion.tally(index);
    std::uint32_t hits = tally.hits[lane];
    for (std::size_t row = 0; row < tally.strip_rows && hits < criterion.quorum; ++row) {
      if (!tally.is_open(row, lane) || has(tally.verdicts[row].partial, lane)) continue;
      if (add_equations(criterion, &tally.strips[row * criterion.strips_size()], lane, equations)) ++hits;
    }
    if (hits < criterion.quorum) return std::nullopt;
  }
  return equations;
}

// Krawczyk's test (Computing 4, 1969) with slopes. On the cell, f(t) lies in A t - [lo, hi]. With R near a right
// inverse of A, the continuous map s -> s - f(R s) lies in (1 - A R) s + [lo, hi]. If that takes a box of s into
// itself, and R s stays in the cell, it has a fixed point by Brouwer's theorem, and that is a root.
bool has_root(const Criteria& criteria, const std::vector<const Lanes*>& equations, int lane) {
  const std::vector<int>& axes = criteria.free_axes;
  if (equations.empty() || equations.size() > axes.size()) return false;
  Matrix slopes(equations.size(), axes.size());
  Box offsets;
  for (std::size_t row = 0; row < equations.size(); ++row) {
    const Lanes* strip = equations[row];
    Interval offset{strip[kStripLo][lane], strip[kStripHi][lane]};
    for (int axis = 0; axis < criteria.dimension(); ++axis) {
      if (criteria.is_fixed(axis))
        offset = offset + Interval::point(strip[kStripSlopes + axis][lane]) * Interval{-1, 1};
    }
    offsets.push_back(offset);
    for (std::size_t k = 0; k < axes.size(); ++k)
      slopes(row, k) = strip[kStripSlopes + axes[k]][lane] / offset.magnitude();
  }
  const Matrix inverse = right_inverse(slopes);
  if (!std::ranges::all_of(inverse.entries, [](double entry) { return std::isfinite(entry); })) return false;

  // Each s is in units of its offset's size, and its box is [-2, 2].
  const Interval box{-2, 2};
  for (std::size_t k = 0; k < axes.size(); ++k) {
    Interval step;
    for (std::size_t column = 0; column < equations.size(); ++column)
      step = step + Interval::point(inverse(k, column)) * box;
    if (step.magnitude() > kWellInside) return false;
  }
  for (std::size_t row = 0; row < equations.size(); ++row) {
    const Interval unit = Interval::point(offsets[row].magnitude());
    Interval image = offsets[row] / unit;
    for (std::size_t column = 0; column < equations.size(); ++column) {
      Interval entry = Interval::point(row == column ? 1 : 0);
      for (std::size_t k = 0; k < axes.size(); ++k) {
        const Interval slope = Interval::point(equations[row][kStripSlopes + axes[k]][lane]) / unit;
        entry = entry - slope * Interval::point(inverse(k, column));
      }
      image = image + entry * box;
    }
    if (!box.contains(image)) return false;
  }
  return true;
}

}  // namespace

std::optional<FeasiblePoint> prove_root_near(InclusionTest& inclusion, const Point& point, BoxView extent) {
  const Criteria& criteria = inclusion.criteria;
  // Each lane tries a larger box: it must exceed the rounding errors, yet be small enough to be nearly linear.
  double size = 1e-14;
  for (int lane = 0; lane < kLanes; ++lane, size *= 16) {
    for (int axis = 0; axis < criteria.dimension(); ++axis) {
      const Interval& range = criteria.sure_ranges[axis];
      const double centre = std::min(std::max(point[axis], range.lo), range.hi);
      const double reach = size * std::max(std::abs(centre), scale_of(extent[axis]));
      inclusion.cells.set(lane, axis,
                          criteria.is_fixed(axis) ? range : intersect({centre - reach, centre + reach}, range));
    }
  }
  inclusion.cells.place_unsheared();
  inclusion.test(kAllLanes, criteria.all_rows, KernelKind::Linear);
  for (const int lane : lanes_in(inclusion.alive())) {
    const auto equations = missing_equations(inclusion, lane);
    if (!equations || !has_root(criteria, *equations, lane)) continue;
    double hits = 0;
    for (std::size_t index = 0; index < criteria.all.size(); ++index) {
      if (criteria.all[index].is_fit) hits += std::max(inclusion.tally(index).hits[lane], criteria.all[index].quorum);
    }
    return FeasiblePoint{inclusion.cells.parameters(lane), hits};
  }
  return std::nullopt;
}

std::vector<FeasiblePoint> prove_points(InclusionTest& inclusion, std::span<const Point> points) {
  const Criteria& criteria = inclusion.criteria;
  std::vector<FeasiblePoint> proved;
  inclusion.test_points(points);
  const LaneMask left = first_lanes(points.size()) & ~inclusion.inner();
  for (const int lane : lanes_in(inclusion.inner())) proved.push_back(inclusion.feasible_point(lane));
  // Only the sizes of these count: they are those of parameters that are near zero.
  Box sizes;
  sizes.reserve(criteria.ranges.size());
  for (const Interval& range : criteria.ranges) sizes.push_back({0, 1e-6 * half_width(range)});
  for (const int lane : lanes_in(criteria.equalities > 0 ? left : 0)) {
    std::optional<FeasiblePoint> root = prove_root_near(inclusion, points[lane], sizes);
    if (!root) continue;
    inclusion.cells.split({}, root->box, {});
    inclusion.cells.place_unsheared();
    inclusion.test(1, criteria.all_rows, KernelKind::Natural);
    if (inclusion.alive() != 0 && inclusion.merit(0) > -kInfinity)
      proved.push_back({std::move(root->box), inclusion.merit(0)});
  }
  return proved;
}

}  // namespace hullfit
