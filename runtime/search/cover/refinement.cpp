// How the paving hands out tasks, and takes in their outcomes.

#include <algorithm>

#include "runtime/search/cover/paving.h"
#include "runtime/search/cover/task_runner.h"

namespace hullfit {
namespace {

// How work is cut into tasks. None of this may depend on the number of threads: it shapes the paving.
/// A batch's outcomes are all held at once, and only between batches do new solutions reach other tasks.
constexpr std::size_t kTasksPerBatch = 1024;
/// Fewer tasks than this leave threads and ranks idle, and so do longer ones than this.
constexpr std::size_t kEnoughTasks = 128;
constexpr std::uint64_t kMostSplitsPerTask = 2048;
/// A region keeps few of them, and sorting through millions would outlast a time limit.
constexpr std::size_t kMostFoundInRound = 65'536;

/// Few cells are split a little at a time, so that there soon are enough tasks to share out.
std::uint32_t splits_per_task(const Refinement& refinement, const Patch& patch) {
  const std::uint64_t at_least = std::popcount(patch.lanes);
  if (refinement.wanted.size() < kEnoughTasks) return at_least;
  if (refinement.demand.allowance == 0) return kMostSplitsPerTask;
  return std::clamp((refinement.demand.allowance - refinement.splits) / refinement.wanted.size(), at_least,
                    kMostSplitsPerTask);
}

/// A pass splits every wanted cell at least once.
bool can_afford_pass(const Refinement& refinement) {
  std::uint64_t splits = refinement.splits;
  for (const Patch& patch : refinement.wanted) splits += std::popcount(patch.lanes);
  return refinement.demand.allowance == 0 || refinement.splits == 0 || splits <= refinement.demand.allowance;
}

void keep_leaves(const Tree& tree, std::vector<Patch>& patches) {
  for (Patch& patch : patches) patch.lanes &= tree[patch.node].leaves();
  std::erase_if(patches, [](const Patch& patch) { return patch.lanes == 0; });
}

}  // namespace

struct Paving::Assignment {
  Refinement* refinement;
  Patch patch;
  std::uint32_t most_splits;
};

void Paving::take_outcome(const Assignment& assignment, TaskOutcome outcome) {
  Refinement& refinement = *assignment.refinement;
  refinement.splits += outcome.splits;
  refinement.cost += outcome.work.cost;
  for (FeasiblePoint& feasible : outcome.found) {
    const bool is_best = lower_level(feasible);
    const bool is_news = widen_targets(refinement.demand, feasible.box) && refinement.found.size() < kMostFoundInRound;
    if (is_news || is_best) refinement.found.push_back(std::move(feasible));
  }
  const std::uint32_t first_new = tree_.size();
  tree_.graft(assignment.patch, std::move(outcome.branch));
  if (!outcome.is_finished) refinement.wanted.push_back(assignment.patch);
  for (std::uint32_t node = first_new; node < tree_.size(); ++node) {
    const Patch patch{node, tree_[node].leaves()};
    if (patch.lanes == 0) continue;
    refinement.region->patches_.push_back(patch);
    if (!outcome.is_finished) refinement.wanted.push_back(patch);
  }
}

void Paving::run_batch(std::span<const Assignment> batch, Workers& workers) {
  std::vector<Task> tasks;
  for (const auto& [refinement, patch, most_splits] : batch) {
    refinement->demand.level = level_;
    tasks.push_back({&frame_of(*refinement->region), &refinement->demand, tree_.box(patch.node), tree_[patch.node].cuts,
                     patch.lanes, tree_.rows(patch.node),
                     is_linear(*refinement->region, patch) ? KernelKind::Linear : KernelKind::Natural, most_splits});
  }
  std::vector<std::optional<TaskOutcome>> outcomes(tasks.size());
  workers.set_bytes_in_use(tree_.bytes());
  workers.runner().run(tasks, workers,
                       [&](std::size_t index, TaskOutcome outcome) { outcomes[index] = std::move(outcome); });
  for (std::size_t index = 0; index < batch.size(); ++index) {
    if (!outcomes[index]) continue;
    workers.add_work(outcomes[index]->work);
    take_outcome(batch[index], std::move(*outcomes[index]));
  }
}

std::vector<Patch> Paving::wanted_patches(const Region& region, const Demand& demand, std::span<const Patch> patches,
                                          Workers& workers) const {
  std::vector<Patch> wanted(patches.begin(), patches.end());
  workers.for_each_chunk(
      wanted.size(), kPatchesPerJob, [&](std::size_t, std::size_t first, std::size_t last, InclusionTest& inclusion) {
        const bool is_overdue = inclusion.is_overdue();
        for (Patch& patch : std::span(wanted).subspan(first, last - first)) {
          patch.lanes = boundary_of(patch) & tree_[patch.node].leaves();
          if (patch.lanes == 0 || is_overdue) continue;
          if (criteria.minimises_cost() && inherited_bound(tree_.rows(patch.node)) < level_.best - demand.proof_gap)
            continue;
          load(region, patch.node, inclusion.cells);
          patch.lanes = wanted_cells(demand, criteria, inclusion.cells, patch.lanes).any();
        }
      });
  std::erase_if(wanted, [](const Patch& patch) { return patch.lanes == 0; });
  return wanted;
}

void Paving::refine(std::span<Refinement> refinements, Workers& workers, const std::function<bool()>& may_go_on) {
  for (bool goes_on = true; goes_on;) {
    std::vector<Assignment> assignments;
    for (Refinement& refinement : refinements) {
      if (!can_afford_pass(refinement)) continue;
      for (const Patch& patch : refinement.wanted)
        assignments.push_back({&refinement, patch, splits_per_task(refinement, patch)});
      refinement.wanted.clear();
    }
    goes_on = !assignments.empty();
    std::size_t first = 0;
    for (; first < assignments.size() && goes_on; first += kTasksPerBatch) {
      run_batch(std::span(assignments).subspan(first, std::min(kTasksPerBatch, assignments.size() - first)), workers);
      goes_on = may_go_on();
    }
    for (; first < assignments.size(); ++first)
      assignments[first].refinement->wanted.push_back(assignments[first].patch);
    if (workers.stop_reason() != StopReason::Finished) break;
    workers.for_each(refinements.size(), [&](std::size_t index) {
      Refinement& refinement = refinements[index];
      refinement.wanted = wanted_patches(*refinement.region, refinement.demand, refinement.wanted, workers);
    });
  }
  for (Refinement& refinement : refinements) {
    keep_leaves(tree_, refinement.region->patches_);
    refinement.is_met = refinement.wanted.empty() && workers.stop_reason() == StopReason::Finished;
  }
}

}  // namespace hullfit
