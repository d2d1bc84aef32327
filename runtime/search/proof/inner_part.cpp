#include "runtime/search/proof/inner_part.h"

#include <queue>

namespace hullfit {
namespace {

/// A part is not cut below this share of the box's edges; that much may be lost at each face.
constexpr double kFinestShare = 0x1p-12;

/// Every point of `box_` is in a proved part or in `open_`. The parts nearest the centre come first, so that whenever
/// the work ends, a smaller box of the same shape is proved.
class Prover {
 public:
  Prover(InclusionTest& inclusion, const Level& level, Box box)
      : inclusion_(inclusion), criteria_(inclusion.criteria), level_(level), whole_(box), box_(std::move(box)) {}

  InnerPart run(const std::function<bool()>& may_test) {
    keep_open(box_);
    for (bool goes_on = true; !open_.empty() && !box_.empty();) {
      Box part = open_.top().box;
      open_.pop();
      if (!touches(part, box_)) continue;
      std::ranges::transform(part, box_, part.begin(), intersect);
      const Cuts cuts = cuts_for(part);
      goes_on = goes_on && may_test();
      goes_on ? test(part, cuts) : exclude(part);
    }
    return {std::move(box_), std::move(obstacles_)};
  }

 private:
  struct Part {
    double distance;
    std::size_t number;  // settles ties, the same way in every library
    Box box;

    bool operator<(const Part& other) const {
      return std::pair(distance, number) > std::pair(other.distance, other.number);
    }
  };

  double share_of(const Interval& edge, int axis) const { return half_width(edge) / scale_of(whole_[axis]); }

  void keep_open(Box part) {
    double distance = 0;
    for (const int axis : criteria_.used_axes) {
      const double centre = whole_[axis].mid();
      distance = std::max(distance, std::max(part[axis].lo - centre, centre - part[axis].hi) / scale_of(whole_[axis]));
    }
    open_.push({distance, ++part_count_, std::move(part)});
  }

  Cuts cuts_for(Box part) const {
    Cuts cuts;
    while (cuts.count < cuts.axes.size() && !criteria_.used_axes.empty()) {
      const int axis = std::ranges::max(criteria_.used_axes, {}, [&](int each) { return share_of(part[each], each); });
      const double middle = part[axis].mid();
      if (!(share_of(part[axis], axis) > kFinestShare && part[axis].lo < middle && middle < part[axis].hi)) break;
      part[axis].hi = middle;
      cuts.axes[cuts.count++] = axis;
    }
    return cuts;
  }

  void test(const Box& part, const Cuts& cuts) {
    // Affine arithmetic gives no upper bound on a cost.
    const bool is_linear = !criteria_.is_single_use && !criteria_.minimises_cost();
    inclusion_.cells.split({}, part, cuts);
    inclusion_.cells.place_unsheared();
    inclusion_.test(cuts.lanes(), criteria_.all_rows, is_linear ? KernelKind::Linear : KernelKind::Natural, level_);
    for (const int lane : lanes_in(cuts.lanes() & ~inclusion_.inner())) {
      Box piece = inclusion_.cells.box(lane);
      if (cuts.count > 0 && has(inclusion_.alive(), lane)) {
        keep_open(std::move(piece));
      } else if (!box_.empty() && touches(piece, box_)) {
        exclude(piece);
        obstacles_.push_back(centre_of(piece));
      }
    }
  }

  /// Moves the face that costs least volume.
  void exclude(const Box& part) {
    Box best;
    double most = 0;
    for (const int axis : criteria_.free_axes) {
      const Interval below{box_[axis].lo, std::nextafter(part[axis].lo, -kInfinity)};
      const Interval above{std::nextafter(part[axis].hi, kInfinity), box_[axis].hi};
      for (const Interval& rest : {below, above}) {
        if (!(half_width(rest) > most * half_width(box_[axis]))) continue;
        most = half_width(rest) / half_width(box_[axis]);
        best = box_;
        best[axis] = intersect(rest, box_[axis]);
      }
    }
    box_ = std::move(best);
  }

  InclusionTest& inclusion_;
  const Criteria& criteria_;
  Level level_;
  const Box whole_;
  Box box_;
  std::priority_queue<Part> open_;
  std::size_t part_count_ = 0;
  std::vector<Point> obstacles_;
};

}  // namespace

InnerPart prove_inner_part(InclusionTest& inclusion, const Level& level, Box box,
                           const std::function<bool()>& may_test) {
  const Criteria& criteria = inclusion.criteria;
  for (int axis = 0; axis < criteria.dimension(); ++axis) {
    box[axis] = criteria.is_fixed(axis) ? criteria.sure_ranges[axis] : intersect(box[axis], criteria.sure_ranges[axis]);
    if (box[axis].is_empty()) return {};
  }
  return Prover(inclusion, level, std::move(box)).run(may_test);
}

}  // namespace hullfit
