#include "runtime/search/cover/row_states.h"

#include <numeric>

namespace hullfit {
namespace {

/// Enough to repay loading the outline's cells.
constexpr std::size_t kRowsPerJob = 2048;

enum Seen : std::uint8_t { kMayHit = 1, kMayMiss = 2, kBoth = 3 };

/// Follows each row down the outline for as long as it is open and has not been seen both ways.
class RowFollower {
 public:
  RowFollower(const Paving& paving, const Region& region, const Outline& outline, std::size_t criterion,
              InclusionTest& inclusion, std::vector<std::uint8_t>& seen)
      : paving_(paving), region_(region), outline_(outline), criterion_(criterion), inclusion_(inclusion), seen_(seen) {
    if (!paving.criteria.all[criterion].plan.is_single_use || paving.frame_of(region).is_sheared())
      kernel_ = KernelKind::Linear;
  }

  void follow(const Outline::Entry& entry, std::span<const std::uint32_t> rows) {
    if (inclusion_.is_overdue()) {
      for (const std::uint32_t row : rows) seen_[row] = kBoth;
      return;
    }
    const LaneMask lanes = outline_.load(paving_, region_, entry, inclusion_.cells);
    std::vector<Verdict> verdicts(rows.size());
    inclusion_.tester.test(criterion_, inclusion_.cells, lanes, kernel_, rows, verdicts.data());
    for (std::size_t index = 0; index < rows.size(); ++index) {
      const Verdict& verdict = verdicts[index];
      const LaneMask open = entry.level == 0 ? ~(verdict.hit | verdict.miss) : 0;
      if (((verdict.hit | open) & lanes) != 0) seen_[rows[index]] |= kMayHit;
      if (((verdict.miss | open) & lanes) != 0) seen_[rows[index]] |= kMayMiss;
    }
    std::vector<std::uint32_t> open_rows;
    for (const int lane : lanes_in(entry.level == 0 ? 0 : lanes)) {
      open_rows.clear();
      for (std::size_t index = 0; index < rows.size(); ++index) {
        if (seen_[rows[index]] != kBoth && !has(verdicts[index].hit | verdicts[index].miss, lane))
          open_rows.push_back(rows[index]);
      }
      if (!open_rows.empty()) follow(entry.child(lane), open_rows);
    }
  }

 private:
  const Paving& paving_;
  const Region& region_;
  const Outline& outline_;
  std::size_t criterion_;
  InclusionTest& inclusion_;
  std::vector<std::uint8_t>& seen_;
  KernelKind kernel_ = KernelKind::Natural;
};

}  // namespace

std::vector<RowState> row_states(const Paving& paving, const Region& region, const Outline& outline,
                                 std::size_t criterion, Workers& workers) {
  const Criterion& source = paving.criteria.all[criterion];
  std::vector<std::uint8_t> seen(source.size());
  std::vector<RowState> states(source.size());
  workers.for_each_chunk(source.size(), kRowsPerJob,
                         [&](std::size_t, std::size_t first, std::size_t last, InclusionTest& inclusion) {
                           std::vector<std::uint32_t> rows(last - first);
                           std::iota(rows.begin(), rows.end(), first);
                           RowFollower(paving, region, outline, criterion, inclusion, seen).follow(outline.top(), rows);
                           for (const std::uint32_t row : rows) {
                             states[source.table_rows[row]] = seen[row] == kMayHit    ? RowState::Always
                                                              : seen[row] == kMayMiss ? RowState::Never
                                                                                      : RowState::Sometimes;
                           }
                         });
  return states;
}

}  // namespace hullfit
