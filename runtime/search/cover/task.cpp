#include "runtime/search/cover/task.h"

#include <deque>
#include <utility>

#include "runtime/search/cutting/cost_cutter.h"
#include "runtime/search/cutting/hit_cutter.h"
#include "runtime/search/proof/row_planes.h"

namespace hullfit {
namespace {

// A node keeps its own list of open rows only if that is much shorter than the one it would inherit. A short list is
// not worth saving on, and a long one takes more memory than the node.
constexpr std::size_t kShortList = 24;
constexpr std::size_t kLongList = 256;
/// About a millisecond.
constexpr std::uint64_t kCostBetweenChecks = 1'000'000;
/// More than a region would keep.
constexpr std::size_t kMostFeasiblePoints = 256;

bool is_worth_keeping(std::size_t own, std::size_t inherited) {
  return own > 0 && inherited > kShortList && (own > kLongList ? 3 * own < inherited : 3 * own < 2 * inherited);
}

/// A cell waiting to be split.
struct Pending {
  std::uint32_t parent = 0;
  int lane = 0;
  Box box;
  OpenRows rows;  // if empty, the parent's serve
  std::vector<RowPlanes> planes;
  Cuts cuts;
  KernelKind kernel = KernelKind::Natural;
  bool is_contracted = false;
};

std::unique_ptr<Cutter> cutter_for(InclusionTest& inclusion, const Frame& frame, const Demand& demand) {
  if (inclusion.criteria.minimises_cost()) return std::make_unique<CostCutter>(inclusion, frame, demand);
  return std::make_unique<HitCutter>(inclusion, frame, demand);
}

class Brancher {
 public:
  Brancher(const Task& task, InclusionTest& inclusion)
      : task_(task),
        frame_(*task.frame),
        demand_(*task.demand),
        inclusion_(inclusion),
        tree_(frame_.dimension()),
        has_bounds_(inclusion.criteria.minimises_cost()),
        has_planes_(inclusion.criteria.has_planes()),
        cutter_(cutter_for(inclusion, frame_, demand_)),
        spare_cells_(frame_.dimension()) {}

  TaskOutcome run(const std::function<bool(std::size_t)>& must_stop) {
    const Work before = std::exchange(inclusion_.tester.work, {});
    tree_.add({.cuts = task_.cuts}, task_.box);
    tree_.add_rows({});
    Pending first{.kernel = task_.kernel};
    test_parts(0, task_.lanes, first);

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
      if ((cell.is_contracted || !found_.empty()) && !is_wanted(cell)) {
        cell.cuts = {};
        keep_if_contracted(cell);
      } else {
        test_parts(add_node(cell), cell.cuts.lanes(), cell);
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
  OpenRowsView rows_of(std::uint32_t node) const { return tree_[node].rows == 0 ? task_.rows : tree_.rows(node); }

  std::uint32_t add_node(const Pending& cell) {
    std::uint32_t rows = tree_[cell.parent].rows;
    if (has_bounds_ || is_worth_keeping(cell.rows.size(), rows_of(cell.parent).size()))
      rows = tree_.add_rows(cell.rows);
    return tree_.add_child(
        cell.parent, cell.lane,
        {.rows = rows, .cuts = cell.cuts, .alive = cell.cuts.lanes(), .is_linear = cell.kernel == KernelKind::Linear},
        cell.box);
  }

  /// Choosing cuts again would take a whole test of a cost, so its cells keep them, and their parts wait untested.
  void keep_if_contracted(Pending& cell) {
    if (!has_bounds_) cell.cuts = {};
    if (cell.is_contracted || has_bounds_) add_node(cell);
  }

  void test_parts(std::uint32_t node, LaneMask lanes, Pending& cell) {
    const KernelKind kernel = cell.kernel;
    if (has_planes_ && kernel == KernelKind::Linear) {
      if (cell.rows.empty()) cell.rows.assign(rows_of(cell.parent).begin(), rows_of(cell.parent).end());
      spare_cells_.split(frame_, tree_.box(node), {});
      spare_cells_.place(frame_);
      find_planes(inclusion_.criteria, inclusion_.tester, spare_cells_, cell.rows, cell.planes);
    }
    const OpenRowsView rows = cell.rows.empty() ? rows_of(cell.parent) : cell.rows;
    const std::vector<RowPlanes>& planes = cell.planes;
    inclusion_.cells.split(frame_, tree_.box(node), tree_[node].cuts);
    inclusion_.test(lanes & inclusion_.cells.place(frame_), rows, kernel, demand_.level, &planes);
    if (kernel == KernelKind::Linear && demand_.relaxes && inclusion_.boundary() != 0) inclusion_.relax();
    LaneMask promising = 0;
    if (inclusion_.boundary() != 0) {
      for (const int lane : lanes_in(cutter_->look(tree_.box(node), tree_[node].cuts, kernel))) {
        if (enqueue(node, lane)) promising |= bit(lane);
      }
    }
    tree_[node].alive = inclusion_.alive();
    tree_[node].inner = inclusion_.inner();
    if (promising != 0) look_for_solutions(promising, rows, planes);
  }

  /// Returns whether the cell's likely point is worth a test.
  bool enqueue(std::uint32_t node, int lane) {
    if (spares_.empty()) spares_.emplace_back().box.resize(frame_.dimension());
    Pending& cell = spares_.back();
    cell.parent = node;
    cell.lane = lane;
    inclusion_.cells.copy_box(lane, cell.box);

    const bool contracts = cutter_->contracts(lane);
    const Contraction contraction = contracts ? inclusion_.contract(lane, cell.box) : Contraction::Unchanged;
    if (contraction == Contraction::Empty) return false;
    // Planes that have set a face of the cell can meet it in a mere point, which would never be tested again.
    const bool has_collapsed =
        has_planes_ && contraction == Contraction::Contracted && std::ranges::all_of(cell.box, is_atomic);
    if (has_collapsed) inclusion_.cells.copy_box(lane, cell.box);
    cell.is_contracted = contraction == Contraction::Contracted && !has_collapsed;
    const Cutter::Plan plan = cutter_->plan(lane, cell.box, cell.is_contracted);
    cell.cuts = plan.cuts;
    cell.kernel = plan.kernel;
    inclusion_.bequeath(lane, cell.rows);
    cell.rows.empty() || !has_planes_ || has_collapsed ? cell.planes.clear() : inclusion_.bequeath(lane, cell.planes);
    if (plan.is_promising) {
      for (const int axis : inclusion_.criteria.free_axes)
        likely_[axis][lane] = contracts ? inclusion_.likely(lane, axis) : inclusion_.cells.edge(lane, axis).mid();
    }
    if (cell.cuts.count == 0 && !plan.is_retested) {
      keep_if_contracted(cell);
    } else {
      queue_.push_back(std::move(cell));
      spares_.pop_back();
    }
    return plan.is_promising;
  }

  /// A solution outside the targets widens them, and so ends the splitting of a boundary that will not go away.
  void look_for_solutions(LaneMask lanes, OpenRowsView rows, const std::vector<RowPlanes>& planes) {
    for (const int axis : inclusion_.criteria.free_axes) {
      for (const int lane : lanes_in(lanes)) inclusion_.cells.set(lane, axis, Interval::point(likely_[axis][lane]));
    }
    lanes &= inclusion_.cells.place(frame_);
    inclusion_.test(lanes, rows, KernelKind::Natural, demand_.level, &planes);
    for (const int lane : lanes_in(inclusion_.inner())) {
      if (found_.size() == kMostFeasiblePoints) return;
      FeasiblePoint solution = inclusion_.feasible_point(lane);
      const bool is_best = has_bounds_ && solution.proved && -solution.merit < demand_.level.best;
      if (is_best) demand_.level = inclusion_.criteria.level_at(-solution.merit);
      if (widen_targets(demand_, solution.box) || is_best) found_.push_back(std::move(solution));
    }
  }

  bool is_wanted(const Pending& cell) {
    if (has_bounds_ && inherited_bound(cell.rows) < demand_.least_bound()) return true;
    spare_cells_.split(frame_, cell.box, {});
    spare_cells_.place(frame_);
    return wanted_cells(demand_, inclusion_.criteria, spare_cells_, 1).any() != 0;
  }

  const Task& task_;
  const Frame& frame_;
  Demand demand_;  // a copy, whose targets grow
  InclusionTest& inclusion_;
  Tree tree_;
  bool has_bounds_;  // each cell has a bound on its cost, and a node to keep it in
  bool has_planes_;
  std::unique_ptr<Cutter> cutter_;
  Cells spare_cells_;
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
