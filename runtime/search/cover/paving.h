#pragma once

#include <vector>

#include "runtime/search/cover/tree.h"
#include "runtime/search/cover/workers.h"
#include "runtime/search/vocabulary/feasible_points.h"

namespace hullfit {

/// A tree in one frame. No two subpavings hold the same solution.
struct Subpaving {
  Frame frame;
  std::uint32_t root = 0;
  int generation = 0;  ///< How many frames this part of the search has had before.
};

/// The size and shape of a set of cells. Volumes are shares of that of `frame_box`, so that they stay in range.
struct Extent {
  Box frame_box;    ///< A box of coordinates around the cells' nodes.
  Box coordinates;  ///< The cells' hull.
  Box hull;         ///< Of their parameters.
  Box inner_hull;   ///< Of the inner cells' parameters; empty intervals if there are none.
  double inner_volume = 0;
  double boundary_volume = 0;
  std::uint64_t boundary_cells = 0;
  /// For each patch, the volume of its inner and of its boundary cells.
  LargeVector<double> inner_volumes;
  LargeVector<double> boundary_volumes;
};

/// A cluster while the search works on it.
struct Region {
  std::size_t subpaving = 0;
  std::uint32_t label = 0;
  std::vector<Patch> patches;  ///< In the order of the tree, which keeps neighbours together.
  Extent extent;
  FeasibleSet feasible;
  /// If they have been weighed: for each patch, the volume of its boundary cells' parallelotopes.
  std::vector<double> parallelotope_volumes;

  /// The share of the boundary cells' volume that is solutions, by the points last drawn there.
  double solution_share = 0;
  /// Of those points, which favour the likely parts of a cell, the shares that were solutions, and that stayed open.
  double acceptance = 0;
  double open_share = 0;
  bool is_minor = false;     ///< A speck beside the largest solution.
  int idle_rounds = 0;       ///< In a row, in which none of its cells could be split.
  bool is_settled = false;   ///< It gets no more work.
  bool is_accurate = false;  ///< It needs none.
  /// The half widths to which the whole boundary has been paved, and the cost of doing that.
  std::vector<double> paved_to;
  std::uint64_t paving_cost = 0;

  bool has_inner_cells() const { return !extent.inner_hull.empty() && !extent.inner_hull.front().is_empty(); }
  bool is_confirmed() const { return has_inner_cells() || (feasible.best() != nullptr && feasible.best()->proved); }
};

/// The cells that cover the solution set, and the clusters they form.
class Paving {
 public:
  explicit Paving(const Problem& problem) : criteria(problem), tree(criteria.dimension()) {
    tree.add_rows(criteria.all_rows);
  }

  /// Starts a tree over the frame's clip, and returns its only cell.
  Region add_subpaving(Frame frame, int generation);

  std::uint32_t new_label() { return ++labels_; }

  const Frame& frame_of(const Region& region) const { return subpavings[region.subpaving].frame; }
  LaneMask boundary_of(const Patch& patch) const { return patch.lanes & ~tree[patch.node].inner; }
  /// Puts the parts of a node into the lanes of `cells`.
  void load(const Region& region, std::uint32_t node, Cells& cells) const {
    cells.split(frame_of(region), tree.box(node), tree[node].cuts);
    cells.place(frame_of(region));
  }

  /// Finds the region's extent, and marks its cells with its label.
  void measure(Region& region, Workers& workers);
  /// Whether the only cells that touch these parameters are the region's.
  bool owns(const Region& region, BoxView parameters) const;
  /// The hull of the region's feasible points and inner cells.
  std::optional<Box> reach_of(const Region& region, bool proved_only) const;
  /// The volume of a region's `frame_box`, in a type whose range holds any such product.
  long double volume_unit(const Region& region) const;

  Criteria criteria;
  Tree tree;
  std::vector<Subpaving> subpavings;
  std::vector<Region> regions;

 private:
  std::uint32_t labels_ = 0;
};

}  // namespace hullfit
