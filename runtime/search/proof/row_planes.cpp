#include "runtime/search/proof/row_planes.h"

#include <optional>

#include "runtime/search/proof/band.h"

namespace hullfit {
namespace {

/// A plane is a `Band` on `slopes . t`, followed by the slopes.
enum PlaneField : std::uint8_t { kLo, kHi, kSlack, kSlopes };

/// Planes are passed on while their slack is on average at most this share of their change over the cell, in the
/// first so many rows. Slack leaves rows open, and so multiplies the cells.
constexpr double kMostSlackShare = 0.16;
constexpr std::size_t kRowsJudged = 32;
/// The strips of so many rows fit the first cache.
constexpr std::size_t kRowsAtOnce = 128;
/// Longer lists of planes would take much memory while their cells wait, and are found again.
constexpr std::size_t kMostPlanesPassedOn = 4096;
constexpr std::uint64_t kCostPerPlaneFound = 12;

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

// The strip's limits are the row's outer ones, moved out by the error. A point hits if it is inside them by twice
// that, and by the share of their distance that lies between the row's outer and inner limits.
// No offset or scale exceeds 2, so testing a part rounds fewer than 2 * dimension + 8 times a number of at most `size`.
void write_plane(const Band& band, const Lanes* strip, int lane, int dimension, bool is_partial, double* plane) {
  const double lo = strip[kStripLo][lane];
  const double hi = strip[kStripHi][lane];
  const double error = strip[kStripError][lane];
  double radius = 0;
  for (int axis = 0; axis < dimension; ++axis) radius += abs(strip[kStripSlopes + axis][lane]);
  const double doubt = band.slack < band.hi - band.lo ? 2 * band.slack / (band.hi - band.lo) : kInfinity;
  const double size = abs(lo) + abs(hi) + error + 4 * radius;
  const double rounding = size * kUlp * (2 * dimension + 8) + kTiny;
  const double slack = error_up(2 * error + 3 * rounding + doubt * (hi - lo));
  const bool is_finite = size < 1e300;
  plane[kLo] = is_finite ? lo - rounding : -kInfinity;
  plane[kHi] = is_finite ? hi + rounding : kInfinity;
  plane[kSlack] = is_finite && slack < size && !is_partial ? slack : kInfinity;
  for (int axis = 0; axis < dimension; ++axis) plane[kSlopes + axis] = is_finite ? strip[kStripSlopes + axis][lane] : 0;
}

/// Appends the open rows and their planes, and returns how many rows are hit. Gives up if the planes are too slack.
std::optional<std::uint32_t> sift(const Criterion& source, std::size_t criterion, RowTester& tester, Cells& cell,
                                  OpenRowsView rows, OpenRows& open, RowPlanes& planes) {
  const int dimension = cell.dimension();
  const std::size_t size = kSlopes + dimension;
  cell.linearise();
  planes.middles.resize(dimension);
  planes.radii.resize(dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    planes.middles[axis] = cell.middle(0, axis);
    planes.radii[axis] = cell.radius(0, axis);
  }
  std::uint32_t hits = 0;
  for (std::size_t first = 0; first < rows.size(); first += kRowsAtOnce) {
    const OpenRowsView run = rows.subspan(first, std::min(kRowsAtOnce, rows.size() - first));
    const Lanes* strip = tester.strips_across(criterion, cell, run).data();
    const std::size_t before = open.size();
    planes.entries.resize((before + run.size()) * size);
    for (std::size_t index = 0; index < run.size(); index += kLanes, strip += source.strip_size()) {
      const Verdict verdict = tester.verdicts_with_strips()[index / kLanes];
      const LaneMask lanes = first_lanes(run.size() - index);
      hits += std::popcount(static_cast<unsigned>(lanes & verdict.hit));
      for (const int lane : lanes_in(lanes & ~(verdict.hit | verdict.miss))) {
        const Band band = Band::of(source.record(run[index + lane]) + source.plan.clauses.front().band_offset);
        write_plane(band, strip, lane, dimension, has(verdict.partial, lane), &planes.entries[open.size() * size]);
        open.push_back(run[index + lane]);
      }
    }
    planes.entries.resize(open.size() * size);
    tester.work.cost += kCostPerPlaneFound * run.size();
    if (before < kRowsJudged && !are_accurate(planes, cell, 0)) return std::nullopt;
  }
  return hits;
}

}  // namespace

void find_planes(const Criteria& criteria, RowTester& tester, Cells& cell, OpenRows& rows,
                 std::vector<RowPlanes>& planes) {
  planes.resize(criteria.all.size());
  OpenRows open;
  for (std::size_t criterion = 0, at = 0; criterion < planes.size(); ++criterion, at += 2 + rows[at + 1]) {
    const Criterion& source = criteria.all[criterion];
    const OpenRowsView list = OpenRowsView(rows).subspan(at + 2, rows[at + 1]);
    if (!planes[criterion].entries.empty() || !source.uses_planes(list.size())) continue;
    open.clear();
    const std::optional<std::uint32_t> hits = sift(source, criterion, tester, cell, list, open, planes[criterion]);
    if (!hits) {
      planes[criterion].entries.clear();
      continue;
    }
    const auto first = rows.begin() + static_cast<std::ptrdiff_t>(at + 2);
    rows.erase(std::ranges::copy(open, first).out, first + std::ssize(list));
    rows[at] += *hits;
    rows[at + 1] = open.size();
  }
}

HULLFIT_VECTORISED void test_by_planes(const Cells& cells, std::size_t first, std::size_t count, Lanes* strips,
                                       Tally& tally) {
  const RowPlanes& planes = *tally.planes;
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

void bequeath_planes(const Cells& cells, int lane, const Tally& tally, RowPlanes& planes) {
  planes.entries.clear();
  const std::size_t open = tally.possible[lane] - tally.hits[lane];
  if (tally.planes == nullptr || open > kMostPlanesPassedOn || !are_accurate(*tally.planes, cells, lane)) return;
  const std::size_t size = kSlopes + cells.dimension();
  planes.middles = tally.planes->middles;
  planes.radii = tally.planes->radii;
  planes.entries.resize((open + 1) * size);
  double* next = planes.entries.data();
  for (std::size_t index = 0; index < tally.rows.size(); ++index) {
    const double* plane = &tally.planes->entries[index * size];
    for (std::size_t field = 0; field < size; ++field) next[field] = plane[field];
    next += tally.is_open(index, lane) ? size : 0;
  }
  planes.entries.resize(open * size);
}

}  // namespace hullfit
