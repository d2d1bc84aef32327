#pragma once

#include <span>
#include <vector>

#include "runtime/search/proof/inclusion_test.h"

namespace hullfit {

/// A slanted box that holds all solutions in a cell, made of the cell's thinnest strips. Where no row may be missed
/// the solutions can fill a millionth of a cell, yet a good share of this.
class Parallelotope {
 public:
  /// The whole cell.
  Parallelotope() = default;
  /// From a lane of the last linear inclusion test, in which every row had to be hit.
  Parallelotope(InclusionTest& inclusion, int lane);

  /// Its volume over the cell's.
  double share() const { return share_; }
  /// Takes the cube [-1, 1] over the free axes evenly onto the parallelotope, in the cell's coordinates t.
  void map(std::span<double> point) const;

 private:
  /// t[axis] = offset + weights . (what the other axes, and this one's own uniform number, stand at).
  struct Substitution {
    std::size_t axis;
    double offset;
    std::vector<double> weights;
  };

  double share_ = 1;
  std::vector<Substitution> substitutions_;
};

}  // namespace hullfit
