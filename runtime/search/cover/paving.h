#pragma once

#include <functional>
#include <memory>
#include <ranges>
#include <vector>

#include "runtime/search/cover/task.h"
#include "runtime/search/cover/workers.h"

namespace hullfit {

/// For loops over a region's patches: about a tenth of a millisecond of work.
inline constexpr std::size_t kPatchesPerJob = 2048;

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

/// A cluster while the search works on it. Anyone may take notes on it, but only the paving can change its cells.
class Region {
 public:
  Region(std::size_t subpaving, std::uint32_t label, std::vector<Patch> patches)
      : subpaving_(subpaving), label_(label), patches_(std::move(patches)) {}
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;

  std::uint32_t label() const { return label_; }
  /// In the order of the tree, which keeps neighbours together.
  const std::vector<Patch>& patches() const { return patches_; }
  const Extent& extent() const { return extent_; }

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

  bool has_inner_cells() const { return !extent_.inner_hull.empty() && !extent_.inner_hull.front().is_empty(); }
  bool is_confirmed() const { return has_inner_cells() || (feasible.best() != nullptr && feasible.best()->proved); }

 private:
  friend class Paving;

  std::size_t subpaving_;
  std::uint32_t label_;
  std::vector<Patch> patches_;
  Extent extent_;
};

/// A demand on one region, and what came of it.
struct Refinement {
  Region* region = nullptr;
  Demand demand;
  std::vector<Patch> wanted;         ///< The cells to start from.
  std::vector<FeasiblePoint> found;  ///< On the way.
  std::uint64_t splits = 0;
  std::uint64_t cost = 0;
  bool is_met = false;  ///< No cell that the demand wants split is left.
};

/// The cells that cover the solution set, and the clusters they form. Whatever is asked of it, and in whatever order,
/// they go on covering it: a cell leaves only on the word of an inclusion test, or for a larger one.
class Paving {
 public:
  explicit Paving(const Problem& problem) : criteria(problem), tree_(criteria.dimension()) {
    tree_.add_rows(criteria.all_rows);
  }

  /// Starts with the whole of the ranges as one cell. See `Frame::geometric`.
  void start(bool is_geometric, Workers& workers);
  /// Splits cells until each demand is met or has used its allowance. `may_go_on` is asked between batches of tasks.
  void refine(std::span<Refinement> refinements, Workers& workers, const std::function<bool()>& may_go_on);
  /// Replaces the regions that were refined by their connected parts.
  void regroup(std::span<const Refinement> refinements, Workers& workers);
  /// Replaces a region, and the specks around it, by one cell in a frame with this shear, if that loses little work.
  void precondition(const Region& region, std::vector<double> shear, Workers& workers);
  /// Puts the regions in the order of their ranks.
  void sort(std::span<const std::size_t> ranks);

  /// Under a cost: proves the point, if it can, and lowers the level to it.
  std::optional<FeasiblePoint> offer(const Point& point, Workers& workers);

  const Level& level() const { return level_; }
  /// The point that set the level.
  const std::optional<FeasiblePoint>& best_point() const { return best_point_; }
  const Tree& tree() const { return tree_; }
  auto regions() {
    return regions_ | std::views::transform([](const std::unique_ptr<Region>& region) -> Region& { return *region; });
  }
  const Region& region(std::size_t index) const { return *regions_[index]; }
  Region& region(std::size_t index) { return *regions_[index]; }
  std::size_t region_count() const { return regions_.size(); }
  const Subpaving& subpaving_of(const Region& region) const { return subpavings_[region.subpaving_]; }
  const Frame& frame_of(const Region& region) const { return subpaving_of(region).frame; }
  LaneMask boundary_of(const Patch& patch) const { return patch.lanes & ~tree_[patch.node].inner; }
  /// Puts the parts of a node into the lanes of `cells`.
  void load(const Region& region, std::uint32_t node, Cells& cells) const {
    cells.split(frame_of(region), tree_.box(node), tree_[node].cuts);
    cells.place(frame_of(region));
  }

  /// The boundary cells among `patches` that the demand wants split.
  std::vector<Patch> wanted_patches(const Region& region, const Demand& demand, std::span<const Patch> patches,
                                    Workers& workers) const;
  /// Whether the only cells that touch these parameters are the region's.
  bool owns(const Region& region, BoxView parameters) const;
  /// The hull of the region's feasible points and inner cells.
  std::optional<Box> reach_of(const Region& region, bool proved_only) const;
  /// The volume of a region's `frame_box`, in a type whose range holds any such product.
  long double volume_unit(const Region& region) const;

  const Criteria criteria;

 private:
  struct Assignment;

  /// Starts a tree over the frame's clip, and returns its only cell.
  std::unique_ptr<Region> add_subpaving(Frame frame, int generation);
  /// Finds the region's extent, and marks its cells with its label.
  void measure(Region& region, Workers& workers);
  /// Returns whether the point is the best so far.
  bool lower_level(const FeasiblePoint& point);
  bool is_linear(const Region& region, const Patch& patch) const {
    return tree_[patch.node].is_linear || frame_of(region).is_sheared();
  }
  void run_batch(std::span<const Assignment> batch, Workers& workers);
  void take_outcome(const Assignment& assignment, TaskOutcome outcome);

  Tree tree_;
  Level level_;
  std::optional<FeasiblePoint> best_point_;
  std::vector<Subpaving> subpavings_;
  std::vector<std::unique_ptr<Region>> regions_;
  std::uint32_t labels_ = 0;
};

}  // namespace hullfit
