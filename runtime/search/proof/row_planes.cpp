#include "runtime/search/proof/row_planes.h"

#include "runtime/search/proof/band.h"

namespace hullfit {
namespace {

/// A plane is a `Band` on `slopes . t`, followed by the slopes.
enum PlaneField : std::uint8_t { kLo, kHi, kSlack, kSlopes };

/// Planes are passed on while their slack is on average at most this share of their change over the cell, in the
/// first so many rows. Slack leaves rows open, and so multiplies the cells.
constexpr double kMostSlackShare = 0.12;
constexpr std::size_t kRowsJudged = 32;

/// The coordinates t of the planes' cell are `offset + scale * t` in those of its parts.
struct Placement {
  std::array<Lanes, kMostParameters> offset;
  std::array<Lanes, kMostParameters> scale;
};

template <bool kWritesStrips>
[[gnu::always_inline]] inline void test_planes(const double* plane, std::size_t count, int dimension,
                                               const Placement& placement, Verdict* verdicts, Lanes* strip) {
  for (std::size_t index = 0; index < count; ++index, plane += kSlopes + dimension) {
    Lanes centre{};
    Lanes radius{};
    for (int axis = 0; axis < dimension; ++axis) {
      const double slope = plane[kSlopes + axis];
      HULLFIT_INDEPENDENT_PASSES
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double scaled = slope * placement.scale[axis][lane];
        centre[lane] += slope * placement.offset[axis][lane];
        radius[lane] += abs(scaled);
        if constexpr (kWritesStrips) strip[kStripSlopes + axis][lane] = scaled;
      }
    }
    const Band band{plane[kLo], plane[kHi], plane[kSlack]};
    Lanes low;
    Lanes high;
    HULLFIT_INDEPENDENT_PASSES
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      low[lane] = centre[lane] - radius[lane];
      high[lane] = centre[lane] + radius[lane];
      if constexpr (kWritesStrips) {
        strip[kStripLo][lane] = band.lo - centre[lane];
        strip[kStripHi][lane] = band.hi - centre[lane];
        strip[kStripError][lane] = band.slack / 2;
        strip[kStripRangeLo][lane] = -kInfinity;
        strip[kStripRangeHi][lane] = kInfinity;
      }
    }
    verdicts[index] = band.verdict(low, high);
    if constexpr (kWritesStrips) strip += kStripSlopes + dimension;
  }
}

bool are_accurate(const RowPlanes& planes, const Cells& cells, int lane) {
  const std::size_t size = kSlopes + cells.dimension();
  const std::size_t count = std::min(planes.entries.size() / size, kRowsJudged);
  double shares = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const double* plane = &planes.entries[index * size];
    double change = 0;
    for (int axis = 0; axis < cells.dimension(); ++axis) {
      if (planes.radii[axis] > 0)
        change += abs(plane[kSlopes + axis]) * (cells.radius(lane, axis) / planes.radii[axis]);
    }
    shares += plane[kSlack] < change ? plane[kSlack] / change : 1;
  }
  return shares <= kMostSlackShare * static_cast<double>(count);
}

}  // namespace

// The strip's limits are the row's outer ones, moved out by the error. A point hits if it is inside them by twice
// that, and by the share of their distance that lies between the row's outer and inner limits.
// No offset or scale exceeds 2, so testing a part rounds fewer than 2 * dimension + 8 times a number of at most `size`.
void keep_planes(const Criterion& criterion, LaneMask lanes, std::size_t first, std::size_t count, const Lanes* strips,
                 Tally& tally) {
  const int dimension = criterion.plan.parameter_count;
  for (const int lane : lanes_in(first == 0 ? lanes : 0))
    tally.kept[lane].reserve(tally.rows.size() * (kSlopes + dimension) * 2 / 3);
  for (std::size_t index = first; index < first + count; ++index, strips += criterion.strip_size()) {
    const Verdict verdict = tally.verdicts[index];
    const Band band = Band::of(criterion.record(tally.rows[index]) + criterion.plan.clauses.front().band_offset);
    const double doubt = band.slack < band.hi - band.lo ? 2 * band.slack / (band.hi - band.lo) : kInfinity;
    const Lanes radius = radius_of(strips, dimension);
    for (const int lane : lanes_in(lanes & ~(verdict.miss | verdict.hit))) {
      const double lo = strips[kStripLo][lane];
      const double hi = strips[kStripHi][lane];
      const double error = strips[kStripError][lane];
      const double size = abs(lo) + abs(hi) + error + 4 * radius[lane];
      const double rounding = size * kUlp * (2 * dimension + 8) + kTiny;
      const double slack = error_up(2 * error + 3 * rounding + doubt * (hi - lo));
      const bool is_finite = size < 1e300;
      std::vector<double>& kept = tally.kept[lane];
      kept.push_back(is_finite ? lo - rounding : -kInfinity);
      kept.push_back(is_finite ? hi + rounding : kInfinity);
      kept.push_back(is_finite && slack < size && !has(verdict.partial, lane) ? slack : kInfinity);
      for (int axis = 0; axis < dimension; ++axis) kept.push_back(is_finite ? strips[kStripSlopes + axis][lane] : 0);
    }
  }
}

HULLFIT_VECTORISED void test_by_planes(const Cells& cells, std::size_t first, std::size_t count, Lanes* strips,
                                       Tally& tally) {
  const RowPlanes& planes = *tally.inherited;
  const int dimension = cells.dimension();
  Placement placement;
  for (int axis = 0; axis < dimension; ++axis) {
    const double radius = planes.radii[axis] > 0 ? planes.radii[axis] : 1;
    for (int lane = 0; lane < kLanes; ++lane) {
      placement.offset[axis][lane] = (cells.middle(lane, axis) - planes.middles[axis]) / radius;
      placement.scale[axis][lane] = cells.radius(lane, axis) / radius;
    }
  }
  const double* plane = &planes.entries[first * (kSlopes + dimension)];
  if (strips != nullptr) {
    test_planes<true>(plane, count, dimension, placement, &tally.verdicts[first], strips);
  } else {
    test_planes<false>(plane, count, dimension, placement, &tally.verdicts[first], nullptr);
  }
}

void bequeath_planes(const Cells& cells, int lane, Tally& tally, RowPlanes& planes) {
  planes.entries.clear();
  if (tally.inherited != nullptr) {
    if (!are_accurate(*tally.inherited, cells, lane)) return;
    const std::size_t size = kSlopes + cells.dimension();
    planes.middles = tally.inherited->middles;
    planes.radii = tally.inherited->radii;
    planes.entries.resize((tally.possible[lane] - tally.hits[lane] + 1) * size);
    double* next = planes.entries.data();
    for (std::size_t index = 0; index < tally.rows.size(); ++index) {
      const double* plane = &tally.inherited->entries[index * size];
      for (std::size_t field = 0; field < size; ++field) next[field] = plane[field];
      next += tally.is_open(index, lane) ? size : 0;
    }
    planes.entries.resize(planes.entries.size() - size);
  } else if (!tally.kept[lane].empty()) {
    planes.middles.clear();
    planes.radii.clear();
    for (int axis = 0; axis < cells.dimension(); ++axis) {
      planes.middles.push_back(cells.middle(lane, axis));
      planes.radii.push_back(cells.radius(lane, axis));
    }
    planes.entries.swap(tally.kept[lane]);
    if (!are_accurate(planes, cells, lane)) planes.entries.clear();
  }
}

}  // namespace hullfit
