#pragma once

#include "runtime/search/cover/outline.h"
#include "runtime/search/strategy/policy.h"

namespace hullfit {

/// The figures of one region, for about `budget` at most.
Cluster summarise(const Paving& paving, Region& region, const Outline& outline, const Policy& policy,
                  std::uint64_t budget, Workers& workers);

}  // namespace hullfit
