#include "runtime/search/proof/hit_count.h"

#include <limits>

#include "runtime/search/proof/row_blocks.h"
#include "runtime/search/proof/row_planes.h"
#include "runtime/search/proof/steep_terms.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace hullfit {
namespace {

/// A longer list is not passed on unless it is a small part of the table, which bounds the memory of a cell. Its parts
/// start from an ancestor's list.
constexpr std::size_t kLongestList = 65'536;

/// Rows go to the kernel in runs, after each of which the test ends if every cell is dead.
constexpr std::size_t kShortestRun = 16;
constexpr std::size_t kLongestRun = 224;
static_assert(kShortestRun <= kLongestRun && kLongestRun <= std::numeric_limits<std::uint8_t>::max(),
              "a run's votes are counted in one byte for each lane, and a carry would give votes to the next lane");

/// The relaxation sees this many rows. They are spread over the table, and more would cost more than they prove.
constexpr std::size_t kKeptStripRows = 256;

/// Of testing a row by its plane, and of passing that on, in the units of `Work`.
constexpr std::uint64_t kCostPerPlane = 8;
constexpr std::uint64_t kCostPerPlaneKept = 3;

/// Each bit of a mask in a byte of its own, so that one addition counts all eight lanes.
constexpr std::array<std::uint64_t, 256> kSpread = [] {
  std::array<std::uint64_t, 256> spread{};
  for (unsigned mask = 0; mask < spread.size(); ++mask) {
    for (unsigned lane = 0; lane < kLanes; ++lane) spread[mask] |= std::uint64_t{mask >> lane & 1} << 8 * lane;
  }
  return spread;
}();

void count(std::span<const Verdict> verdicts, Tally& tally) {
  if (verdicts.size() > kLongestRun) {
    count(verdicts.subspan(kLongestRun), tally);
    verdicts = verdicts.first(kLongestRun);
  }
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

HitCount::HitCount(const Criteria& criteria, Cells& cells, RowTester& tester)
    : poll_{criteria, cells, tester, std::vector<Tally>(criteria.all.size())}, contractor_(criteria.dimension()) {}

Inclusion HitCount::test(Inclusion known, OpenRowsView rows, KernelKind kernel, const Level& /*level*/) {
  for (Tally& tally : poll_.tallies) {
    tally.hits.fill(rows[0]);
    tally.possible.fill(rows[0] + rows[1]);
    tally.rows = rows.subspan(2, rows[1]);
    tally.strip_rows = 0;
    rows = rows.subspan(2 + rows[1]);
  }
  // Requirements come last in the list, and are the cheapest.
  for (std::size_t criterion = poll_.tallies.size(); criterion-- > 0 && known.alive != 0;)
    count_votes(criterion, kernel, known);
  poll_.hindrances = {};
  for (std::size_t criterion = 0; criterion < poll_.tallies.size(); ++criterion) examine_steep_terms(criterion, known);
  return known;
}

void HitCount::count_votes(std::size_t criterion, KernelKind kernel, Inclusion& known) {
  auto& [alive, inner] = known;
  const Criterion& source = poll_.criteria.all[criterion];
  Tally& tally = poll_.tallies[criterion];
  const std::size_t total = tally.rows.size();
  const bool is_linear = kernel == KernelKind::Linear;
  grow(tally.verdicts, total);
  if (is_linear) {
    tally.strip_rows = std::min(total, kKeptStripRows);
    grow(tally.strips, std::min(total, kKeptStripRows + kShortestRun) * source.strips_size());
  }
  const bool has_planes = planes_ != nullptr && !planes_->empty() && !(*planes_)[criterion].entries.empty();
  tally.planes = has_planes ? &(*planes_)[criterion] : nullptr;
  const bool finds_overlaps =
      is_linear && source.neighbourhoods != nullptr && total >= RowOverlaps::kFewestRows && !source.uses_blocks(total);
  if (finds_overlaps) overlaps_.begin(poll_.tester, criterion, *source.neighbourhoods, poll_.cells, total);
  for (std::size_t done = 0; done < total && alive != 0;) {
    const bool are_strips_read = done < tally.strip_rows || finds_overlaps;
    Lanes* strips = are_strips_read ? &tally.strips[std::min(done, kKeptStripRows) * source.strips_size()] : nullptr;
    const std::size_t size = test_run(criterion, kernel, alive, done, strips);
    count(std::span(tally.verdicts).subspan(done, size), tally);
    if (finds_overlaps) overlaps_.add(tally.rows.subspan(done, size), alive, &tally.verdicts[done], strips);
    alive &= reaching(tally.possible, source.quorum);
    done += size;
  }
  if (finds_overlaps && alive != 0) {
    std::array<std::uint32_t, kLanes> most = overlaps_.most_hits();
    for (int lane = 0; lane < kLanes; ++lane) most[lane] += tally.hits[lane];
    alive &= reaching(most, source.quorum);
  }
  if (total == 0) alive &= reaching(tally.possible, source.quorum);
  inner &= reaching(tally.hits, source.quorum);
}

std::size_t HitCount::test_run(std::size_t criterion, KernelKind kernel, LaneMask lanes, std::size_t first,
                               Lanes* strips) {
  const Criterion& source = poll_.criteria.all[criterion];
  Tally& tally = poll_.tallies[criterion];
  const OpenRowsView rows = tally.rows.subspan(first);
  if (tally.planes != nullptr) {
    const std::size_t size = std::min(rows.size(), strips != nullptr ? kShortestRun : kLongestRun);
    poll_.cells.linearise();
    test_by_planes(poll_.cells, first, size, strips, tally);
    poll_.tester.work.cost += kCostPerPlane * size;
    return size;
  }
  if (strips == nullptr && rows.front() >= RowBlocks::kRun && source.uses_blocks(tally.rows.size())) {
    const OpenRowsView most = rows.first(std::min<std::size_t>(rows.size(), RowBlocks::kRun));
    const std::size_t size = std::ranges::upper_bound(most, rows.front() | (RowBlocks::kRun - 1)) - most.begin();
    source.blocks->test(poll_.tester, criterion, poll_.cells, lanes, kernel, rows.first(size), &tally.verdicts[first]);
    return size;
  }
  const std::size_t size = std::min(
      rows.size(), kernel == KernelKind::Linear ? kShortestRun : std::clamp(first / 2, kShortestRun, kLongestRun));
  if (strips == nullptr) {
    poll_.tester.test(criterion, poll_.cells, lanes, kernel, rows.first(size), &tally.verdicts[first]);
  } else {
    poll_.tester.test(criterion, poll_.cells, lanes, rows.first(size), &tally.verdicts[first], strips);
  }
  return size;
}

void HitCount::examine_steep_terms(std::size_t criterion, Inclusion& known) {
  const Criterion& source = poll_.criteria.all[criterion];
  if (source.steep_terms == nullptr) return;
  for (const int lane : lanes_in(known.alive & ~known.inner)) {
    const SteepTerms::Finding finding = source.steep_terms->examine(source, poll_.tallies[criterion], lane,
                                                                    poll_.cells.parameters(lane), poll_.tester.work);
    if (finding.is_refuted) known.alive &= ~bit(lane);
    poll_.hindrances[lane] |= finding.hindrances;
  }
}

void HitCount::bequeath(int lane, std::vector<RowPlanes>& planes) const {
  planes.resize(poll_.tallies.size());
  for (std::size_t criterion = 0; criterion < planes.size(); ++criterion) {
    const Tally& tally = poll_.tallies[criterion];
    bequeath_planes(poll_.cells, lane, tally, planes[criterion]);
    if (!planes[criterion].entries.empty()) poll_.tester.work.cost += kCostPerPlaneKept * tally.rows.size();
  }
}

void HitCount::bequeath(int lane, OpenRows& rows) const {
  std::size_t size = 1;  // copying writes one place ahead
  for (const Tally& tally : poll_.tallies) size += 2 + tally.possible[lane] - tally.hits[lane];
  if (size > std::max(kLongestList, poll_.criteria.all_rows.size() / 4)) return rows.clear();
  rows.resize(size);
  std::uint32_t* next = rows.data();
  for (const Tally& tally : poll_.tallies) {
    *next++ = tally.hits[lane];
    *next++ = tally.possible[lane] - tally.hits[lane];
    next = copy_open_rows(tally.rows, tally.verdicts.data(), lane, poll_.criteria.model->width, next);
  }
  rows.pop_back();
}

double HitCount::merit(int lane) const {
  double total = 0;
  for (std::size_t criterion = 0; criterion < poll_.tallies.size(); ++criterion) {
    if (poll_.criteria.all[criterion].is_fit) total += poll_.tallies[criterion].hits[lane];
  }
  return total;
}

double HitCount::likely(int lane, int axis) const {
  const Interval edge = poll_.cells.edge(lane, axis);
  return std::clamp(edge.mid() + contractor_.likely(axis) * half_width(edge), edge.lo, edge.hi);
}

double HitCount::maximise(int lane, std::span<const double> slopes) {
  return has_little_slack(poll_, lane) ? contractor_.maximise(poll_, lane, slopes) : kInfinity;
}

}  // namespace hullfit
