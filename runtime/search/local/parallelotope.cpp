#include "runtime/search/local/parallelotope.h"

#include <numeric>
#include <tuple>
#include <utility>

#include "runtime/search/vocabulary/dense.h"

namespace hullfit {
namespace {

/// An exchange must shrink the parallelotope by this factor.
constexpr double kLeastGain = 1.2;

/// Each open strip as `-1 <= slopes . t - middle <= 1`, with the middle in the last column.
Matrix normalised_strips(const InclusionTest& inclusion, int lane) {
  const std::vector<int>& axes = inclusion.criteria.free_axes;
  Matrix strips(0, axes.size() + 1);
  for (std::size_t index = 0; index < inclusion.criteria.all.size(); ++index) {
    const Criterion& criterion = inclusion.criteria.all[index];
    const Tally& tally = inclusion.tally(index);
    for (std::size_t k = 0; k < tally.strip_rows * criterion.plan.strip_count; ++k) {
      const Lanes* strip = &tally.strips[k * criterion.strip_size()];
      const Interval limits{strip[kStripLo][lane], strip[kStripHi][lane]};
      if (!tally.is_open(k / criterion.plan.strip_count, lane) || !(limits.width() > 0) || std::isinf(limits.width()))
        continue;
      for (const int axis : axes) strips.entries.push_back(strip[kStripSlopes + axis][lane] / half_width(limits));
      strips.entries.push_back(limits.mid() / half_width(limits));
      ++strips.rows;
    }
  }
  return strips;
}

}  // namespace

// The parallelotope starts as the cell. Exchanging one pair of its faces for a strip divides its volume by the strip's
// slope along that direction, so the largest slope is taken each time, as in Gauss-Jordan elimination with full
// pivoting.
Parallelotope::Parallelotope(InclusionTest& inclusion, int lane) : share_(has(inclusion.alive(), lane) ? 1 : 0) {
  if (share_ == 0) return;
  Matrix strips = normalised_strips(inclusion, lane);
  const std::size_t size = strips.columns - 1;
  while (substitutions_.size() < 3 * size) {
    Substitution next{0, 0, {}};
    std::size_t chosen = 0;
    double pivot = 0;
    for (std::size_t row = 0; row < strips.rows; ++row) {
      for (std::size_t axis = 0; axis < size; ++axis) {
        if (std::abs(strips(row, axis)) > std::abs(pivot))
          std::tie(chosen, next.axis, pivot) = std::tuple(row, axis, strips(row, axis));
      }
    }
    inclusion.tester.work.cost += strips.entries.size();
    if (!(std::abs(pivot) > kLeastGain && std::abs(pivot) < 1e100)) break;
    share_ /= std::abs(pivot);
    next.offset = strips(chosen, size) / pivot;
    for (std::size_t axis = 0; axis < size; ++axis)
      next.weights.push_back((axis == next.axis ? 1 : -strips(chosen, axis)) / pivot);
    for (std::size_t row = 0; row < strips.rows; ++row) {
      const double slope = std::exchange(strips(row, next.axis), 0);
      for (std::size_t axis = 0; axis < size; ++axis) strips(row, axis) += slope * next.weights[axis];
      strips(row, size) -= slope * next.offset;
    }
    substitutions_.push_back(std::move(next));
  }
}

void Parallelotope::map(std::span<double> point) const {
  for (auto each = substitutions_.rbegin(); each != substitutions_.rend(); ++each) {
    point[each->axis] = std::inner_product(point.begin(), point.end(), each->weights.begin(), each->offset);
  }
}

}  // namespace hullfit
