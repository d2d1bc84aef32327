#pragma once

#include <array>
#include <vector>

#include "runtime/interval/rounding.h"
#include "runtime/search/vocabulary/box.h"

namespace hullfit {

/// The place of a cut at zero or, if the edge ends there, many orders of magnitude closer to it.
inline constexpr std::uint8_t kNearZero = 128;

/// How a box is cut into up to eight parts. Bit c of a lane tells on which side of cut c it lies.
struct Cuts {
  std::array<std::uint8_t, 3> axes{};
  /// Where each cut lies, in 256ths of the edge; 0 for the middle, or `kNearZero`.
  std::array<std::uint8_t, 3> places{};
  std::uint8_t count = 0;

  LaneMask lanes() const { return first_lanes(std::size_t{1} << count); }
};

/// The coordinates u in which a part of the search runs. The parameters are p = L u, with L lower triangular and
/// ones on its diagonal, so volumes are the same in both. Shearing turns a thin slanted solution set into a round one.
struct Frame {
  Box clip;                   ///< The frame answers for the parameters within these limits only.
  Box root;                   ///< Coordinates that cover them.
  std::vector<double> shear;  ///< L, row-major; empty for the identity.
  /// Whether an edge that spans orders of magnitude is cut at its geometric mean.
  bool geometric = false;

  int dimension() const { return static_cast<int>(clip.size()); }
  bool is_sheared() const { return !shear.empty(); }
  double entry(int row, int column) const {
    return is_sheared() ? shear[row * dimension() + column] : row == column ? 1 : 0;
  }

  bool spans_magnitudes(double lo, double hi) const {
    constexpr double kWideRatio = 8;
    return geometric && (lo > 0 ? hi > kWideRatio * lo : hi < 0 && lo < kWideRatio * hi);
  }

  static double middle_of(double lo, double hi) { return lesser(greater(0.5 * lo + 0.5 * hi, lo), hi); }

  double cut_point(double lo, double hi, int place) const {
    if (place == kNearZero && lo <= 0 && hi >= 0) return lo < 0 && hi > 0 ? 0 : (lo + hi) * 0x1p-24;
    if (place != 0 && place != kNearZero)
      return lesser(greater(lo * ((256 - place) / 256.0) + hi * (place / 256.0), lo), hi);
    return spans_magnitudes(lo, hi) ? std::copysign(sqrt(abs(lo)) * sqrt(abs(hi)), lo) : middle_of(lo, hi);
  }

  /// Whether this cut is sure to fall in the middle of its edge in every lane.
  bool halves_evenly(BoxView box, const Cuts& cuts, int cut) const {
    const Interval& edge = box[cuts.axes[cut]];
    return cuts.places[cut] == 0 && !spans_magnitudes(edge.lo, edge.hi) && !(geometric && edge.contains(0));
  }

  /// Whether the parameter is its own coordinate.
  bool keeps(int parameter) const {
    for (int axis = 0; is_sheared() && axis < parameter; ++axis) {
      if (entry(parameter, axis) != 0) return false;
    }
    return true;
  }

  /// One lane's part of the box.
  void part_of(BoxView box, const Cuts& cuts, int lane, std::span<Interval> part) const {
    std::copy(box.begin(), box.end(), part.begin());
    for (int cut = 0; cut < cuts.count; ++cut) {
      Interval& edge = part[cuts.axes[cut]];
      ((lane >> cut & 1) != 0 ? edge.lo : edge.hi) = cut_point(edge.lo, edge.hi, cuts.places[cut]);
    }
  }

  /// The lanes whose part of the box touches `other`.
  LaneMask parts_touching(BoxView box, const Cuts& cuts, BoxView other) const;

  /// Encloses the coordinates of these parameters.
  Box coordinates_of(BoxView parameters) const;
  /// Rounded to nearest.
  Point parameters_of(const Point& coordinates) const;
};

/// Eight cells of a frame, laid out for the kernels.
class Cells {
 public:
  explicit Cells(int dimension);

  /// Sets the lanes to the parts of a box; unused lanes repeat the used ones.
  void split(const Frame& frame, BoxView box, const Cuts& cuts);
  void set(int lane, int axis, const Interval& edge) {
    coordinates_[2 * axis][lane] = edge.lo;
    coordinates_[2 * axis + 1][lane] = edge.hi;
  }

  /// Finds the parameters' ranges once the lanes are set, and returns the lanes that reach into the frame's clip.
  LaneMask place(const Frame& frame) { return shear(frame) ? clip_to(frame.clip) : kAllLanes; }
  /// The same without regard to the clip. Returns whether the frame is sheared.
  bool shear(const Frame& frame);
  /// The same for coordinates that are the parameters themselves.
  void place_unsheared();
  /// Finds their affine forms as well, if that is not yet done.
  void linearise();

  int dimension() const { return dimension_; }
  Interval edge(int lane, int axis) const { return {coordinates_[2 * axis][lane], coordinates_[2 * axis + 1][lane]}; }
  Box box(int lane) const;
  void copy_box(int lane, std::span<Interval> box) const {
    for (int axis = 0; axis < dimension_; ++axis) box[axis] = edge(lane, axis);
  }
  Interval range(int lane, int parameter) const {
    return {ranges()[2 * parameter][lane], ranges()[2 * parameter + 1][lane]};
  }
  Box parameters(int lane) const;
  /// The lanes that lie wholly inside the clip.
  LaneMask unclipped() const { return unclipped_; }
  /// The coordinate is `middle + radius * t`, for t in [-1, 1]. Both need `linearise`.
  double middle(int lane, int axis) const { return middles_[axis][lane]; }
  double radius(int lane, int axis) const { return radii_[axis][lane]; }

  const Lanes* coordinates() const { return coordinates_.data(); }
  const Lanes* ranges() const { return is_sheared_ ? ranges_.data() : coordinates_.data(); }
  const Lanes* forms() const { return forms_.data(); }
  const Lanes* form(int parameter) const { return &forms_[parameter * (kFormSlopes + dimension_)]; }

 private:
  void find_middles();
  void shear_parameter(const Frame& frame, int parameter);
  LaneMask clip_to(BoxView clip);
  void keep_unsheared(int parameter);

  int dimension_;
  bool is_sheared_ = false;
  bool has_forms_ = false;
  LaneMask unclipped_ = kAllLanes;
  std::vector<Lanes> coordinates_;  // lower and upper bounds in turn
  std::vector<Lanes> ranges_;
  std::vector<Lanes> middles_;
  std::vector<Lanes> radii_;
  std::vector<Lanes> forms_;
};

}  // namespace hullfit
