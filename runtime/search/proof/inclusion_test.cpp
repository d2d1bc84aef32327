#include "runtime/search/proof/inclusion_test.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace hullfit {
namespace {

/// Rows go to the kernel in runs, after each of which the test ends if every cell is dead.
constexpr std::size_t kShortestRun = 16;
constexpr std::size_t kLongestRun = 224;

constexpr std::size_t kKeptStripRows = 256;
constexpr std::uint64_t kCostPerTest = 250;

/// Each bit of a mask in a byte of its own, so that one addition counts all eight lanes.
constexpr std::array<std::uint64_t, 256> kSpread = [] {
  std::array<std::uint64_t, 256> spread{};
  for (unsigned mask = 0; mask < spread.size(); ++mask) {
    for (unsigned lane = 0; lane < kLanes; ++lane) spread[mask] |= std::uint64_t{mask >> lane & 1} << 8 * lane;
  }
  return spread;
}();

void count(std::span<const Verdict> verdicts, InclusionTest::Tally& tally) {
  std::uint64_t hits = 0;
  std::uint64_t misses = 0;
  for (const Verdict& verdict : verdicts) {
    hits += kSpread[verdict.hit];
    misses += kSpread[verdict.miss];
  }
  for (int lane = 0; lane < kLanes; ++lane) {
    tally.hits[lane] += hits >> 8 * lane & 0xff;
    tally.possible[lane] -= misses >> 8 * lane & 0xff;
  }
}

#ifdef __x86_64__
/// Copies the open rows among the first multiple of 16, and returns how many it has looked at.
[[gnu::target("avx512f")]] std::size_t compress_open_rows(OpenRowsView rows, const Verdict* verdicts, int lane,
                                                          std::uint32_t*& next) {
  constexpr std::size_t kAtOnce = 16;
  const __m512i decided = _mm512_set1_epi32(std::bit_cast<int>(Verdict{.miss = bit(lane), .hit = bit(lane)}));
  std::size_t done = 0;
  for (; done + kAtOnce <= rows.size(); done += kAtOnce) {
    const __mmask16 open = _mm512_testn_epi32_mask(_mm512_loadu_si512(verdicts + done), decided);
    const int count = std::popcount(open);
    _mm512_mask_storeu_epi32(next, (1U << count) - 1,
                             _mm512_maskz_compress_epi32(open, _mm512_loadu_si512(&rows[done])));
    next += count;
  }
  return done;
}
#endif

/// May write one place past the end that it returns.
std::uint32_t* copy_open_rows(OpenRowsView rows, const Verdict* verdicts, int lane, [[maybe_unused]] VectorWidth width,
                              std::uint32_t* next) {
  std::size_t index = 0;
#ifdef __x86_64__
  if (width == VectorWidth::Avx512 && rows.size() >= 16) index = compress_open_rows(rows, verdicts, lane, next);
#endif
  for (; index < rows.size(); ++index) {
    *next = rows[index];
    next += has(verdicts[index].miss | verdicts[index].hit, lane) ? 0 : 1;
  }
  return next;
}

LaneMask reaching(const std::array<std::uint32_t, kLanes>& counts, std::uint32_t quorum) {
  unsigned lanes = 0;
  for (int lane = 0; lane < kLanes; ++lane) lanes |= static_cast<unsigned>(counts[lane] >= quorum) << lane;
  return lanes;
}

}  // namespace

InclusionTest::InclusionTest(const Criteria& criteria)
    : criteria(criteria), tester(criteria), cells(criteria.dimension()), tallies_(criteria.all.size()) {}

void InclusionTest::test(LaneMask lanes, OpenRowsView rows, KernelKind kernel) {
  tester.work.boxes += std::popcount(lanes);
  tester.work.cost += kCostPerTest;
  alive = lanes;
  inner = cells.unclipped();
  for (Tally& tally : tallies_) {
    tally.hits.fill(rows[0]);
    tally.possible.fill(rows[0] + rows[1]);
    tally.rows = rows.subspan(2, rows[1]);
    tally.strip_rows = 0;
    rows = rows.subspan(2 + rows[1]);
  }
  // Requirements come last in the list, and are the cheapest.
  for (std::size_t criterion = tallies_.size(); criterion-- > 0 && alive != 0;) poll(criterion, kernel);
  inner &= alive;
}

void InclusionTest::poll(std::size_t criterion, KernelKind kernel) {
  const Criterion& source = criteria.all[criterion];
  Tally& tally = tallies_[criterion];
  const std::size_t total = tally.rows.size();
  const bool is_linear = kernel == KernelKind::Linear;
  grow(tally.verdicts, total);
  if (is_linear) {
    tally.strip_rows = std::min(total, kKeptStripRows);
    grow(tally.strips, std::min(total, kKeptStripRows + kShortestRun) * source.strips_size());
  }
  for (std::size_t done = 0; done < total && alive != 0;) {
    const std::size_t size =
        std::min(total - done, is_linear ? kShortestRun : std::clamp(done / 2, kShortestRun, kLongestRun));
    Lanes* strips = is_linear ? &tally.strips[std::min(done, kKeptStripRows) * source.strips_size()] : nullptr;
    tester.test(criterion, cells, alive, tally.rows.subspan(done, size), &tally.verdicts[done], strips);
    count(std::span(tally.verdicts).subspan(done, size), tally);
    alive &= reaching(tally.possible, source.quorum);
    done += size;
  }
  if (total == 0) alive &= reaching(tally.possible, source.quorum);
  inner &= reaching(tally.hits, source.quorum);
}

void InclusionTest::test_points(std::span<const Point> points) {
  LaneMask within = first_lanes(points.size());
  for (int lane = 0; lane < kLanes; ++lane) {
    const Point& point = points[std::min<std::size_t>(lane, points.size() - 1)];
    for (int axis = 0; axis < criteria.dimension(); ++axis) {
      const Interval& range = criteria.sure_ranges[axis];
      const bool is_inside = criteria.is_fixed(axis) || range.contains(point[axis]);
      if (!is_inside) within &= ~bit(lane);
      cells.set(lane, axis, criteria.is_fixed(axis) ? range : Interval::point(is_inside ? point[axis] : range.lo));
    }
  }
  cells.place_unsheared();
  test(within, criteria.all_rows, KernelKind::Natural);
}

FeasiblePoint InclusionTest::feasible_point(int lane) const {
  FeasiblePoint found{cells.parameters(lane), hits(lane), has(inner, lane)};
  // The search's ranges are rounded outward; a solution must lie within them as they were written.
  for (const int axis : criteria.free_axes)
    found.proved = found.proved && criteria.sure_ranges[axis].contains(found.box[axis]);
  return found;
}

void InclusionTest::open_rows(int lane, OpenRows& rows) const {
  std::size_t size = 1;  // copying writes one place ahead
  for (const Tally& tally : tallies_) size += 2 + tally.possible[lane] - tally.hits[lane];
  rows.resize(size);
  std::uint32_t* next = rows.data();
  for (const Tally& tally : tallies_) {
    *next++ = tally.hits[lane];
    *next++ = tally.possible[lane] - tally.hits[lane];
    next = copy_open_rows(tally.rows, tally.verdicts.data(), lane, criteria.model->width, next);
  }
  rows.pop_back();
}

std::int64_t InclusionTest::hits(int lane) const {
  std::int64_t total = 0;
  for (std::size_t criterion = 0; criterion < tallies_.size(); ++criterion) {
    if (criteria.all[criterion].is_fit) total += tallies_[criterion].hits[lane];
  }
  return total;
}

}  // namespace hullfit
