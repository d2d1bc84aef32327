#pragma once

#include <functional>
#include <span>

#include "runtime/search/cover/paving.h"
#include "runtime/search/cover/task.h"

namespace hullfit {

/// The boundary cells among `patches` that the demand wants split.
std::vector<Patch> wanted_patches(const Paving& paving, const Region& region, const Demand& demand,
                                  std::span<const Patch> patches, Workers& workers);

/// A demand on one region, and what came of it.
struct Refinement {
  Region* region = nullptr;
  Demand demand;
  std::vector<Patch> wanted;         ///< The cells to start from.
  std::vector<FeasiblePoint> found;  ///< Found on the way.
  std::uint64_t splits = 0;
  std::uint64_t cost = 0;
};

/// Splits cells until each demand is met or has used its allowance, and updates the regions' patches.
/// `may_go_on` is asked between batches of tasks.
void refine(Paving& paving, std::span<Refinement> refinements, Workers& workers,
            const std::function<bool()>& may_go_on);

}  // namespace hullfit
