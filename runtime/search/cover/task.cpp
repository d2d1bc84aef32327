#include "runtime/search/cover/task.h"

#include <deque>
#include <utility>

#include "runtime/search/cutting/cut_choice.h"
#include "runtime/search/proof/relaxation.h"

namespace hullfit {
namespace {

/// A node keeps its own list of open rows only if that is much shorter than the one it would inherit.
constexpr std::size_t kShortList = 24;
constexpr std::uint64_t kCostBetweenChecks = 1'000'000;
/// Above this share of nonlinear smear, strips prove nothing that plain intervals do not.
constexpr double kMostNonlinear = 0.6;
constexpr std::size_t kMostFeasiblePoints = 256;

/// A cell waiting to be split.
struct Pending {
  std::uint32_t parent = 0;
  int lane = 0;
  Box box;
  OpenRows rows;
  Cuts cuts;
  KernelKind kernel = KernelKind::Natural;
  bool is_contracted = false;
};

class Brancher {
 public:
  Brancher(const Task& task, InclusionTest& inclusion)
      : task_(task),
        frame_(*task.frame),
        demand_(*task.demand),
        inclusion_(inclusion),
        tree_(frame_.dimension()),
        contractor_(frame_.dimension()),
        spare_cells_(frame_.dimension()) {}

  TaskOutcome run(const std::function<bool(std::size_t)>& must_stop) {
    const Work before = std::exchange(inclusion_.tester.work, {});
    tree_.add({.cuts = task_.cuts}, task_.box);
    tree_.add_rows({});
    test_parts(0, task_.lanes, task_.rows, task_.kernel);

    TaskOutcome outcome;
    std::uint64_t checked_cost = 0;
    std::size_t checked_bytes = 0;
    for (; !queue_.empty() && outcome.splits < task_.most_splits; ++outcome.splits) {
      if (inclusion_.tester.work.cost > checked_cost + kCostBetweenChecks) {
        checked_cost = inclusion_.tester.work.cost;
        if (must_stop(tree_.bytes() - std::exchange(checked_bytes, tree_.bytes()))) break;
      }
      // Breadth first keeps the cells alike in size when the work may end early; depth first stays in the cache.
      Pending cell = std::move(demand_.allowance > 0 ? queue_.front() : queue_.back());
      demand_.allowance > 0 ? queue_.pop_front() : queue_.pop_back();
      if ((cell.is_contracted || !found_.empty()) && !is_wanted(cell.box)) {
        keep_if_contracted(cell);
      } else {
        test_parts(add_node(cell), cell.cuts.lanes(), cell.rows, cell.kernel);
      }
      spares_.push_back(std::move(cell));
    }
    for (Pending& cell : queue_) keep_if_contracted(cell);
    outcome.is_finished = queue_.empty();
    tree_.drop_dead_nodes();
    outcome.branch = std::move(tree_);
    outcome.found = std::move(found_);
    outcome.work = std::exchange(inclusion_.tester.work, before);
    return outcome;
  }

 private:
  std::uint32_t add_node(const Pending& cell) {
    std::uint32_t rows = tree_[cell.parent].rows;
    const std::size_t inherited = rows == 0 ? task_.rows.size() : tree_.rows(cell.parent).size();
    if (inherited > kShortList && 3 * cell.rows.size() < 2 * inherited) rows = tree_.add_rows(cell.rows);
    return tree_.add_child(
        cell.parent, cell.lane,
        {.rows = rows, .cuts = cell.cuts, .alive = 1, .is_linear = cell.kernel == KernelKind::Linear}, cell.box);
  }

  void keep_if_contracted(Pending& cell) {
    cell.cuts = {};
    if (cell.is_contracted) add_node(cell);
  }

  void test_parts(std::uint32_t node, LaneMask lanes, OpenRowsView rows, KernelKind kernel) {
    inclusion_.cells.split(frame_, tree_.box(node), tree_[node].cuts);
    inclusion_.test(lanes & inclusion_.cells.place(frame_), rows, kernel);
    const bool relaxes = kernel == KernelKind::Linear && demand_.relaxes && inclusion_.alive != inclusion_.inner;
    if (relaxes) inclusion_.alive &= ~outvoted_everywhere(inclusion_);
    tree_[node].alive = inclusion_.alive;
    tree_[node].inner = inclusion_.inner;
    if (inclusion_.alive == inclusion_.inner) return;

    const WantedCells wanted =
        wanted_cells(demand_, inclusion_.criteria, inclusion_.cells, inclusion_.alive & ~inclusion_.inner);
    if (wanted.any() == 0) return;
    const LaneMask by_smear = wanted.off_target | wanted.too_large;
    if (by_smear != 0) measure_smear(inclusion_, kernel, frame_, demand_.extent, by_smear, spare_cells_, smear_);
    share_cuts(node, wanted.any() & ~by_smear);
    LaneMask promising = 0;
    for (const int lane : lanes_in(wanted.any())) {
      if (!enqueue(node, lane, kernel, has(by_smear, lane))) {
        tree_[node].alive &= ~bit(lane);
      } else if (has(wanted.off_target, lane) && !demand_.targets.empty() && smear_.nonlinear[lane] < kMostNonlinear) {
        promising |= bit(lane);
      }
    }
    if (promising != 0) look_for_solutions(promising, rows);
  }

  /// Parts of one size that are to be cut by length all get the same cuts.
  void share_cuts(std::uint32_t node, LaneMask lanes) {
    shared_cuts_.reset();
    for (int cut = 0; cut < tree_[node].cuts.count; ++cut) {
      if (!frame_.halves_evenly(tree_.box(node), tree_[node].cuts, cut)) return;
    }
    if (lanes == 0) return;
    Box& box = spare_cell().box;
    inclusion_.cells.copy_box(std::countr_zero(lanes), box);
    shared_cuts_ = cuts_by_length(demand_, inclusion_.criteria, box);
  }

  Pending& spare_cell() {
    if (spares_.empty()) spares_.emplace_back().box.resize(frame_.dimension());
    return spares_.back();
  }

  KernelKind kernel_for(int lane, bool by_smear) const {
    const bool intervals_are_exact = inclusion_.criteria.is_single_use && !frame_.is_sheared();
    if (!by_smear) return intervals_are_exact && !demand_.contracts ? KernelKind::Natural : KernelKind::Linear;
    if (frame_.is_sheared()) return KernelKind::Linear;
    if (smear_.nonlinear[lane] > kMostNonlinear) return KernelKind::Natural;
    const bool rows_conflict = inclusion_.criteria.used_axes.size() > kFewParameters ||
                               (demand_.contracts && has_little_slack(inclusion_, lane));
    return !intervals_are_exact || (demand_.relaxes && rows_conflict) ? KernelKind::Linear : KernelKind::Natural;
  }

  /// Returns false if the cell turns out to hold no solution.
  bool enqueue(std::uint32_t node, int lane, KernelKind kernel, bool by_smear) {
    Pending& cell = spare_cell();
    cell.parent = node;
    cell.lane = lane;
    inclusion_.cells.copy_box(lane, cell.box);

    const bool contracts = demand_.contracts && kernel == KernelKind::Linear &&
                           (!by_smear || frame_.is_sheared() || smear_.nonlinear[lane] < kMostNonlinear);
    const auto outcome = contracts ? contractor_.contract(inclusion_, lane, cell.box) : Contractor::Outcome::Unchanged;
    if (outcome == Contractor::Outcome::Empty) return false;
    cell.is_contracted = outcome == Contractor::Outcome::Contracted;
    if (by_smear) {
      note_likely_point(lane, contracts);
      cell.cuts = cuts_by_smear(demand_, frame_, inclusion_, smear_, lane, cell.box);
    } else {
      cell.cuts =
          shared_cuts_ && !cell.is_contracted ? *shared_cuts_ : cuts_by_length(demand_, inclusion_.criteria, cell.box);
    }
    cell.kernel = kernel_for(lane, by_smear);
    inclusion_.open_rows(lane, cell.rows);
    if (cell.cuts.count == 0) {
      keep_if_contracted(cell);
    } else {
      queue_.push_back(std::move(cell));
      spares_.pop_back();
    }
    return true;
  }

  void note_likely_point(int lane, bool from_contractor) {
    for (const int axis : inclusion_.criteria.free_axes) {
      const Interval edge = inclusion_.cells.edge(lane, axis);
      const double along = from_contractor ? contractor_.likely(axis) : 0;
      likely_[axis][lane] = std::clamp(edge.mid() + along * half_width(edge), edge.lo, edge.hi);
    }
  }

  /// A solution outside the targets widens them, and so ends the splitting of a boundary that will not go away.
  void look_for_solutions(LaneMask lanes, OpenRowsView rows) {
    for (const int axis : inclusion_.criteria.free_axes) {
      for (const int lane : lanes_in(lanes)) inclusion_.cells.set(lane, axis, Interval::point(likely_[axis][lane]));
    }
    lanes &= inclusion_.cells.place(frame_);
    inclusion_.test(lanes, rows, KernelKind::Natural);
    for (const int lane : lanes_in(inclusion_.inner)) {
      if (found_.size() == kMostFeasiblePoints) return;
      FeasiblePoint solution = inclusion_.feasible_point(lane);
      if (widen_targets(demand_, solution.box)) found_.push_back(std::move(solution));
    }
  }

  bool is_wanted(BoxView box) {
    spare_cells_.split(frame_, box, {});
    spare_cells_.place(frame_);
    return wanted_cells(demand_, inclusion_.criteria, spare_cells_, 1).any() != 0;
  }

  const Task& task_;
  const Frame& frame_;
  Demand demand_;  // a copy, whose targets grow
  InclusionTest& inclusion_;
  Tree tree_;
  Contractor contractor_;
  Cells spare_cells_;
  Smear smear_;
  std::optional<Cuts> shared_cuts_;
  std::array<Lanes, kMostParameters> likely_;
  std::vector<FeasiblePoint> found_;
  std::deque<Pending> queue_;
  std::vector<Pending> spares_;  // kept for their buffers
};

}  // namespace

TaskOutcome run_task(const Task& task, InclusionTest& inclusion, const std::function<bool(std::size_t)>& must_stop) {
  return Brancher(task, inclusion).run(must_stop);
}

}  // namespace hullfit
