#include "runtime/search/proof/row_tester.h"

#include <array>

namespace hullfit {
namespace {

// The most work on one row of one test. Past these the row stays open, and smaller cells have to decide it.
constexpr int kMostJumps = 16;
constexpr std::size_t kMostPieces = 96;
/// The strips of so many rows fit the first cache.
constexpr std::size_t kStripsInCache = 16;

/// The free variable whose share of its original limits is largest and can still be halved; -1 if there is none.
int offset_to_halve(const TestPlan& plan, const double* piece, const double* row) {
  int best = -1;
  double largest = 0;
  for (const UncertainInput& input : plan.uncertain) {
    const auto inside = [&](const double* record) {
      return Interval{record[input.offset + kLowerInner], record[input.offset + kUpperInner]};
    };
    const Interval limits = inside(piece);
    if (input.step < 0 || !(limits.lo < limits.mid() && limits.mid() < limits.hi)) continue;
    const double share = half_width(limits) / half_width(inside(row));
    if (share > largest) {
      largest = share;
      best = input.offset;
    }
  }
  return best;
}

}  // namespace

RowTester::RowTester(const Criteria& criteria)
    : criteria_(criteria), kernels_(test_count(criteria.model->description)) {}

KernelCall RowTester::call_for(const Criterion& source, const Cells& cells, std::span<const std::uint32_t> rows,
                               Verdict* verdicts) const {
  return {.ranges = cells.ranges(),
          .forms = cells.forms(),
          .constants = source.constants.data(),
          .records = source.records.data(),
          .rows = rows.data(),
          .row_count = rows.size(),
          .functions = criteria_.functions,
          .plan = &source.plan,
          .verdicts = verdicts};
}

void RowTester::run(const Criterion& source, KernelKind kind, KernelCall& call) {
  if (call.row_count == 0) return;
  Entry& entry = kernels_[source.test][static_cast<std::size_t>(kind)];
  if (entry.kernel == nullptr) {
    entry = {criteria_.model->kernel(source.test, kind), kernel_cost(*call.plan, kind)};
  }
  entry.kernel(&call);
  work.row_tests += kLanes * call.row_count;
  work.cost += entry.cost.of(call.row_count);
}

std::span<const Lanes> RowTester::run_for_strips(const Criterion& source, Cells& cells, KernelCall call) {
  const std::size_t size = call.row_count * source.strips_size();
  grow(spare_strips_, size);
  grow(sides_, call.row_count);
  cells.linearise();
  call.verdicts = sides_.data();
  call.strips = spare_strips_.data();
  run(source, KernelKind::Linear, call);
  return std::span(spare_strips_).first(size);
}

std::span<const Lanes> RowTester::strips_of(std::size_t criterion, Cells& cells, std::span<const std::uint32_t> rows,
                                            const double* records) {
  KernelCall call = call_for(criteria_.all[criterion], cells, rows, nullptr);
  if (records != nullptr) call.records = records;
  return run_for_strips(criteria_.all[criterion], cells, call);
}

std::span<const Lanes> RowTester::strips_across(std::size_t criterion, Cells& cell,
                                                std::span<const std::uint32_t> rows) {
  const Criterion& source = criteria_.all[criterion];
  const std::size_t packs = (rows.size() + kLanes - 1) / kLanes;
  const std::size_t fields = source.plan.record_size;
  grow(record_lanes_, packs * fields);
  for (std::size_t index = 0; index < packs * kLanes; ++index) {
    const double* record = source.record(rows[std::min(index, rows.size() - 1)]);
    Lanes* pack = &record_lanes_[index / kLanes * fields];
    for (std::size_t field = 0; field < fields; ++field) pack[field].values[index % kLanes] = record[field];
  }
  KernelCall call = call_for(source, cell, rows.first(packs), nullptr);
  call.record_lanes = record_lanes_.data();
  return run_for_strips(source, cell, call);
}

void RowTester::evaluate(const Criterion& fit, KernelKind kind, const Cells& cells, std::span<const std::uint32_t> rows,
                         double residual, Lanes* fields) {
  grow(sides_, rows.size());
  KernelCall call = call_for(fit, cells, rows, sides_.data());
  call.strips = fields;
  call.residual = residual;
  run(fit, kind, call);
}

void RowTester::test(std::size_t criterion, Cells& cells, LaneMask lanes, std::span<const std::uint32_t> rows,
                     Verdict* verdicts, Lanes* strips) {
  if (strips != nullptr) cells.linearise();

  KernelCall call = call_for(criteria_.all[criterion], cells, rows, verdicts);
  call.strips = strips;
  run(criteria_.all[criterion], strips != nullptr ? KernelKind::Linear : KernelKind::Natural, call);
  look_past_jumps(criterion, call, lanes);
  if (!call.plan->has_free_variables()) return;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    if ((verdicts[index].hard & lanes) != 0) subdivide_row(criterion, call, rows[index], lanes, verdicts[index]);
  }
}

void RowTester::test(std::size_t criterion, Cells& cells, LaneMask lanes, KernelKind kernel,
                     std::span<const std::uint32_t> rows, Verdict* verdicts) {
  if (kernel == KernelKind::Natural) return test(criterion, cells, lanes, rows, verdicts);
  grow(unread_strips_, kStripsInCache * criteria_.all[criterion].strips_size());
  for (std::size_t first = 0; first < rows.size(); first += kStripsInCache) {
    test(criterion, cells, lanes, rows.subspan(first, std::min(kStripsInCache, rows.size() - first)), verdicts + first,
         unread_strips_.data());
  }
}

// Across a pole or a jump one interval has to span the gap between the two sides. A row that both sides miss is missed.
void RowTester::look_past_jumps(std::size_t criterion, const KernelCall& call, LaneMask lanes) {
  for (int jump = 1; jump <= std::min(call.plan->jump_count, kMostJumps); ++jump) {
    positions_.clear();
    some_rows_.clear();
    for (std::uint32_t index = 0; index < call.row_count; ++index) {
      if ((call.verdicts[index].partial & lanes) == 0) continue;
      positions_.push_back(index);
      some_rows_.push_back(call.rows[index]);
    }
    const std::size_t count = positions_.size();
    if (count == 0) return;
    grow(sides_, 2 * count);
    KernelCall one_side = call;
    one_side.rows = some_rows_.data();
    one_side.row_count = count;
    for (const int side : {0, 1}) {
      one_side.jump = side == 0 ? jump : -jump;
      one_side.verdicts = &sides_[side * count];
      run(criteria_.all[criterion], KernelKind::Natural, one_side);
    }
    for (std::size_t k = 0; k < count; ++k) {
      Verdict& verdict = call.verdicts[positions_[k]];
      verdict.miss |= verdict.partial & sides_[k].miss & sides_[count + k].miss;
      verdict.partial &= ~verdict.miss;
      verdict.hard &= ~verdict.miss;
    }
  }
}

// The row is hit if any piece of its box is, and missed if all are. Pieces are halved breadth first.
void RowTester::subdivide_row(std::size_t criterion, const KernelCall& call, std::uint32_t row, LaneMask lanes,
                              Verdict& verdict) {
  const std::size_t size = call.plan->record_size;
  const double* whole = criteria_.all[criterion].record(row);
  const LaneMask asked = verdict.hard & lanes;
  std::array<LaneMask, kMostPieces + 2> hard{asked};
  pieces_.resize(hard.size() * size);
  std::copy_n(whole, size, pieces_.begin());
  grow(spare_strips_, 2 * criteria_.all[criterion].strips_size());

  LaneMask hit = 0;
  LaneMask open = 0;
  for (std::uint32_t next = 0, end = 1; next < end; ++next) {
    const LaneMask wanted = hard[next] & ~hit;
    const int offset =
        wanted != 0 && end < kMostPieces ? offset_to_halve(*call.plan, &pieces_[next * size], whole) : -1;
    if (offset < 0) {
      open |= wanted;
      continue;
    }
    const std::array<std::uint32_t, 2> halves{end, end + 1};
    for (const std::uint32_t half : halves) std::copy_n(&pieces_[next * size], size, &pieces_[half * size]);
    double* lower = &pieces_[end * size + offset];
    double* upper = lower + size;
    const double middle = Interval{lower[kLowerInner], lower[kUpperInner]}.mid();
    lower[kUpperInner] = lower[kUpperOuter] = upper[kLowerOuter] = upper[kLowerInner] = middle;

    std::array<Verdict, 2> verdicts{};
    KernelCall on_halves = call;
    on_halves.records = pieces_.data();
    on_halves.rows = halves.data();
    on_halves.row_count = 2;
    on_halves.verdicts = verdicts.data();
    on_halves.strips = spare_strips_.data();
    run(criteria_.all[criterion], call.strips != nullptr ? KernelKind::Linear : KernelKind::Natural, on_halves);
    look_past_jumps(criterion, on_halves, wanted);
    for (const Verdict& half : verdicts) {
      hit |= half.hit & wanted;
      open |= ~(half.miss | half.hit | half.hard) & wanted;
      hard[end++] = half.hard & wanted;
    }
  }
  verdict.hit |= hit;
  verdict.miss |= asked & ~hit & ~open;
}

}  // namespace hullfit
