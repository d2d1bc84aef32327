#pragma once

#include "runtime/interval/rounding.h"
#include "runtime/model/test_plan.h"
#include "runtime/search/vocabulary/box.h"

namespace hullfit {

/// A value outside `lo` and `hi` misses a row. One inside them by `slack` hits it, even if that sum is rounded.
struct Band {
  double lo = -kInfinity;
  double hi = kInfinity;
  double slack = kInfinity;

  /// From the `LimitField`s of a record.
  static Band of(const double* limits) {
    const double lo = limits[kLowerOuter];
    const double hi = limits[kUpperOuter];
    const double gap = greater(limits[kLowerInner] - lo, hi - limits[kUpperInner]);
    const double slack = error_up(gap + 4 * kUlp * (abs(lo) + abs(hi)));
    return slack < kLargest ? Band{lo, hi, slack} : Band{lo, hi};
  }

  /// On a value that is defined, and lies between these bounds.
  [[gnu::always_inline]] Verdict verdict(const Lanes& low, const Lanes& high) const {
    std::int64_t bits = 0;
#pragma GCC unroll 1
    for (std::int64_t lane = 0; lane < kLanes; ++lane) {
      const double from = low[lane];
      const double to = high[lane];
      const std::int64_t misses = (to < lo ? 1 : 0) | (from > hi ? 1 : 0);
      const std::int64_t hits = (from >= lo + slack ? 256 : 0) & (to <= hi - slack ? 256 : 0);
      bits |= (misses | hits) << lane;
    }
    return {.miss = static_cast<LaneMask>(bits), .hit = static_cast<LaneMask>(bits >> 8)};
  }
};

}  // namespace hullfit
