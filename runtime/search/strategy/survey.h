#pragma once

#include "runtime/search/local/sampling.h"
#include "runtime/search/local/walkers.h"
#include "runtime/search/strategy/policy.h"

namespace hullfit {

/// Looks for solutions in a region, above all for ones beyond those known, and adds them to its groups.
/// They confirm it, and tell which cells need no more splitting. `budget` is about the cost to spend.
void survey(const Paving& paving, Region& region, const Policy& policy, std::uint64_t budget, Workers& workers);

/// A full population for a group that has a proved feasible point, spread by up to `steps` steps.
Walkers start_walkers(const Paving& paving, const Region& region, const PointGroup& group, InclusionTest& inclusion,
                      std::uint64_t seed, std::size_t steps);

/// Looks for a solution with more hits than the region's best.
void raise_hits(const Paving& paving, Region& region, std::uint64_t budget, Workers& workers);

}  // namespace hullfit
