#include "runtime/search/cover/tree.h"

namespace hullfit {
namespace {

std::size_t bytes_of(OpenRowsView rows) { return sizeof(OpenRows) + 16 + rows.size_bytes(); }

}  // namespace

std::uint32_t Tree::add(const TreeNode& node, BoxView box) {
  nodes_.push_back(node);
  boxes_.insert(boxes_.end(), box.begin(), box.end());
  return size() - 1;
}

std::uint32_t Tree::add_child(std::uint32_t parent, int lane, TreeNode node, BoxView box) {
  node.parent = parent;
  nodes_[parent].children[lane] = size();
  nodes_[parent].branches |= bit(lane);
  return add(node, box);
}

std::uint32_t Tree::add_rows(OpenRowsView rows) {
  row_lists_.emplace_back(rows.begin(), rows.end());
  row_bytes_ += bytes_of(rows);
  return static_cast<std::uint32_t>(row_lists_.size() - 1);
}

void Tree::drop_dead_nodes() {
  for (std::uint32_t node = size(); node-- > 0;) {
    TreeNode& here = nodes_[node];
    for (const int lane : lanes_in(here.branches)) {
      if (nodes_[here.children[lane]].alive == 0) here.alive &= ~bit(lane);
    }
    here.branches &= here.alive;
  }
  std::vector<std::uint32_t> new_node(size());
  std::vector<std::uint32_t> new_rows(row_lists_.size());
  std::vector<OpenRows> lists(1);
  lists.front().swap(row_lists_.front());
  row_bytes_ = bytes_of(lists.front());
  std::uint32_t kept = 1;
  for (std::uint32_t node = 1; node < size(); ++node) {
    if (nodes_[node].alive == 0) continue;
    TreeNode& moved = nodes_[kept] = nodes_[node];
    std::copy_n(&boxes_[node * dimension_], dimension_, &boxes_[kept * dimension_]);
    moved.parent = new_node[moved.parent];
    if (moved.rows != 0 && new_rows[moved.rows] == 0) {
      new_rows[moved.rows] = static_cast<std::uint32_t>(lists.size());
      row_bytes_ += bytes_of(lists.emplace_back(std::move(row_lists_[moved.rows])));
    }
    moved.rows = new_rows[moved.rows];
    new_node[node] = kept++;
  }
  nodes_.resize(kept);
  boxes_.resize(kept * dimension_);
  row_lists_ = std::move(lists);
  for (TreeNode& node : nodes_) {
    for (const int lane : lanes_in(node.branches)) node.children[lane] = new_node[node.children[lane]];
  }
}

void Tree::graft(const Patch& patch, Tree branch) {
  const std::uint32_t node = patch.node;
  const std::uint32_t node_shift = size() - 1;
  const auto rows_shift = static_cast<std::uint32_t>(row_lists_.size() - 1);
  const TreeNode& top = branch[0];
  // Pages that are never touched cost nothing, whereas every move of the arrays does.
  if (nodes_.size() + branch.size() > nodes_.capacity()) {
    nodes_.reserve((nodes_.size() < (1U << 18) ? 8 : 2) * (nodes_.size() + branch.size()));
    boxes_.reserve(nodes_.capacity() * dimension_);
  }
  nodes_[node].alive = top.alive | (nodes_[node].alive & ~patch.lanes);
  nodes_[node].inner = top.inner | (nodes_[node].inner & ~patch.lanes);
  nodes_[node].branches |= top.branches;
  for (const int lane : lanes_in(top.branches)) nodes_[node].children[lane] = top.children[lane] + node_shift;
  for (std::uint32_t index = 1; index < branch.size(); ++index) {
    TreeNode& added = nodes_.emplace_back(branch[index]);
    added.parent = added.parent == 0 ? node : added.parent + node_shift;
    added.rows = added.rows == 0 ? nodes_[node].rows : added.rows + rows_shift;
    for (std::uint32_t& child : added.children) child += node_shift;
  }
  boxes_.insert(boxes_.end(), branch.boxes_.begin() + dimension_, branch.boxes_.end());
  for (std::size_t list = 1; list < branch.row_lists_.size(); ++list) {
    row_bytes_ += bytes_of(row_lists_.emplace_back(std::move(branch.row_lists_[list])));
  }
}

}  // namespace hullfit
