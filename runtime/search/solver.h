#pragma once

#include <memory>

#include "runtime/search/cover/outline.h"
#include "runtime/search/search.h"
#include "runtime/search/strategy/policy.h"
#include "runtime/search/strategy/strategy.h"

namespace hullfit {

/// Branch and prune, in rounds. Each round looks at the clusters, asks what their accuracy still needs, splits those
/// cells, and finds the clusters again. Every choice depends on counted work alone, never on time or threads.
class Solver {
 public:
  Solver(const Problem& problem, const SearchOptions& options, Resolutions resolutions);

  Solution solve();
  Probe probe();

 private:
  void start();
  void run(Strategy& strategy);
  /// Returns false if no region wanted anything.
  bool refine_regions(Strategy& strategy);
  void report_progress();
  std::vector<std::int64_t> hits_by_fit(const FeasiblePoint& feasible);
  std::uint64_t spent() const { return workers_.work().cost; }

  const SearchOptions& options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();  // preparing the rows takes time too
  std::unique_ptr<Paving> paving_;
  Workers workers_;
  Policy policy_;
  std::uint64_t last_round_cost_ = 0;
  std::uint64_t cost_limit_ = UINT64_MAX;
  double progress_ = 0;
};

}  // namespace hullfit
