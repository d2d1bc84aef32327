#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "runtime/search/vocabulary/box.h"

namespace hullfit {

/// Bounds a linear function over a box cut by strips `lo <= slopes . t <= hi`, with the dual simplex method.
///
/// The method runs in plain floating point and only proposes multipliers. What is returned is computed from them
/// with rounding accounted for, so it is guaranteed however badly the method fares (Neumaier and Shcherbina, "Safe
/// bounds in linear and mixed-integer linear programming", 2004). General solvers spend longer setting up than this
/// takes for a few variables.
class LinearProgram {
 public:
  explicit LinearProgram(int dimension);

  /// Removes all strips, and sets the box to [-1, 1] on every axis.
  void reset(std::size_t most_strips);
  /// `slopes` has the stride of `Lanes`. The owner is the caller's number for the strip: negative if it is
  /// never taken out, and otherwise at least that of the strips before, with none between those of one owner.
  void add(const double* slopes, double lo, double hi, int owner);
  /// Takes an owner's strips out, or puts them back.
  void set_active(int owner, bool is_active);
  std::size_t size() const { return owners_.size(); }

  /// An upper bound on `sign * t[axis]`, or minus infinity if no point satisfies all strips.
  double maximise(int axis, double sign);
  /// The same for `slopes . t`. Missing slopes are zero.
  double maximise(std::span<const double> slopes);
  /// The owners of the strips that the last result rests on.
  const std::vector<int>& support() const { return support_; }
  /// Whether the last result is attained at `vertex`, to within rounding.
  bool found_vertex() const { return found_vertex_; }
  double vertex(int axis) const { return vertex_[axis]; }

  std::array<Interval, kMostParameters> box{};
  std::uint64_t cost = 0;

 private:
  /// `sign * (strip or axis) . t <= limit`
  struct Face {
    int strip;  // -1 - axis for a face of the box
    double sign;
  };
  using Vector = std::array<double, kMostParameters>;

  double slope(const Face& face, int axis) const;
  double limit(const Face& face) const;
  void start(const Vector& objective);
  /// The sizes of the objective must sum to 1 at most.
  double solve(const Vector& objective);
  bool most_violated(Face& face);
  void pivot(int leaving, const Face& entering, const Vector& in_basis);
  double certify(const Vector& objective, const Vector& multipliers, const Face* extra);

  int dimension_;
  std::size_t stride_ = 0;
  std::vector<double> slopes_;  // one run of `stride_` for each axis; each strip is scaled by a power of two
  std::vector<double> lo_;
  std::vector<double> hi_;
  std::vector<Interval> limits_;  // of the inactive strips too
  std::vector<int> owners_;
  std::vector<std::size_t> first_strips_;  // for each owner
  std::vector<int> support_;

  std::array<Face, kMostParameters> basis_{};
  std::vector<double> edges_;  // row k: the direction that leaves basis face k and stays on the others
  Vector multipliers_{};
  Vector vertex_{};
  bool found_vertex_ = false;
};

}  // namespace hullfit
