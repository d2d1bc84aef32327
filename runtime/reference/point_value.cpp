#include "runtime/reference/point_value.h"

#include <unordered_map>

#include "runtime/reference/domains.h"
#include "runtime/reference/special_value.h"

namespace hullfit::reference {
namespace {

using Kind = PointValue::Kind;

/// Reducing a larger angle would take MPFR very long.
constexpr mpfr_exp_t kLargestAngleExponent = 2000;

Bracket exactly(double value) { return {Kind::Defined, BigFloat(value + 0.0), BigFloat(value + 0.0)}; }

/// For an operation that is monotonic in each argument here.
Bracket from_corners(const Node& node, const Bracket& a, const Bracket& b) {
  Bracket result{Kind::Defined, BigFloat(kInfinity), BigFloat(-kInfinity)};
  for (const BigFloat* x : {&a.lo, &a.hi}) {
    for (const BigFloat* y : {&b.lo, &b.hi}) {
      result.lo = std::min(result.lo, compute(node.op, *x, *y, MPFR_RNDD, node.index));
      result.hi = std::max(result.hi, compute(node.op, *x, *y, MPFR_RNDU, node.index));
      if (arity(node.op) == 1 || !(b.lo < b.hi)) break;
    }
    if (!(a.lo < a.hi)) break;
  }
  return mpfr_number_p(result.lo.get()) != 0 && mpfr_number_p(result.hi.get()) != 0 ? result : no_value(false);
}

Bracket size_of(const Bracket& a) {
  Bracket size = from_corners({Op::Abs}, a, a);
  if (a.may_be_zero()) size.lo = BigFloat(0);
  return size;
}

/// The slope of sin and cos is at most 1.
Bracket wave(Op op, const Bracket& a) {
  if (mpfr_regular_p(a.lo.get()) != 0 && mpfr_get_exp(a.lo.get()) > kLargestAngleExponent) return no_value(false);
  const BigFloat width = compute(Op::Sub, a.hi, a.lo, MPFR_RNDU);
  return {Kind::Defined, compute(Op::Sub, compute(op, a.lo, a.lo, MPFR_RNDD), width, MPFR_RNDD),
          compute(Op::Add, compute(op, a.lo, a.lo, MPFR_RNDU), width, MPFR_RNDU)};
}

Bracket quotient(const Bracket& a, const Bracket& b) {
  if (b.kind != Kind::Defined || b.may_be_zero()) return no_value(b.is_exactly(0));
  return from_corners({Op::Div}, a, b);
}

Bracket real_power(const Bracket& x, const Bracket& y) {
  if (x.lo.compare(0) > 0 || (x.lo.compare(0) == 0 && y.lo.compare(0) > 0)) return from_corners({Op::Pow}, x, y);
  return no_value(x.hi.compare(0) < 0 || (x.hi.compare(0) == 0 && y.hi.compare(0) <= 0));
}

Bracket angle(const Bracket& y, const Bracket& x) {
  if (y.may_be_zero() && x.may_be_zero()) return no_value(y.is_exactly(0) && x.is_exactly(0));
  if (y.may_be_zero() && y.lo.compare(0) < 0 && x.lo.compare(0) < 0) return no_value(false);
  return from_corners({Op::Atan2}, y, x);
}

Bracket monotonic_function(const Node& node, const Bracket& a) {
  const auto [ends, is_open] = domain_of(node.op);
  const int margin = is_open ? 1 : 0;
  const auto sign = [](int order) { return std::clamp(order, -1, 1); };
  const auto is_above_start = [&](const BigFloat& x) { return sign(x.compare(ends.lo)) >= margin; };
  const auto is_below_end = [&](const BigFloat& x) { return -sign(x.compare(ends.hi)) >= margin; };
  if (is_above_start(a.lo) && is_below_end(a.hi)) return from_corners(node, a, a);
  return no_value(!is_above_start(a.hi) || !is_below_end(a.lo));
}

Bracket truth(bool holds, bool fails) { return holds || fails ? exactly(holds ? 1 : 0) : no_value(false); }

/// For defined operands.
Bracket strict_operation(const Node& node, const Bracket& a, const Bracket& b) {
  switch (node.op) {
    case Op::Add:
    case Op::Sub:
    case Op::Mul:
    case Op::Min:
    case Op::Max: return from_corners(node, a, b);
    case Op::Div: return quotient(a, b);
    case Op::PowInt:
      if (node.index < 0 && a.may_be_zero()) return no_value(a.is_exactly(0));
      return from_corners(node, node.index % 2 == 0 ? size_of(a) : a, a);
    case Op::Pow: return real_power(a, b);
    case Op::Atan2: return angle(a, b);
    case Op::Abs:
    case Op::Cosh:
    case Op::Hypot: return from_corners(node, size_of(a), size_of(b));
    case Op::Sin:
    case Op::Cos: return wave(node.op, a);
    case Op::Tan: return quotient(wave(Op::Sin, a), wave(Op::Cos, a));
    case Op::Less: return truth(a.hi < b.lo, !(a.lo < b.hi));
    case Op::LessEqual: return truth(!(b.lo < a.hi), b.hi < a.lo);
    case Op::Equal: return truth(!(a.lo < b.hi) && !(b.lo < a.hi), a.hi < b.lo || b.hi < a.lo);
    case Op::Not: return exactly(a.is_exactly(0) ? 1 : 0);
    case Op::And:
    case Op::Or:
    case Op::Restricted: return a;
    case Op::Between: return {Kind::Defined, std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
    default: return is_special(node.op) ? special_value(node.op, node.index, a, b) : monotonic_function(node, a);
  }
}

Bracket operation(const Node& node, const Bracket& a, const Bracket& b, const Bracket& c) {
  if (node.op == Op::Refined) return a;
  if (node.op == Op::If) return a.kind != Kind::Defined ? a : a.is_exactly(1) ? b : c;
  if (node.op == Op::And || node.op == Op::Or) {
    const double decisive = node.op == Op::And ? 0 : 1;
    if (a.is_exactly(decisive) || b.is_exactly(decisive)) return exactly(decisive);
    if (a.kind == Kind::Unknown || b.kind == Kind::Unknown) return no_value(false);
  }
  if (a.kind == Kind::Defined && b.kind == Kind::Defined) return strict_operation(node, a, b);
  return no_value(a.kind == Kind::Undefined || b.kind == Kind::Undefined);
}

BigFloat number(const Literal& literal, mpfr_rnd_t direction) {
  BigFloat value(1);
  if (literal.text == "e") return compute(Op::Exp, value, value, direction);
  if (literal.text == "pi") {
    mpfr_const_pi(value.get(), direction);
  } else {
    mpfr_set_str(value.get(), literal.text.c_str(), 10, direction);
  }
  return value;
}

}  // namespace

PointValue point_value(const Graph& graph, NodeId root, const std::function<double(const Node&)>& leaf_value) {
  std::unordered_map<NodeId, Bracket> values;
  for (const NodeId id : graph.reachable(root)) {
    const Node& node = graph[id];
    const auto operand = [&](int position) -> const Bracket& {
      return values.at(node.operands[std::min(position, arity(node.op) - 1)]);
    };
    if (node.op == Op::Number) {
      values.emplace(
          id, Bracket{Kind::Defined, number(graph.literal(id), MPFR_RNDD), number(graph.literal(id), MPFR_RNDU)});
    } else {
      values.emplace(
          id, is_leaf(node.op) ? exactly(leaf_value(node)) : operation(node, operand(0), operand(1), operand(2)));
    }
  }
  const Bracket& value = values.at(root);
  if (value.kind != Kind::Defined) return {value.kind};
  return {Kind::Defined,
          value.hi.rounded(MPFR_RNDD),
          value.lo.rounded(MPFR_RNDU),
          {value.lo.rounded(MPFR_RNDD), value.hi.rounded(MPFR_RNDU)}};
}

}  // namespace hullfit::reference
