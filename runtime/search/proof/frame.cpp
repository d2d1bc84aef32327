#include "runtime/search/proof/frame.h"

#include <algorithm>

namespace hullfit {
namespace {

/// The lanes on the lower side of each cut.
constexpr std::array<LaneMask, 3> kLowerSide = {0x55, 0x33, 0x0f};

bool is_repeated(const Cuts& cuts, int cut) {
  return (cut > 0 && cuts.axes[0] == cuts.axes[cut]) || (cut > 1 && cuts.axes[1] == cuts.axes[cut]);
}

/// 1 in the lanes on the upper side of each cut.
constexpr std::array<Lanes, 3> kUpperSide = {
    {{{0, 1, 0, 1, 0, 1, 0, 1}}, {{0, 0, 1, 1, 0, 0, 1, 1}}, {{0, 0, 0, 0, 1, 1, 1, 1}}}};

}  // namespace

LaneMask Frame::parts_touching(BoxView box, const Cuts& cuts, BoxView other) const {
  if (!touches(box, other)) return 0;
  LaneMask lanes = cuts.lanes();
  for (int cut = 0; cut < cuts.count; ++cut) {
    const int axis = cuts.axes[cut];
    const auto keep_sides = [&](const Interval& edge, LaneMask among) {
      const double middle = cut_point(edge.lo, edge.hi, cuts.places[cut]);
      if (other[axis].lo > middle) lanes &= ~(among & kLowerSide[cut]);
      if (other[axis].hi < middle) lanes &= ~(among & ~kLowerSide[cut]);
    };
    if (!is_repeated(cuts, cut)) {
      keep_sides(box[axis], kAllLanes);
      continue;
    }
    // Lanes that agree on the earlier cuts across this axis share an edge.
    for (LaneMask left = lanes; left != 0;) {
      Interval edge = box[axis];
      LaneMask alike = kAllLanes;
      for (int earlier = 0; earlier < cut; ++earlier) {
        if (cuts.axes[earlier] != axis) continue;
        const bool is_upper = has(std::countr_zero(left), earlier);
        (is_upper ? edge.lo : edge.hi) = cut_point(edge.lo, edge.hi, cuts.places[earlier]);
        alike &= is_upper ? ~kLowerSide[earlier] : kLowerSide[earlier];
      }
      keep_sides(edge, alike);
      left &= ~alike;
    }
  }
  return lanes;
}

Box Frame::coordinates_of(BoxView parameters) const {
  Box coordinates(parameters.begin(), parameters.end());
  for (int row = 0; is_sheared() && row < dimension(); ++row) {
    for (int column = 0; column < row; ++column) {
      coordinates[row] = coordinates[row] - Interval::point(entry(row, column)) * coordinates[column];
    }
  }
  return coordinates;
}

Point Frame::parameters_of(const Point& coordinates) const {
  Point parameters = coordinates;
  for (int row = 0; is_sheared() && row < dimension(); ++row) {
    for (int column = 0; column < row; ++column) parameters[row] += entry(row, column) * coordinates[column];
  }
  return parameters;
}

Cells::Cells(int dimension)
    : dimension_(dimension),
      coordinates_(2 * dimension),
      ranges_(2 * dimension),
      middles_(dimension),
      radii_(dimension),
      forms_(dimension * (kFormSlopes + dimension)) {}

HULLFIT_VECTORISED void Cells::split(const Frame& frame, BoxView box, const Cuts& cuts) {
  Lanes* bounds = coordinates_.data();
  for (const Interval edge : box) {
    std::fill_n((bounds++)->values, kLanes, edge.lo);
    std::fill_n((bounds++)->values, kLanes, edge.hi);
  }
  for (int cut = 0; cut < cuts.count; ++cut) {
    const int axis = cuts.axes[cut];
    Lanes& lo = coordinates_[2 * axis];
    Lanes& hi = coordinates_[2 * axis + 1];
    Lanes middle;
    if (!frame.halves_evenly(box, cuts, cut)) {
      for (int lane = 0; lane < kLanes; ++lane) middle[lane] = frame.cut_point(lo[lane], hi[lane], cuts.places[cut]);
    } else {
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) middle[lane] = Frame::middle_of(lo[lane], hi[lane]);
    }
    HULLFIT_INDEPENDENT_PASSES
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double lower = kUpperSide[cut][lane] > 0 ? middle[lane] : lo[lane];
      const double upper = kUpperSide[cut][lane] > 0 ? hi[lane] : middle[lane];
      lo[lane] = lower;
      hi[lane] = upper;
    }
  }
}

Box Cells::box(int lane) const {
  Box box(dimension_);
  copy_box(lane, box);
  return box;
}

Box Cells::parameters(int lane) const {
  Box box(dimension_);
  for (int parameter = 0; parameter < dimension_; ++parameter) box[parameter] = range(lane, parameter);
  return box;
}

void Cells::place_unsheared() {
  is_sheared_ = false;
  has_forms_ = false;
  unclipped_ = kAllLanes;
}

HULLFIT_VECTORISED void Cells::find_middles() {
  for (int axis = 0; axis < dimension_; ++axis) {
    const Lanes lo = coordinates_[2 * axis];
    const Lanes hi = coordinates_[2 * axis + 1];
    Lanes middle;
    Lanes radius;
    for (int lane = 0; lane < kLanes; ++lane) {
      middle[lane] = 0.5 * lo[lane] + 0.5 * hi[lane];
      radius[lane] = greater(hi[lane] - middle[lane], middle[lane] - lo[lane]) * (1 + kUlp);
    }
    middles_[axis] = middle;
    radii_[axis] = radius;
  }
}

void Cells::keep_unsheared(int parameter) {
  Lanes* fields = &forms_[parameter * (kFormSlopes + dimension_)];
  std::fill_n(fields, kFormSlopes + parameter, Lanes{});
  fields[kFormCentre] = middles_[parameter];
  fields[kFormRadius] = fields[kFormSlopes + parameter] = radii_[parameter];
}

HULLFIT_VECTORISED void Cells::shear_parameter(const Frame& frame, int parameter) {
  Lanes* fields = &forms_[parameter * (kFormSlopes + dimension_)];
  Lanes centre{};
  Lanes size{};
  Lanes radius{};
  for (int axis = 0; axis <= parameter; ++axis) {
    const double factor = frame.entry(parameter, axis);
    Lanes slope;
    for (int lane = 0; lane < kLanes; ++lane) {
      const double term = factor * middles_[axis][lane];
      slope[lane] = factor * radii_[axis][lane];
      centre[lane] += term;
      size[lane] += abs(term);
      radius[lane] += abs(slope[lane]);
    }
    fields[kFormSlopes + axis] = slope;
  }
  Lanes error;
  Lanes lo;
  Lanes hi;
  for (int lane = 0; lane < kLanes; ++lane) {
    radius[lane] = error_up(radius[lane]);
    // Each of the products and sums above is off by at most half a unit in the last place of their total size.
    error[lane] = error_up((size[lane] + radius[lane]) * (0.5 * kUlp * (parameter + 2)));
    lo[lane] = sum_down(centre[lane] - error_up(radius[lane] + error[lane]));
    hi[lane] = sum_up(centre[lane] + error_up(radius[lane] + error[lane]));
  }
  fields[kFormCentre] = centre;
  fields[kFormError] = error;
  fields[kFormRadius] = radius;
  ranges_[2 * parameter] = lo;
  ranges_[2 * parameter + 1] = hi;
}

bool Cells::shear(const Frame& frame) {
  place_unsheared();
  if (!frame.is_sheared()) return false;
  is_sheared_ = has_forms_ = true;
  find_middles();
  for (int parameter = 0; parameter < dimension_; ++parameter) {
    if (frame.keeps(parameter)) {
      keep_unsheared(parameter);
      std::copy_n(&coordinates_[2 * parameter], 2, &ranges_[2 * parameter]);
    } else {
      shear_parameter(frame, parameter);
    }
  }
  return true;
}

LaneMask Cells::clip_to(BoxView clip) {
  LaneMask reaching = kAllLanes;
  for (int parameter = 0; parameter < dimension_; ++parameter) {
    Lanes& lo = ranges_[2 * parameter];
    Lanes& hi = ranges_[2 * parameter + 1];
    const Interval limits = clip[parameter];
    for (int lane = 0; lane < kLanes; ++lane) {
      if (lo[lane] >= limits.lo && hi[lane] <= limits.hi) continue;
      unclipped_ &= ~bit(lane);
      if (lo[lane] > limits.hi || hi[lane] < limits.lo) reaching &= ~bit(lane);
      lo[lane] = lesser(greater(lo[lane], limits.lo), limits.hi);
      hi[lane] = greater(lesser(hi[lane], limits.hi), limits.lo);
    }
  }
  return reaching;
}

void Cells::linearise() {
  if (has_forms_) return;
  has_forms_ = true;
  find_middles();
  for (int parameter = 0; parameter < dimension_; ++parameter) keep_unsheared(parameter);
}

}  // namespace hullfit
