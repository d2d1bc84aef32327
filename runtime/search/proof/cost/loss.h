#pragma once

#include "runtime/model/test_plan.h"
#include "runtime/search/vocabulary/box.h"

// The losses, on eight values at once: those of one row on eight cells, or of eight rows on one cell.
//
// A loss l has, for every multiplier w, a line below it: l(m) >= 2 w m + conjugate(w). That is Fenchel's inequality,
// and all that the search proves of a sum rests on it.

namespace hullfit {

/// Some values of one term, as a kernel describes them.
struct TermValues {
  Loss loss = Loss::Square;
  Interval cap = Interval::point(kInfinity);  ///< The most that a square costs, also where it is undefined.
  const ElementaryFunction* functions = nullptr;
  std::size_t size = 0;
  Lanes* fields = nullptr;
  std::size_t stride = 1;
  std::size_t field_stride = 1;

  bool is_clipped() const { return cap.lo < kInfinity; }
  /// The fields are those of `TermField`, and then the term's columns.
  Lanes& at(std::size_t index, int field) const { return fields[index * stride + field * field_stride]; }
};

/// Adds a lower bound on the losses to each lane's sum. Returns the lanes in which one is undefined everywhere.
LaneMask add_least_cost(const TermValues& values, Lanes& sum);
/// The same for an upper bound, which is infinite where a loss is not proved defined. Tight on narrow ranges only.
void add_most_cost(const TermValues& values, Lanes& sum);

/// The lanes in which some value may be clipped and may not.
LaneMask lanes_straddling_clip(const TermValues& values);

/// A lower bound on the sum of the conjugates over all lanes, within the values' ranges. First moves each multiplier
/// to where its conjugate is finite.
double sum_of_conjugates(const TermValues& values, Lanes* multipliers);

/// The best that a loss can do on one interval; not guaranteed.
struct Response {
  Lanes value;       ///< Where in the interval it is least.
  Lanes multiplier;  ///< Half its slope there.
  Lanes curvature;   ///< Half its second derivative.
};

/// A clipped square responds as its convex envelope over the value's range.
void respond(const TermValues& values, const Lanes* lows, const Lanes* highs, Response* responses);

}  // namespace hullfit
