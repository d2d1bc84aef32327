#pragma once

#include <span>

#include "runtime/interval/elementary.h"
#include "runtime/interval/logic.h"

namespace hullfit {

/// The natural interval extension of one operation. `index` is `Node::index`.
/// The lane type supplies `elementary`, as elementary.h does for a double.
template <class V>
EnclosureOf<V> enclose(Op op, int index, std::span<const EnclosureOf<V>> operands, const V& side) {
  const EnclosureOf<V>& a = operands.front();
  const EnclosureOf<V>& b = operands[operands.size() > 1 ? 1 : 0];
  switch (op) {
    case Op::Neg: return negate(a);
    case Op::Add: return add(a, b);
    case Op::Sub: return subtract(a, b);
    case Op::Mul: return multiply(a, b);
    case Op::Div: return multiply(a, reciprocal(on_side(b, side)));
    case Op::PowInt: return integer_power(index < 0 ? on_side(a, side) : a, index);
    case Op::Abs: return absolute(a);
    case Op::Min: return minimum(a, b);
    case Op::Max: return maximum(a, b);
    case Op::Less: return less(a, b);
    case Op::LessEqual: return less_equal(a, b);
    case Op::Equal: return equal(a, b);
    case Op::And: return logical_and(a, b);
    case Op::Or: return logical_or(a, b);
    case Op::Not: return logical_not(a);
    case Op::If: return choose(a, b, operands[2], side);
    case Op::Restricted: return restricted(a, b);
    case Op::Refined: return refined(a, b, operands[2]);
    case Op::Between: return joined(lesser(a.lo, b.lo), greater(a.hi, b.hi), a, b);
    default: return restricted(restricted(elementary(op, index, a, b, side, false).range, a), b);
  }
}

}  // namespace hullfit
