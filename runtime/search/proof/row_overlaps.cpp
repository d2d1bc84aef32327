#include "runtime/search/proof/row_overlaps.h"

#include <numeric>

namespace hullfit {
namespace {

constexpr int kBins = 32;
/// The quantiles are those of the first rows, which are spread over the table.
constexpr std::size_t kRowsSampled = 512;
constexpr std::uint64_t kCostPerRow = 8;

/// Each group overcounts by about the root of its rows, and the fewer the groups, the less parallel their rows. The sum
/// is least where their number grows as the cube root of the rows.
int shift_for(std::size_t rows) { return std::clamp((19 - static_cast<int>(std::bit_width(rows))) / 3, 1, 4); }

}  // namespace

Neighbourhoods::Neighbourhoods(const Criterion& criterion, std::span<const Interval> key) {
  const auto key_of = [&](std::uint32_t row) { return key[criterion.table_rows[row]].lo; };
  std::vector<std::uint32_t> sample(std::min<std::size_t>(criterion.size(), kRowsSampled));
  std::iota(sample.begin(), sample.end(), 0);
  std::ranges::stable_sort(sample, {}, key_of);
  std::array<double, kCount> starts{};
  for (std::size_t k = 0; k < kCount; ++k) {
    first_row[k] = sample[k * sample.size() / kCount];
    starts[k] = key_of(first_row[k]);
  }
  of_row.reserve(criterion.size());
  for (std::uint32_t row = 0; row < criterion.size(); ++row)
    of_row.push_back(std::upper_bound(starts.begin() + 1, starts.end(), key_of(row)) - starts.begin() - 1);
}

// The normal of a group is that of its middle row.
void RowOverlaps::begin(RowTester& tester, std::size_t criterion, const Neighbourhoods& neighbourhoods, Cells& cells,
                        std::size_t rows) {
  neighbourhoods_ = &neighbourhoods;
  dimension_ = cells.dimension();
  shift_ = shift_for(rows);
  const std::size_t groups = Neighbourhoods::kCount >> shift_;
  std::array<std::uint32_t, Neighbourhoods::kCount> middles{};
  for (std::size_t group = 0; group < groups; ++group)
    middles[group] = neighbourhoods.first_row[(2 * group + 1) << (shift_ - 1)];
  const Lanes* strip = tester.strips_of(criterion, cells, std::span(middles).first(groups)).data();
  normals_.clear();
  for (std::size_t group = 0; group < groups; ++group, strip += kStripSlopes + dimension_) {
    normals_.insert(normals_.end(), strip + kStripSlopes, strip + kStripSlopes + dimension_);
    Lanes scale = radius_of(strip, dimension_);
    for (int lane = 0; lane < kLanes; ++lane) scale[lane] = 0.5 * kBins / lesser(greater(scale[lane], 1e-300), 1e300);
    normals_.push_back(scale);
  }
  ends_.assign(groups * 2 * kBins, {});
  tester.work.cost += kCostPerRow * rows + kBins * groups;
}

// No |t| exceeds 1, so `normal . t` is within the sum of |slopes - normal| of `slopes . t`. Rounding is monotonic, and
// so is the map from a value to its bin: that of `normal . t` lies between those of its bounds. Only the bound that
// cuts off more is kept.
HULLFIT_VECTORISED void RowOverlaps::add(std::span<const std::uint32_t> rows, LaneMask lanes, const Verdict* verdicts,
                                         const Lanes* strips) {
  constexpr std::size_t kAtOnce = 64 / kLanes;
  constexpr double kLastBin = kBins - 1;
  constexpr double kWhole = 0x1p52;  // adding it leaves the nearest integer in the last bits
  const int dimension = dimension_;
  for (std::size_t first = 0; first < rows.size(); first += kAtOnce) {
    std::array<double, kAtOnce * kLanes> places;
    std::uint64_t open = 0;
    for (std::size_t k = 0; k < std::min(kAtOnce, rows.size() - first); ++k, strips += kStripSlopes + dimension) {
      const Verdict verdict = verdicts[first + k];
      open |= static_cast<std::uint64_t>(lanes & ~(verdict.miss | verdict.hit)) << k * kLanes;
      const int group = neighbourhoods_->of_row[rows[first + k]] >> shift_;
      const Lanes* normal = &normals_[group * (dimension + 1)];
      Lanes skew{};
      for (int axis = 0; axis < dimension; ++axis) {
#pragma GCC unroll 1
        for (int lane = 0; lane < kLanes; ++lane)
          skew[lane] += abs(strips[kStripSlopes + axis][lane] - normal[axis][lane]);
      }
      const double start = kWhole + 2 * kBins * group;
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double from = (strips[kStripLo][lane] - error_up(skew[lane])) * normal[dimension][lane];
        const double to = (strips[kStripHi][lane] + error_up(skew[lane])) * normal[dimension][lane];
        const double bin = lesser(greater((from > -to ? from : to) + kLastBin / 2, 0.0), kLastBin);
        places[k * kLanes + lane] = (from > -to ? start : start + kBins) + bin;
      }
    }
    for (; open != 0; open &= open - 1) {
      const int index = std::countr_zero(open);
      ++ends_[std::bit_cast<std::uint64_t>(places[index]) & 0xffff][index % kLanes];
    }
  }
}

HULLFIT_VECTORISED std::array<std::uint32_t, kLanes> RowOverlaps::most_hits() const {
  std::array<std::uint32_t, kLanes> total{};
  for (const Counts* starts = ends_.data(); starts != ends_.data() + ends_.size(); starts += 2 * kBins) {
    const Counts* stops = starts + kBins;
    Counts started{};
    Counts stopped{};
    Counts most{};  // of the difference; the rows that stop were all there from the first bin
    for (int bin = 0; bin < kBins; ++bin) {
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        started[lane] += starts[bin][lane];
        most[lane] = std::max(most[lane], started[lane] - stopped[lane]);
        stopped[lane] += stops[bin][lane];
      }
    }
    for (int lane = 0; lane < kLanes; ++lane) total[lane] += most[lane] + stopped[lane];
  }
  return total;
}

}  // namespace hullfit
