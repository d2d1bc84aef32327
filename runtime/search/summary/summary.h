#pragma once

#include "runtime/search/cover/outline.h"
#include "runtime/search/strategy/policy.h"

namespace hullfit {

/// The figures of one region, for about `budget` at most.
Cluster summarise(const Paving& paving, Region& region, const Outline& outline, const Policy& policy,
                  std::uint64_t budget, Workers& workers);

/// Adds a proved point to a region without one, and to its cluster.
void confirm(const Paving& paving, FeasiblePoint proved, Region& region, Cluster& cluster);

/// Puts the clusters in the order of `Solution::clusters`, and their regions and outlines with them.
void rank_clusters(std::vector<Cluster>& clusters, FinishedPaving& finished);

}  // namespace hullfit
