#pragma once

#include <cstdint>
#include <functional>

#include "runtime/model/graph.h"

namespace hullfit::reference {

/// A formula's true value at one point, bracketed by MPFR to far more digits than a double has.
struct PointValue {
  enum class Kind : std::uint8_t {
    Defined,
    Undefined,
    Unknown,  ///< The digits do not settle it, as in 1/(0.1*10 - 1), or a value is beyond even MPFR's range.
  };

  Kind kind = Kind::Unknown;
  /// Every interval of doubles that holds the value has lo <= `highest_lo` and hi >= `lowest_hi`.
  double highest_lo = kInfinity;
  double lowest_hi = -kInfinity;

  bool is_defined() const { return kind == Kind::Defined; }
  bool is_undefined() const { return kind == Kind::Undefined; }
  /// False only if the value is proved to lie outside, by however little.
  bool may_lie_in(const Interval& x) const { return x.lo <= highest_lo && x.hi >= lowest_hi; }
  /// Holds the value for certain.
  Interval outer;
};

/// Follows the language's rules for domains. `leaf_value` supplies the leaves other than numbers.
PointValue point_value(const Graph& graph, NodeId root, const std::function<double(const Node&)>& leaf_value);

}  // namespace hullfit::reference
