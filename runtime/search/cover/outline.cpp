#include "runtime/search/cover/outline.h"

namespace hullfit {

Outline::Outline(const Paving& paving, const Region& region) {
  const std::size_t size = paving.criteria.dimension();
  levels_.emplace_back();  // patches have their nodes' boxes
  for (std::size_t count = region.patches().size(); count > kLanes;) {
    const std::size_t groups = (count + kLanes - 1) / kLanes;
    std::vector<Interval> boxes(groups * size, Interval::nothing());
    for (std::size_t index = 0; index < count; ++index) {
      const BoxView box = levels_.size() == 1 ? paving.tree().box(region.patches()[index].node)
                                              : BoxView(levels_.back()).subspan(index * size, size);
      include(std::span(boxes).subspan(index / kLanes * size, size), box);
    }
    levels_.push_back(std::move(boxes));
    count = groups;
  }
}

LaneMask Outline::load(const Paving& paving, const Region& region, const Entry& entry, Cells& cells) const {
  if (entry.level == 0) {
    paving.load(region, region.patches()[entry.index].node, cells);
    return region.patches()[entry.index].lanes;
  }
  const std::size_t size = cells.dimension();
  const std::vector<Interval>& boxes = levels_[entry.level - 1];
  const std::size_t count = entry.level == 1 ? region.patches().size() : boxes.size() / size;
  for (int lane = 0; lane < kLanes; ++lane) {
    const std::size_t index = std::min(entry.child(lane).index, count - 1);
    const BoxView box =
        entry.level == 1 ? paving.tree().box(region.patches()[index].node) : BoxView(boxes).subspan(index * size, size);
    for (int axis = 0; axis < cells.dimension(); ++axis)
      cells.set(lane, axis, intersect(box[axis], region.extent().coordinates[axis]));
  }
  cells.place(paving.frame_of(region));
  return first_lanes(count - entry.child(0).index);
}

}  // namespace hullfit
