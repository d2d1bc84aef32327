#include "runtime/search/strategy/hit_strategy.h"

#include "runtime/search/strategy/preconditioning.h"
#include "runtime/search/strategy/survey.h"

namespace hullfit {
namespace {

/// A speck has less than this share of the volume of the largest solution.
constexpr double kMinorShare = 1e-3;

}  // namespace

void HitStrategy::mark_minor_regions() {
  const auto volume = [&](const Region& region, double boundary_share) {
    return (region.extent().inner_volume + boundary_share * region.extent().boundary_volume) *
           paving_.volume_unit(region);
  };
  long double largest = 0;
  for (const Region& region : paving_.regions()) largest = std::max(largest, volume(region, region.solution_share));
  // A solution of its own, however small, is no speck: specks have broken off the edge of a larger one.
  std::vector<Box> surroundings;
  for (const Region& region : paving_.regions()) {
    if (volume(region, region.solution_share) > kMinorShare * largest)
      surroundings.push_back(surroundings_of(region.extent().hull));
  }
  for (Region& region : paving_.regions()) {
    region.is_minor =
        volume(region, 1) < kMinorShare * largest &&
        std::ranges::any_of(surroundings, [&](const Box& near) { return touches(near, region.extent().hull); });
  }
}

void HitStrategy::look_at_regions(std::uint64_t last_round_cost) {
  mark_minor_regions();
  std::vector<Region*> unsettled;
  std::uint64_t majors = 0;
  bool is_scattered = false;
  for (Region& region : paving_.regions()) {
    if (region.is_settled || (policy_.is_paved() && region.paved_to.empty())) continue;
    unsettled.push_back(&region);
    majors += region.is_minor ? 0 : 1;
    is_scattered = is_scattered || region.feasible.groups.size() > 1;
  }
  const std::uint64_t budget = std::max(kLeastSurveyCost, budget_after(last_round_cost, is_scattered));
  workers_.for_each(unsettled.size(), [&](std::size_t index) {
    Region& region = *unsettled[index];
    if (workers_.must_stop()) return;

    hullfit::survey(paving_, region, policy_, region.is_minor ? kMinorCost : std::max(budget / majors, kMinorCost),
                    workers_);
  });
  mark_minor_regions();
}

void HitStrategy::survey(std::uint64_t last_round_cost) {
  look_at_regions(last_round_cost);
  // A new frame starts from one cell again, so it needs work to follow.
  if (!workers_.must_stop()) precondition_where_useful(paving_, policy_, workers_);
}

void HitStrategy::learn_from(const Refinement& refinement) {
  Region& region = *refinement.region;
  for (const FeasiblePoint& feasible : refinement.found) {
    region.feasible.add(feasible, policy_.keeps_groups_apart(region));
    if (workers_.is_overdue()) break;
  }
  if (refinement.demand.finest.empty()) return;
  region.paving_cost = refinement.cost;
  if (!refinement.is_met && !policy_.is_paved()) region.paved_to.clear();
}

}  // namespace hullfit
