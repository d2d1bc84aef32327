#pragma once

#include "runtime/search/vocabulary/random.h"
#include "runtime/search/vocabulary/solution.h"
#include "verify/point_check.h"

// Where the audit looks. Nothing here is trusted: a poor choice can only make it miss a fault.

namespace hullfit::audit {

/// The solutions that a search proved at the ends of one cluster: the lower end of each parameter, then its upper end.
/// There are none if the cluster is not confirmed.
using Extremes = std::vector<Spot>;

std::vector<Extremes> extremes_of(const Solution& solution);

class Probes {
 public:
  Probes(const Claims& claims, const std::vector<Range>& ranges) : claims_(claims), ranges_(ranges) {}

  /// The point, moved into the ranges.
  Spot at(std::span<const double> point) const;
  /// On the line from `origin` through `through`, which follows a correlation: where one parameter has this value.
  Spot along(std::span<const double> origin, const Spot& through, std::size_t axis, double value) const;

  /// Corners of a box, and points on its faces and inside it.
  std::vector<Spot> within(std::span<const Interval> box, std::size_t count);
  /// Up to `count` points that are in no cluster's limits: beyond an end of one by a millionth to all of its width,
  /// in line with a known solution.
  std::vector<Spot> just_outside(const std::vector<Spot>& solutions, std::size_t count);
  /// Likewise, spread evenly over the ranges or over their orders of magnitude.
  std::vector<Spot> across_ranges(std::size_t count);

 private:
  template <class Draw>
  std::vector<Spot> outside_limits(std::size_t count, const Draw& draw);
  double anywhere_in(const Interval& range);

  const Claims& claims_;
  const std::vector<Range>& ranges_;
  SplitMix random_{1};
};

/// Whether the limits are not proved to exclude the spot.
bool may_hold(const StatedCluster& cluster, const Spot& spot);

}  // namespace hullfit::audit
