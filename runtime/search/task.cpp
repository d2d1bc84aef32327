#include "runtime/search/task.h"

#include <deque>
#include <utility>

#include "runtime/search/cut_choice.h"
#include "runtime/search/relaxation.h"

namespace hullfit {
namespace {

/// A node keeps its own list of open rows only if that is much shorter than the one it would inherit.
constexpr std::size_t kShortList = 24;
constexpr std::uint64_t kCostBetweenChecks = 1'000'000;
/// Above this share of nonlinear blur, strips prove nothing that plain intervals do not.
constexpr double kMostNonlinear = 0.6;
constexpr std::size_t kMostWitnesses = 256;

/// A cell waiting to be split.
struct Pending {
  std::uint32_t parent = 0;
  int lane = 0;
  Box box;
  OpenRows rows;
  Cuts cuts;
  Scrutiny scrutiny = Scrutiny::Natural;
  bool is_contracted = false;
};

class Brancher {
 public:
  Brancher(const Task& task, Judge& judge)
      : task_(task),
        frame_(*task.frame),
        demand_(*task.demand),
        judge_(judge),
        tree_(frame_.dimension()),
        contractor_(frame_.dimension()),
        spare_cells_(frame_.dimension()) {}

  TaskOutcome run(const std::function<bool(std::size_t)>& must_stop) {
    const Work before = std::exchange(judge_.tester.work, {});
    tree_.add({.cuts = task_.cuts}, task_.box);
    tree_.add_rows({});
    test_parts(0, task_.lanes, task_.rows, task_.scrutiny);

    TaskOutcome outcome;
    std::uint64_t checked_cost = 0;
    std::size_t checked_bytes = 0;
    for (; !queue_.empty() && outcome.splits < task_.most_splits; ++outcome.splits) {
      if (judge_.tester.work.cost > checked_cost + kCostBetweenChecks) {
        checked_cost = judge_.tester.work.cost;
        if (must_stop(tree_.bytes() - std::exchange(checked_bytes, tree_.bytes()))) break;
      }
      // Breadth first keeps the cells alike in size when the work may end early; depth first stays in the cache.
      Pending cell = std::move(demand_.allowance > 0 ? queue_.front() : queue_.back());
      demand_.allowance > 0 ? queue_.pop_front() : queue_.pop_back();
      if ((cell.is_contracted || !witnesses_.empty()) && !is_wanted(cell.box)) {
        keep_if_contracted(cell);
      } else {
        test_parts(add_node(cell), cell.cuts.lanes(), cell.rows, cell.scrutiny);
      }
      spares_.push_back(std::move(cell));
    }
    for (Pending& cell : queue_) keep_if_contracted(cell);
    outcome.is_finished = queue_.empty();
    tree_.drop_dead_nodes();
    outcome.branch = std::move(tree_);
    outcome.witnesses = std::move(witnesses_);
    outcome.work = std::exchange(judge_.tester.work, before);
    return outcome;
  }

 private:
  std::uint32_t add_node(const Pending& cell) {
    std::uint32_t rows = tree_[cell.parent].rows;
    const std::size_t inherited = rows == 0 ? task_.rows.size() : tree_.rows(cell.parent).size();
    if (inherited > kShortList && 3 * cell.rows.size() < 2 * inherited) rows = tree_.add_rows(cell.rows);
    return tree_.add_child(
        cell.parent, cell.lane,
        {.rows = rows, .cuts = cell.cuts, .alive = 1, .is_linear = cell.scrutiny == Scrutiny::Linear}, cell.box);
  }

  void keep_if_contracted(Pending& cell) {
    cell.cuts = {};
    if (cell.is_contracted) add_node(cell);
  }

  void test_parts(std::uint32_t node, LaneMask lanes, OpenRowsView rows, Scrutiny scrutiny) {
    judge_.cells.split(frame_, tree_.box(node), tree_[node].cuts);
    judge_.test(lanes & judge_.cells.place(frame_), rows, scrutiny);
    const bool relaxes = scrutiny == Scrutiny::Linear && demand_.relaxes && judge_.alive != judge_.inner;
    if (relaxes) judge_.alive &= ~outvoted_everywhere(judge_);
    tree_[node].alive = judge_.alive;
    tree_[node].inner = judge_.inner;
    if (judge_.alive == judge_.inner) return;

    const WantedCells wanted = wanted_cells(demand_, judge_.criteria, judge_.cells, judge_.alive & ~judge_.inner);
    if (wanted.any() == 0) return;
    const LaneMask by_blur = wanted.off_target | wanted.too_large;
    if (by_blur != 0) measure_blur(judge_, scrutiny, frame_, demand_.extent, by_blur, spare_cells_, blur_);
    share_cuts(node, wanted.any() & ~by_blur);
    LaneMask promising = 0;
    for (const int lane : lanes_in(wanted.any())) {
      if (!enqueue(node, lane, scrutiny, has(by_blur, lane))) {
        tree_[node].alive &= ~bit(lane);
      } else if (has(wanted.off_target, lane) && !demand_.targets.empty() && blur_.nonlinear[lane] < kMostNonlinear) {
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
    judge_.cells.copy_box(std::countr_zero(lanes), box);
    shared_cuts_ = cuts_by_length(demand_, judge_.criteria, box);
  }

  Pending& spare_cell() {
    if (spares_.empty()) spares_.emplace_back().box.resize(frame_.dimension());
    return spares_.back();
  }

  Scrutiny scrutiny_for(int lane, bool by_blur) const {
    const bool intervals_are_exact = judge_.criteria.is_single_use && !frame_.is_sheared();
    if (!by_blur) return intervals_are_exact && !demand_.contracts ? Scrutiny::Natural : Scrutiny::Linear;
    if (frame_.is_sheared()) return Scrutiny::Linear;
    if (blur_.nonlinear[lane] > kMostNonlinear) return Scrutiny::Natural;
    const bool rows_conflict =
        judge_.criteria.used_axes.size() > kFewParameters || (demand_.contracts && has_little_slack(judge_, lane));
    return !intervals_are_exact || (demand_.relaxes && rows_conflict) ? Scrutiny::Linear : Scrutiny::Natural;
  }

  /// Returns false if the cell turns out to hold no solution.
  bool enqueue(std::uint32_t node, int lane, Scrutiny scrutiny, bool by_blur) {
    Pending& cell = spare_cell();
    cell.parent = node;
    cell.lane = lane;
    judge_.cells.copy_box(lane, cell.box);

    const bool contracts = demand_.contracts && scrutiny == Scrutiny::Linear &&
                           (!by_blur || frame_.is_sheared() || blur_.nonlinear[lane] < kMostNonlinear);
    const auto outcome = contracts ? contractor_.contract(judge_, lane, cell.box) : Contractor::Outcome::Unchanged;
    if (outcome == Contractor::Outcome::Empty) return false;
    cell.is_contracted = outcome == Contractor::Outcome::Contracted;
    if (by_blur) {
      note_likely_point(lane, contracts);
      cell.cuts = cuts_by_blur(demand_, frame_, judge_, blur_, lane, cell.box);
    } else {
      cell.cuts =
          shared_cuts_ && !cell.is_contracted ? *shared_cuts_ : cuts_by_length(demand_, judge_.criteria, cell.box);
    }
    cell.scrutiny = scrutiny_for(lane, by_blur);
    judge_.open_rows(lane, cell.rows);
    if (cell.cuts.count == 0) {
      keep_if_contracted(cell);
    } else {
      queue_.push_back(std::move(cell));
      spares_.pop_back();
    }
    return true;
  }

  void note_likely_point(int lane, bool from_contractor) {
    for (const int axis : judge_.criteria.free_axes) {
      const Interval edge = judge_.cells.edge(lane, axis);
      const double along = from_contractor ? contractor_.likely(axis) : 0;
      likely_[axis][lane] = std::clamp(edge.mid() + along * half_width(edge), edge.lo, edge.hi);
    }
  }

  /// A solution outside the targets widens them, and so ends the splitting of a boundary that will not go away.
  void look_for_solutions(LaneMask lanes, OpenRowsView rows) {
    for (const int axis : judge_.criteria.free_axes) {
      for (const int lane : lanes_in(lanes)) judge_.cells.set(lane, axis, Interval::point(likely_[axis][lane]));
    }
    lanes &= judge_.cells.place(frame_);
    judge_.test(lanes, rows, Scrutiny::Natural);
    for (const int lane : lanes_in(judge_.inner)) {
      if (witnesses_.size() == kMostWitnesses) return;
      Witness solution = judge_.witness(lane);
      if (widen_targets(demand_, solution.box)) witnesses_.push_back(std::move(solution));
    }
  }

  bool is_wanted(BoxView box) {
    spare_cells_.split(frame_, box, {});
    spare_cells_.place(frame_);
    return wanted_cells(demand_, judge_.criteria, spare_cells_, 1).any() != 0;
  }

  const Task& task_;
  const Frame& frame_;
  Demand demand_;  // a copy, whose targets grow
  Judge& judge_;
  Tree tree_;
  Contractor contractor_;
  Cells spare_cells_;
  Blur blur_;
  std::optional<Cuts> shared_cuts_;
  std::array<Lanes, kMostParameters> likely_;
  std::vector<Witness> witnesses_;
  std::deque<Pending> queue_;
  std::vector<Pending> spares_;  // kept for their buffers
};

}  // namespace

TaskOutcome run_task(const Task& task, Judge& judge, const std::function<bool(std::size_t)>& must_stop) {
  return Brancher(task, judge).run(must_stop);
}

}  // namespace hullfit
