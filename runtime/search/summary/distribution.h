#pragma once

#include "runtime/search/local/sampling.h"
#include "runtime/search/strategy/policy.h"
#include "runtime/search/summary/moments.h"

namespace hullfit {

/// The uniform distribution over the solutions in a region.
struct Distribution {
  MomentSums sums;
  std::vector<Draw> draws;  ///< Weighted points from it.
  double volume = 0;        ///< As a share of the region's frame box; NaN if too few points were solutions to tell.
  bool is_rough = false;
};

/// Inner cells are integrated exactly, and boundary cells by testing points, for about `budget` at most.
/// A set without volume is described by its cells.
Distribution distribution_of(const Paving& paving, const Region& region, const Policy& policy, std::uint64_t budget,
                             Workers& workers);

}  // namespace hullfit
