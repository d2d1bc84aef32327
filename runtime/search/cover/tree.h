#pragma once

#include <array>
#include <cstdint>
#include <tuple>
#include <vector>

#include "runtime/search/proof/criteria.h"
#include "runtime/search/proof/frame.h"
#include "runtime/search/vocabulary/large_vector.h"

namespace hullfit {

inline constexpr std::uint32_t kNoParent = UINT32_MAX;

/// A box and its parts. The paving's cells are the parts that are alive and have no node of their own, so they take
/// no memory. A node's box may be smaller than the part it stands for; a contracted cell is a node without cuts.
struct TreeNode {
  /// For a branch its node; for a cell the label of the region that it was last found in.
  std::array<std::uint32_t, kLanes> children{};
  std::uint32_t parent = kNoParent;
  std::uint32_t rows = 0;  ///< A list of open rows that holds on the whole box: its own, or an ancestor's.
  Cuts cuts;
  LaneMask alive = 0;
  LaneMask inner = 0;
  LaneMask branches = 0;   ///< The lanes that have a child.
  bool is_linear = false;  ///< Whether its parts are worth testing with affine arithmetic.

  LaneMask leaves() const { return alive & ~branches; }
};

/// Some of the cells of one node.
struct Patch {
  std::uint32_t node = 0;
  LaneMask lanes = 0;
};

/// Nodes with their boxes and row lists. Parents come before their children.
class Tree {
 public:
  explicit Tree(int dimension = 0) : dimension_(dimension) {}

  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  TreeNode& operator[](std::uint32_t node) { return nodes_[node]; }
  const TreeNode& operator[](std::uint32_t node) const { return nodes_[node]; }
  BoxView box(std::uint32_t node) const { return {&boxes_[std::size_t{node} * dimension_], dimension_}; }
  OpenRowsView rows(std::uint32_t node) const { return row_lists_[nodes_[node].rows]; }
  std::size_t bytes() const { return nodes_.size() * sizeof(TreeNode) + boxes_.size() * sizeof(Interval) + row_bytes_; }

  std::uint32_t add(const TreeNode& node, BoxView box);
  /// Adds a node for one of the parent's parts.
  std::uint32_t add_child(std::uint32_t parent, int lane, TreeNode node, BoxView box);
  std::uint32_t add_rows(OpenRowsView rows);

  /// Drops the nodes that have no cell left below them, and their row lists. Node 0 stays.
  void drop_dead_nodes();
  /// Adds the nodes of `branch`, whose node 0 and row list 0 stand for the patch and its node's list.
  void graft(const Patch& patch, Tree branch);

  /// Calls `visit(node, lane)` for the cells below `node` that touch the box.
  template <class Visit>
  void visit_touching(const Frame& frame, std::uint32_t node, BoxView other, const Visit& visit) const {
    const TreeNode& here = nodes_[node];
    for (const int lane : lanes_in(frame.parts_touching(box(node), here.cuts, other) & here.alive)) {
      if (has(here.branches, lane)) {
        visit_touching(frame, here.children[lane], other, visit);
      } else {
        visit(node, lane);
      }
    }
  }

  /// All of a tree's state, for storing and sending it.
  template <class Self>
  static auto fields_of(Self& tree) {
    auto& [dimension, nodes, boxes, row_lists, row_bytes] = tree;
    return std::tie(dimension, nodes, boxes, row_lists, row_bytes);
  }

 private:
  std::size_t dimension_;
  LargeVector<TreeNode> nodes_;
  LargeVector<Interval> boxes_;
  std::vector<OpenRows> row_lists_;
  std::size_t row_bytes_ = 0;
};

}  // namespace hullfit
