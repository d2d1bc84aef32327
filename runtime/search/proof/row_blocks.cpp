#include "runtime/search/proof/row_blocks.h"

#include <numeric>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace hullfit {
namespace {

// Which size of block is used. None of this bears on what is proved.
/// A block costs as much as about three rows.
constexpr std::size_t kFewestRowsPerBlock = 4;
/// A block stands in for its rows if its range is at most this much wider than one row's.
constexpr double kTightExcess = 0.3;
/// It still decides most rows if it is wider by this share of their bands.
constexpr double kUsefulExcess = 0.04;
constexpr std::uint64_t kCostPerRow = 3;

#ifdef __x86_64__
/// Compilers do not find that a comparison's mask is a verdict as it stands.
[[gnu::target("avx512f")]] void compare_by_masks(const Lanes* strip, Verdict block, const Band* bands,
                                                 std::span<const std::uint32_t> rows, Verdict* verdicts) {
  const __m512d low = _mm512_loadu_pd(strip[kStripRangeLo].values);
  const __m512d high = _mm512_loadu_pd(strip[kStripRangeHi].values);
  for (const std::uint32_t row : rows) {
    const auto [lo, hi, slack] = bands[row];
    const unsigned miss = _mm512_cmp_pd_mask(high, _mm512_set1_pd(lo), _CMP_LT_OQ) |
                          _mm512_cmp_pd_mask(low, _mm512_set1_pd(hi), _CMP_GT_OQ) | block.miss;
    const __mmask8 above = _mm512_mask_cmp_pd_mask(block.hit, low, _mm512_set1_pd(lo + slack), _CMP_GE_OQ);
    *verdicts++ = {.miss = static_cast<LaneMask>(miss),
                   .hit = _mm512_mask_cmp_pd_mask(above, high, _mm512_set1_pd(hi - slack), _CMP_LE_OQ)};
  }
}
#endif

HULLFIT_VECTORISED void compare(const Lanes* strip, Verdict block, const Band* bands,
                                std::span<const std::uint32_t> rows, Verdict* verdicts) {
  const Lanes low = strip[kStripRangeLo];
  const Lanes high = strip[kStripRangeHi];
  for (const std::uint32_t row : rows) {
    Verdict verdict = bands[row].verdict(low, high);
    verdict.miss |= block.miss;
    verdict.hit &= block.hit;
    *verdicts++ = verdict;
  }
}

}  // namespace

std::vector<std::uint32_t> spread_order(std::size_t count) {
  std::size_t stride = std::max<std::size_t>(1, static_cast<std::size_t>(0.6180339887 * static_cast<double>(count)));
  while (count > 0 && std::gcd(stride, count) != 1) ++stride;
  std::vector<std::uint32_t> order(count);
  for (std::size_t index = 0, row = 0; index < count; ++index, row = (row + stride) % count) order[index] = row;
  return order;
}

void store_hull(const Criterion& criterion, std::uint32_t first, std::uint32_t last, double* hull_record) {
  for (const Input& input : criterion.plan.row_inputs) {
    Interval values = Interval::nothing();
    bool is_partial = false;
    for (std::uint32_t row = first; row < last; ++row) {
      const double* field = criterion.record(row) + input.offset;
      is_partial = is_partial || (input.has_flag && field[2] != double{kDefined});
      if (!input.has_flag || field[2] != double{kEmpty}) values = hull(values, {field[0], field[1]});
    }
    if (values.is_empty()) values = Interval::entire();
    hull_record[input.offset] = values.lo;
    hull_record[input.offset + 1] = values.hi;
    if (input.has_flag) hull_record[input.offset + 2] = is_partial ? kPartial : kDefined;
  }
  for (const UncertainInput& input : criterion.plan.uncertain) {
    Interval values = Interval::nothing();
    for (std::uint32_t row = first; row < last; ++row) {
      const double* limits = criterion.record(row) + input.offset;
      values = hull(values, {limits[kLowerOuter], limits[kUpperOuter]});
    }
    std::ranges::copy(std::array{values.lo, -kInfinity, kInfinity, values.hi}, hull_record + input.offset);
  }
}

// The runs are spread like the rows of a small table, so that a cell far from all solutions is soon outvoted.
std::vector<std::uint32_t> RowBlocks::arrange(std::vector<std::uint32_t> spread, std::span<const Interval> key) {
  std::vector<bool> is_sample(spread.size());
  for (const std::uint32_t row : std::span(spread).first(kRun)) is_sample[row] = true;
  std::vector<std::uint32_t> sorted;
  for (std::uint32_t row = 0; row < spread.size(); ++row) {
    if (!is_sample[row]) sorted.push_back(row);
  }
  std::ranges::stable_sort(sorted, {}, [&](std::uint32_t row) { return key[row].lo; });
  auto next = spread.begin() + kRun;
  for (const std::uint32_t run : spread_order(sorted.size() / kRun))
    next = std::copy_n(&sorted[run * kRun], kRun, next);
  std::ranges::copy(std::span(sorted).last(sorted.size() % kRun), next);
  return spread;
}

RowBlocks::RowBlocks(const Criterion& criterion, VectorWidth width) : width_(width) {
  const std::size_t record_size = criterion.plan.record_size;
  std::uint32_t count = 0;
  for (std::size_t level = 0; level < kLevels.size(); ++level) {
    const std::uint32_t size = 1U << kLevels[level];
    first_[level] = count;
    records_.resize((count + (criterion.size() + size - 1) / size) * record_size);
    for (std::uint32_t row = 0; row < criterion.size(); row += size)
      store_hull(criterion, row, std::min(row + size, criterion.size()), &records_[count++ * record_size]);
  }
  bands_.reserve(criterion.size());
  for (std::uint32_t row = 0; row < criterion.size(); ++row)
    bands_.push_back(Band::of(criterion.record(row) + criterion.plan.clauses.front().band_offset));
}

// Compares one row with the blocks that it is in.
RowBlocks::Choice RowBlocks::choose(RowTester& tester, std::size_t criterion, Cells& cells, LaneMask lanes,
                                    std::span<const std::uint32_t> rows) const {
  const auto widths = [&](std::uint32_t index, const double* records) {
    const Lanes* strip = tester.strips_of(criterion, cells, {&index, 1}, records).data();
    Lanes width;
    for (int lane = 0; lane < kLanes; ++lane) width[lane] = strip[kStripRangeHi][lane] - strip[kStripRangeLo][lane];
    return width;
  };
  const std::uint32_t row = rows[rows.size() / 2];
  const Lanes of_row = widths(row, nullptr);
  const double useful = kUsefulExcess * (bands_[row].hi - bands_[row].lo);
  Choice choice;
  for (int level = 0; level < std::ssize(kLevels); ++level) {
    if (rows.size() < kFewestRowsPerBlock * (kRun >> kLevels[level])) break;
    const Lanes of_block = widths(block_of(level, row), records_.data());
    bool is_tight = true;
    bool is_useful = true;
    for (const int lane : lanes_in(lanes)) {
      const double tight = (1 + kTightExcess) * of_row[lane];
      is_tight = is_tight && of_block[lane] <= tight;
      is_useful = is_useful && of_block[lane] <= tight + useful;
    }
    if (is_tight) return {level, true};
    if (is_useful && choice.level < 0) choice.level = level;
  }
  return choice;
}

void RowBlocks::test(RowTester& tester, std::size_t criterion, Cells& cells, LaneMask lanes, KernelKind kernel,
                     std::span<const std::uint32_t> rows, Verdict* verdicts) const {
  const auto [level, is_tight] = choose(tester, criterion, cells, lanes, rows);
  if (level < 0) return tester.test(criterion, cells, lanes, kernel, rows, verdicts);

  auto* compare_rows = &compare;
#ifdef __x86_64__
  if (width_ == VectorWidth::Avx512) compare_rows = &compare_by_masks;
#endif
  std::array<std::uint32_t, kRun> left;       // the rows for the kernel
  std::array<std::uint32_t, kRun> positions;  // theirs in `rows`
  std::uint32_t count = 0;
  for (std::uint32_t first = 0, last = 0; first < rows.size(); first = last) {
    const std::uint32_t block = block_of(level, rows[first]);
    const std::uint32_t end = (rows[first] | ((1U << kLevels[level]) - 1)) + 1;
    last = std::ranges::lower_bound(rows.subspan(first), end) - rows.begin();
    const Lanes* strip = tester.strips_of(criterion, cells, {&block, 1}, records_.data()).data();
    const Verdict of_block = tester.verdicts_with_strips().front();
    compare_rows(strip, of_block, bands_.data(), rows.subspan(first, last - first), verdicts + first);
    // The kernel can also look past a pole.
    const LaneMask doubtful = lanes & ~of_block.miss & (is_tight ? ~of_block.hit : kAllLanes);
    for (std::uint32_t index = first; index < last && doubtful != 0; ++index) {
      positions[count] = index;
      left[count] = rows[index];
      count += (doubtful & ~(verdicts[index].miss | verdicts[index].hit)) != 0 ? 1 : 0;
    }
  }
  tester.work.cost += kCostPerRow * rows.size();
  std::array<Verdict, kRun> of_left;
  tester.test(criterion, cells, lanes, kernel, std::span(left).first(count), of_left.data());
  for (std::uint32_t k = 0; k < count; ++k) verdicts[positions[k]] = of_left[k];
}

}  // namespace hullfit
