#include "runtime/search/cover/components.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace hullfit {
namespace {

constexpr std::uint32_t kSeveral = UINT32_MAX;
/// With this many nodes, a subtree's children are worth connecting in parallel.
constexpr std::uint32_t kLargeSubtree = 4096;

/// For each lane, the lanes whose parts touch its own.
constexpr std::array<LaneMask, kLanes> neighbours_under(int same_01, int same_02, int same_12) {
  const std::array<int, 3> axis_of{0, same_01 != 0 ? 0 : 1, same_02 != 0 ? 0 : same_12 != 0 ? 1 : 2};
  const auto position = [&](int lane, int axis) {
    int index = 0;
    for (int cut = 0; cut < 3; ++cut) {
      if (axis_of[cut] == axis) index = 2 * index + (lane >> cut & 1);
    }
    return index;
  };
  std::array<LaneMask, kLanes> neighbours{};
  for (int a = 0; a < kLanes; ++a) {
    for (int b = 0; b < kLanes; ++b) {
      const auto is_close = [&](int axis) {
        return position(a, axis) <= position(b, axis) + 1 && position(b, axis) <= position(a, axis) + 1;
      };
      if (is_close(0) && is_close(1) && is_close(2)) neighbours[a] |= 1U << b;
    }
  }
  return neighbours;
}

/// Which parts of a box touch, which depends only on which of its cuts share an axis.
struct Pattern {
  std::array<LaneMask, kLanes> neighbours{};
  /// For each set of lanes, those that are connected to the first within the set.
  std::array<LaneMask, 256> first_group{};
};

constexpr std::array<Pattern, 8> kPatterns = [] {
  std::array<Pattern, 8> patterns{};
  for (int same = 0; same < 8; ++same) {
    Pattern& pattern = patterns[same];
    pattern.neighbours = neighbours_under(same & 1, same & 2, same & 4);
    for (unsigned lanes = 1; lanes < pattern.first_group.size(); ++lanes) {
      unsigned group = 0;
      for (unsigned front = 1U << std::countr_zero(lanes); front != 0; front &= lanes & ~group) {
        group |= 1U << std::countr_zero(front);
        front |= pattern.neighbours[std::countr_zero(front)];
      }
      pattern.first_group[lanes] = group;
    }
  }
  return patterns;
}();

const Pattern& pattern_of(const Cuts& cuts) {
  const auto same = [&](int a, int b) { return b < cuts.count && cuts.axes[a] == cuts.axes[b] ? 1 : 0; };
  return kPatterns[same(0, 1) + 2 * same(0, 2) + 4 * same(1, 2)];
}

/// The nodes above some patches. A small region must not pay for the size of the whole tree.
class Marks {
 public:
  struct Mark {
    LaneMask leaves = 0;
    bool is_above = false;
  };

  Marks(std::size_t nodes, std::size_t patches) : dense_(nodes < 1024 * patches ? nodes : 0) {}

  Mark& at(std::uint32_t node) { return dense_.empty() ? sparse_[node] : dense_[node]; }
  Mark of(std::uint32_t node) const {
    if (!dense_.empty()) return dense_[node];
    const auto found = sparse_.find(node);
    return found == sparse_.end() ? Mark{} : found->second;
  }

 private:
  std::vector<Mark> dense_;
  std::unordered_map<std::uint32_t, Mark> sparse_;
};

/// Union-find over the part of the tree that lies above the patches. A subtree that is known to be connected counts
/// as one element, so the search between two subtrees ends at the first pair of cells that touch.
class Connector {
 public:
  Connector(const Tree& tree, const Frame& frame, const std::vector<Patch>& patches, Workers& workers)
      : tree_(tree), frame_(frame), workers_(workers) {
    Marks marks(tree.size(), patches.size());
    std::uint32_t root = 0;
    for (const Patch& patch : patches) {
      marks.at(patch.node).leaves |= patch.lanes;
      for (std::uint32_t node = patch.node; node != kNoParent && !marks.of(node).is_above; node = tree[node].parent) {
        marks.at(node).is_above = true;
        if (tree[node].parent == kNoParent) root = node;
      }
    }
    entries_.reserve(patches.size() + patches.size() / 2);
    list(root, marks);
    links_.resize(entries_.size() * kLanes);
  }

  std::vector<std::vector<Patch>> sets() {
    connect(0);
    std::vector<std::vector<Patch>> sets;
    std::unordered_map<std::uint32_t, std::size_t> set_of;
    std::uint32_t last_root = kSeveral;
    std::vector<Patch>* patches = nullptr;
    const auto enter_set_of = [&](std::uint32_t cell) {
      if (const std::uint32_t root = find(cell); root != std::exchange(last_root, root)) {
        const auto [entry, is_new] = set_of.try_emplace(root, sets.size());
        patches = is_new ? &sets.emplace_back() : &sets[entry->second];
      }
    };
    for (std::uint32_t index = 0; index < entries_.size();) {
      const Entry& top = entries_[index];
      if (top.single != kSeveral) {
        for (enter_set_of(top.single); index < top.end; ++index) {
          if (entries_[index].leaves != 0) patches->push_back({entries_[index].node, entries_[index].leaves});
        }
        continue;
      }
      for (const int lane : lanes_in(top.leaves)) {
        enter_set_of(index * kLanes + lane);
        if (patches->empty() || patches->back().node != top.node) patches->push_back({top.node, 0});
        patches->back().lanes |= bit(lane);
      }
      ++index;
    }
    return sets;
  }

 private:
  /// A node above the patches. Entries are in depth-first order.
  struct Entry {
    std::uint32_t node;
    std::uint32_t end;                // the entry after its subtree
    std::uint32_t single = kSeveral;  // one of the subtree's cells, if they are all connected
    LaneMask leaves;
    LaneMask branches;
    Cuts cuts;
  };

  /// A cell or a subtree.
  struct Item {
    BoxView box;
    std::uint32_t single;
    std::uint32_t entry;  // kSeveral for a cell
  };

  /// Left uninitialised, which an array of intervals would not be.
  union BoxBuffer {
    BoxBuffer() {}
    std::array<Interval, kMostParameters> edges;
  };

  void list(std::uint32_t node, const Marks& marks) {
    const std::size_t index = entries_.size();
    entries_.push_back({.node = node, .leaves = marks.of(node).leaves, .branches = 0, .cuts = tree_[node].cuts});
    for (const int lane : lanes_in(tree_[node].branches)) {
      if (!marks.of(tree_[node].children[lane]).is_above) continue;
      entries_[index].branches |= bit(lane);
      list(tree_[node].children[lane], marks);
    }
    entries_[index].end = static_cast<std::uint32_t>(entries_.size());
  }

  std::uint32_t find(std::uint32_t cell) {
    while (links_[cell] != cell) cell = links_[cell] = links_[links_[cell]];
    return cell;
  }

  void unite(std::uint32_t a, std::uint32_t b) {
    a = find(a);
    b = find(b);
    links_[std::max(a, b)] = std::min(a, b);
  }

  bool are_joined(std::uint32_t a, std::uint32_t b) { return a != kSeveral && b != kSeveral && find(a) == find(b); }

  Item subtree(std::uint32_t index) const { return {tree_.box(entries_[index].node), entries_[index].single, index}; }

  Item cell(std::uint32_t index, int lane, BoxBuffer& buffer) const {
    frame_.part_of(tree_.box(entries_[index].node), entries_[index].cuts, lane, buffer.edges);
    return {std::span(buffer.edges).first(frame_.dimension()), index * kLanes + lane, kSeveral};
  }

  std::array<std::uint32_t, kLanes> children_of(std::uint32_t index) const {
    std::array<std::uint32_t, kLanes> children{};
    std::uint32_t next = index + 1;
    for (const int lane : lanes_in(entries_[index].branches)) next = entries_[children[lane] = next].end;
    return children;
  }

  /// Unites all cells of the subtree that touch cells of `other`.
  void join(const Item& whole, const Item& other) {
    const Entry& entry = entries_[whole.entry];
    const LaneMask touching = frame_.parts_touching(whole.box, entry.cuts, other.box);
    for (const int lane : lanes_in(touching & entry.leaves)) {
      if (other.entry == kSeveral) {
        unite(whole.entry * kLanes + lane, other.single);
      } else if (!are_joined(whole.entry * kLanes + lane, other.single)) {
        BoxBuffer buffer;
        join(other, cell(whole.entry, lane, buffer));
      }
      if (are_joined(whole.single, other.single)) return;
    }
    if ((touching & entry.branches) == 0) return;
    const std::array<std::uint32_t, kLanes> children = children_of(whole.entry);
    for (const int lane : lanes_in(touching & entry.branches)) {
      const Item child = subtree(children[lane]);
      if (are_joined(child.single, other.single)) continue;
      other.entry == kSeveral ? join(child, other) : join(other, child);
      if (are_joined(whole.single, other.single)) return;
    }
  }

  void connect_children(std::uint32_t index, const std::array<std::uint32_t, kLanes>& children) {
    const Entry& entry = entries_[index];
    if (entry.end - index < kLargeSubtree) {
      for (const int lane : lanes_in(entry.branches)) connect(children[lane]);
    } else {
      workers_.for_each(kLanes, [&](std::size_t lane) {
        if (has(entry.branches, static_cast<int>(lane))) connect(children[lane]);
      });
    }
  }

  /// Links the node's own cells, and returns whether they are all connected.
  bool connect_leaves(std::uint32_t index) {
    const Entry& entry = entries_[index];
    const Pattern& pattern = pattern_of(entry.cuts);
    const std::uint32_t first = index * kLanes;
    if (pattern.first_group[entry.leaves] == entry.leaves) {
      std::fill_n(&links_[first], kLanes, first + std::countr_zero(entry.leaves));
      return true;
    }
    for (LaneMask left = entry.leaves; left != 0; left &= ~pattern.first_group[left]) {
      for (const int lane : lanes_in(pattern.first_group[left])) links_[first + lane] = first + std::countr_zero(left);
    }
    return false;
  }

  void connect(std::uint32_t index) {
    Entry& entry = entries_[index];
    const std::uint32_t first = index * kLanes;
    if (connect_leaves(index) && entry.branches == 0) {
      entry.single = links_[first];
      return;
    }
    const std::array<std::uint32_t, kLanes> children = children_of(index);
    connect_children(index, children);
    const std::array<LaneMask, kLanes>& neighbours = pattern_of(entry.cuts).neighbours;
    for (const int lane : lanes_in(entry.branches)) {
      const Item child = subtree(children[lane]);
      for (const int other : lanes_in(neighbours[lane] & entry.leaves)) {
        BoxBuffer buffer;
        if (!are_joined(child.single, first + other)) join(child, cell(index, other, buffer));
      }
      for (const int other : lanes_in(neighbours[lane] & entry.branches & (bit(lane) - 1))) {
        if (!are_joined(child.single, entries_[children[other]].single)) join(child, subtree(children[other]));
      }
    }
    entry.single = single_of(index, children);
  }

  std::uint32_t single_of(std::uint32_t index, const std::array<std::uint32_t, kLanes>& children) {
    const Entry& entry = entries_[index];
    const std::uint32_t some = entry.leaves != 0 ? index * kLanes + std::countr_zero(entry.leaves) : any_cell(index);
    for (const int lane : lanes_in(entry.leaves)) {
      if (!are_joined(some, index * kLanes + lane)) return kSeveral;
    }
    for (const int lane : lanes_in(entry.branches)) {
      if (!is_all_joined_to(children[lane], some)) return kSeveral;
    }
    return some;
  }

  std::uint32_t any_cell(std::uint32_t index) const {
    while (entries_[index].leaves == 0) ++index;
    return index * kLanes + std::countr_zero(entries_[index].leaves);
  }

  /// A subtree whose cells were apart may since have been joined from outside; that is noted for the next time.
  bool is_all_joined_to(std::uint32_t index, std::uint32_t some) {
    Entry& entry = entries_[index];
    if (entry.single == kSeveral) entry.single = single_of(index, children_of(index));
    return are_joined(entry.single, some);
  }

  const Tree& tree_;
  const Frame& frame_;
  Workers& workers_;
  LargeVector<Entry> entries_;
  LargeVector<std::uint32_t> links_;
};

}  // namespace

std::vector<std::vector<Patch>> connected_sets(const Tree& tree, const Frame& frame, const std::vector<Patch>& patches,
                                               Workers& workers) {
  if (patches.empty()) return {};
  return Connector(tree, frame, patches, workers).sets();
}

}  // namespace hullfit
