#pragma once

#include <memory>
#include <vector>

#include "runtime/search/cover/paving.h"

namespace hullfit {

/// A hierarchy of bounding boxes over a region's patches, eight to a parent, for questions about the whole region.
class Outline {
 public:
  /// Level 0 is a patch; above, a group of eight entries of the level below.
  struct Entry {
    std::size_t level = 0;
    std::size_t index = 0;

    Entry child(int lane) const { return {level - 1, index * kLanes + lane}; }
  };

  Outline(const Paving& paving, const Region& region);

  Entry top() const { return {levels_.size(), 0}; }
  /// Places the entry's children, or a patch's cells, in the lanes that it returns.
  LaneMask load(const Paving& paving, const Region& region, const Entry& entry, Cells& cells) const;

 private:
  std::vector<std::vector<Interval>> levels_;  // the boxes of each level's entries, one after another
};

/// The paving of a finished search, with its regions in the order of the solution's clusters.
struct FinishedPaving {
  std::unique_ptr<Paving> paving;
  std::vector<Outline> outlines;
};

}  // namespace hullfit
