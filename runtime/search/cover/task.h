#pragma once

#include <functional>

#include "runtime/search/cover/tree.h"
#include "runtime/search/cutting/demand.h"
#include "runtime/search/vocabulary/feasible_points.h"

namespace hullfit {

/// One piece of branch and prune: to split some cells of a node for as long as the demand wants their parts split.
/// Its outcome depends on nothing else, so tasks can run anywhere and in any order.
struct Task {
  const Frame* frame = nullptr;
  const Demand* demand = nullptr;
  BoxView box;
  Cuts cuts;
  LaneMask lanes = 0;
  OpenRowsView rows;
  KernelKind kernel = KernelKind::Natural;
  std::uint32_t most_splits = 0;
};

struct TaskOutcome {
  Tree branch;  ///< To graft on the task's node.
  std::uint32_t splits = 0;
  bool is_finished = false;          ///< No cell that the demand wants split is left.
  std::vector<FeasiblePoint> found;  ///< Solutions found outside the targets.
  Work work;
  bool is_cut_short = false;  ///< By a limit, so that running the task again would give another outcome.
};

/// `must_stop` is asked now and then, with the bytes taken since it was last asked. The outcome of a task that is
/// cut short still covers every solution.
TaskOutcome run_task(const Task& task, InclusionTest& inclusion, const std::function<bool(std::size_t)>& must_stop);

}  // namespace hullfit
