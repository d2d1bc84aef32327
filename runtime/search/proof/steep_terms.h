#pragma once

#include <memory>

#include "runtime/search/proof/poll.h"

namespace hullfit {

/// Where a formula is `rest + K w exp(u)`, with K the same in every row, a tiny K can make up for a huge exponential,
/// and each row alone can be hit however the parameters are cut. But the term then differs between rows by factors that
/// do not depend on K, and that need not overflow. So each row bounds the term's size at one chosen row, and a quorum
/// of those bounds must overlap.
class SteepTerms {
 public:
  /// Null if no term of the fit gets so large within the ranges.
  static std::shared_ptr<const SteepTerms> find(const Criterion& criterion, BoxView ranges);

  struct Finding {
    bool is_refuted = false;
    AxisSet hindrances = 0;  ///< The parameters that are too wide for that.
  };

  /// Of a cell with these parameters, in a lane of the tally that is still alive.
  Finding examine(const Criterion& criterion, const Tally& tally, int lane, BoxView parameters, Work& work) const;

  struct Factor {
    int step = 0;
    bool divides = false;
  };

  struct Term {
    int clause = 0;
    std::vector<int> path;  ///< The steps from the exponential, or power, up to the formula.
    std::vector<Factor> common_factors;
    std::vector<Factor> row_factors;
    AxisSet exponent_axes = 0;
    AxisSet rest_axes = 0;
  };

 private:
  std::vector<Term> terms_;
  std::vector<bool> is_common_;  // for each step, whether it is the same in every row
  std::vector<double> hull_record_;
};

}  // namespace hullfit
