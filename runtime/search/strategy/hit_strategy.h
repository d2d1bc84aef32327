#pragma once

#include "runtime/search/strategy/policy.h"
#include "runtime/search/strategy/strategy.h"

namespace hullfit {

/// Surveys get at least this much work in a round, and each region at least the second, which is all that a speck gets.
inline constexpr std::uint64_t kLeastSurveyCost = 2'000'000;
inline constexpr std::uint64_t kMinorCost = 50'000;

/// Finds feasible points by sampling and descent, preconditions slanted regions, and refines as the policy asks.
class HitStrategy final : public Strategy {
 public:
  HitStrategy(Paving& paving, const Policy& policy, Workers& workers)
      : paving_(paving), policy_(policy), workers_(workers) {}

  void survey(std::uint64_t last_round_cost) override;
  std::optional<Refinement> next_refinement(Region& region, std::uint64_t spent) const override {
    return policy_.next_refinement(region, spent, workers_);
  }
  bool is_exhausted(const Refinement& refinement, std::uint64_t spent) const override {
    return policy_.is_exhausted(refinement, spent);
  }
  void learn_from(const Refinement& refinement) override;

  /// The first half of `survey`, without the preconditioning.
  void look_at_regions(std::uint64_t last_round_cost);

 private:
  void mark_minor_regions();

  Paving& paving_;
  const Policy& policy_;
  Workers& workers_;
};

}  // namespace hullfit
