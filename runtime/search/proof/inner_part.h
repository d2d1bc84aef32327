#pragma once

#include <functional>

#include "runtime/search/proof/inclusion_test.h"

namespace hullfit {

struct InnerPart {
  Box box;                       ///< All its points are solutions; empty if nothing is proved.
  std::vector<Point> obstacles;  ///< Points that were cut away as being, or lying next to, no solutions.
};

/// Proves what it can of a box, in parts, and moves its faces in past every part that is not proved.
/// `may_test` is asked before each test of eight parts.
InnerPart prove_inner_part(InclusionTest& inclusion, const Level& level, Box box,
                           const std::function<bool()>& may_test);

}  // namespace hullfit
