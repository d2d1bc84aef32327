#pragma once

#include <algorithm>
#include <optional>

#include "runtime/search/cover/paving.h"

namespace hullfit {

/// The work for finding feasible points after a round of this cost. No other rank can help with it, and late in a long
/// search it finds little, so its share falls once rounds take half a second. It stays while groups of points are
/// still to be joined, since clearing the space between them costs far more.
inline std::uint64_t budget_after(std::uint64_t round_cost, bool has_groups_to_join = false) {
  return has_groups_to_join ? round_cost / 10 : std::min(round_cost / 10, 40'000'000 + round_cost / 60);
}

/// Says between rounds what work the regions need. It can waste time or leave limits loose, but not lose a solution.
class Strategy {
 public:
  virtual ~Strategy() = default;

  /// Looks for feasible points, within `budget_after` the last round.
  virtual void survey(std::uint64_t last_round_cost) = 0;
  /// The work that the region needs next, or nothing once it is settled. `spent` is the cost of the search so far.
  virtual std::optional<Refinement> next_refinement(Region& region, std::uint64_t spent) const = 0;
  /// Whether the work has to end for lack of effort, even in the middle of a refinement.
  virtual bool is_exhausted(const Refinement& refinement, std::uint64_t spent) const = 0;
  /// Takes note of what a refinement has found.
  virtual void learn_from(const Refinement& refinement) = 0;
  /// Comes last, also after a stop.
  virtual void conclude() {}
};

}  // namespace hullfit
