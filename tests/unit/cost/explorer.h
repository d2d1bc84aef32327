#pragma once

#include <functional>

#include "runtime/search/proof/inclusion_test.h"
#include "tests/random/random.h"

namespace hullfit {

/// Finds the points at which a false proof would show first: the cheapest, and the outermost under a ceiling.
/// It is a random search on the kernels' own values, so only the oracle can say what its points cost.
class Explorer {
 public:
  Explorer(const Criteria& criteria, Random& random) : inclusion_(criteria), random_(random) {}

  Point cheapest(Point start, BoxView box);
  /// `start` must be under the ceiling.
  Point outermost(Point start, BoxView box, const Point& direction, double ceiling);

 private:
  using Score = std::function<double(const Point& point, double cost)>;

  Point lowest(Point best, BoxView box, const Score& score);

  InclusionTest inclusion_;
  Random& random_;
};

}  // namespace hullfit
