#pragma once

#include "runtime/reference/big_float.h"
#include "runtime/reference/point_value.h"

namespace hullfit::reference {

/// Two numbers with the true value between them.
struct Bracket {
  PointValue::Kind kind = PointValue::Kind::Defined;
  BigFloat lo;
  BigFloat hi;

  bool is_exactly(double value) const {
    return kind == PointValue::Kind::Defined && lo.compare(value) == 0 && hi.compare(value) == 0;
  }
  bool may_be_zero() const { return lo.compare(0) <= 0 && hi.compare(0) >= 0; }
};

inline Bracket no_value(bool is_proved) {
  return {is_proved ? PointValue::Kind::Undefined : PointValue::Kind::Unknown, BigFloat(), BigFloat()};
}

/// Whether the function comes from Arb rather than MPFR.
inline bool is_special(Op op) { return is_faddeeva(op) || (is_elementary(op) && op > Op::Erfc); }

/// All the values that a derivative of such a function has in the brackets. `b` is for a second argument.
Bracket special_value(Op op, int order, const Bracket& a, const Bracket& b);

}  // namespace hullfit::reference
