#pragma once

#include <optional>
#include <vector>

#include "runtime/search/vocabulary/box.h"

namespace hullfit {

/// A tiny box of parameters that no splitting will ever discard.
struct FeasiblePoint {
  Box box;
  double merit = 0;    ///< Its hits, or minus an upper bound on its cost.
  bool proved = true;  ///< It holds a solution; otherwise rounding keeps the question open.
};

/// Feasible points that are believed to belong to one solution.
struct PointGroup {
  std::vector<FeasiblePoint> points;
  Box reach;                ///< Their hull.
  bool is_climbed = false;  ///< Under a cost: its limits have been looked for since it last grew.

  void add(FeasiblePoint feasible);
  /// Of the highest merit, proved or not. There must be one.
  const FeasiblePoint& best() const;
};

/// The feasible points of one cluster. With many parameters a coarse cluster may hold several solutions, and the space
/// between their groups must be cleared to tell them apart.
class FeasibleSet {
 public:
  /// Adds the feasible point to a group that it is close to, or founds one.
  void add(FeasiblePoint feasible, bool keep_apart);
  void add(PointGroup group) { groups.push_back(std::move(group)); }
  /// Joins groups that overlap, or all of them, and forgets most feasible points that are neither extreme nor the best.
  void tidy(bool keep_apart);
  /// If the set is full, joins the nearest groups. Along a thin ridge there are ever more of them, and the cells around
  /// a solution that was forgotten would be split without end.
  void make_room();

  /// Whether a feasible point that is far from every group would be forgotten.
  bool is_full() const;
  /// The hull of all feasible points, or of the proved ones.
  std::optional<Box> reach(bool proved_only) const;
  /// The proved feasible point of the highest merit, else any of the highest, else null.
  const FeasiblePoint* best() const;

  std::vector<PointGroup> groups;

 private:
  void join(std::size_t first, std::size_t other);
};

}  // namespace hullfit
