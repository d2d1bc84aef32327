#include "runtime/reference/box_value.h"

#include <unordered_map>

#include "runtime/reference/boost_interval.h"
#include "runtime/reference/domains.h"
#include "runtime/reference/special_value.h"

namespace hullfit::reference {
namespace {

using Range = BoostInterval;
namespace interval_lib = boost::numeric::interval_lib;

/// Boost reduces an angle by counting turns in a double, which is of no use beyond this size.
constexpr double kLargestAngle = 0x1p52;

struct Value {
  Range range;           ///< Empty where the formula is undefined on the whole box.
  bool partial = false;  ///< As in `Enclosure`.

  bool may_be(double value) const { return in(value, range); }
  bool must_be(double value) const { return !partial && singleton(range) && may_be(value); }
};

/// For a function that is monotonic in each argument here.
Range from_corners(Op op, const Range& a, const Range& b) {
  Interval result = Interval::nothing();
  for (const double x : {a.lower(), a.upper()}) {
    for (const double y : {b.lower(), b.upper()}) {
      const auto bound = [&](Toward direction) { return rounded_function(op, direction, x + 0.0, y + 0.0); };
      result = hullfit::hull(result, {bound(Toward::Down), bound(Toward::Up)});
      if (arity(op) == 1) break;
    }
  }
  return {result.lo, result.hi};
}

Value monotonic_function(Op op, const Range& x) {
  const auto [ends, is_open] = domain_of(op);
  const Range inside = intersect(x, Range(ends.lo, ends.hi));
  const auto is_excluded = [&](double end) {
    return is_open && std::isfinite(end) && (end == ends.lo || end == ends.hi);
  };
  if (empty(inside) || (singleton(inside) && is_excluded(inside.lower()))) return {Range::empty()};
  return {from_corners(op, inside, inside), !equal(inside, x) || is_excluded(x.lower()) || is_excluded(x.upper())};
}

Value periodic_function(Op op, const Range& x) {
  if (norm(x) > kLargestAngle) return op == Op::Tan ? Value{Range::whole(), true} : Value{{-1, 1}};
  if (op != Op::Tan) return {op == Op::Sin ? sin(x) : cos(x)};
  const Range tangent = tan(x);
  return {tangent, std::isinf(norm(tangent))};
}

Value special_function(const Node& node, const Range& a, const Range& b) {
  const auto bracket = [](const Range& x) { return Bracket{.lo = BigFloat(x.lower()), .hi = BigFloat(x.upper())}; };
  const Bracket y = special_value(node.op, node.index, bracket(a), bracket(b));
  if (y.kind == PointValue::Kind::Defined) return {{y.lo.rounded(MPFR_RNDD), y.hi.rounded(MPFR_RNDU)}};
  return {y.kind == PointValue::Kind::Undefined ? Range::empty() : Range::whole(), true};
}

Value real_power(const Range& x, const Range& y) {
  if (x.upper() < 0 || (x.upper() == 0 && y.upper() <= 0)) return {Range::empty()};
  const Range base = intersect(x, Range(0, kInfinity));
  return {x.upper() == 0 ? Range(0) : from_corners(Op::Pow, base, y),
          x.lower() < 0 || (x.lower() == 0 && y.lower() <= 0)};
}

Value angle(const Range& y, const Range& x) {
  if (norm(y) == 0 && norm(x) == 0) return {Range::empty()};
  const bool meets_cut = y.lower() < 0 && y.upper() >= 0 && x.lower() < 0;
  if (meets_cut || (zero_in(y) && zero_in(x)))
    return {hull(-interval_lib::pi<Range>(), interval_lib::pi<Range>()), true};
  return {from_corners(Op::Atan2, y, x)};
}

Value integer_power(const Range& x, int exponent) {
  if (exponent == 0) return {Range(1)};
  return {pow(x, exponent), exponent < 0 && zero_in(x)};
}

Value condition(bool may_hold, bool may_fail, bool is_decided) {
  if (!may_hold && !may_fail) return {Range::empty()};
  return {{may_fail ? 0.0 : 1.0, may_hold ? 1.0 : 0.0}, !is_decided};
}

Value comparison(bool always, bool never) { return condition(!never, !always, always || never); }

/// For operands that are not empty, leaving their flags aside.
Value strict_operation(const Node& node, const Range& a, const Range& b) {
  switch (node.op) {
    case Op::Neg: return {-a};
    case Op::Add: return {a + b};
    case Op::Sub: return {a - b};
    case Op::Mul: return {a * b};
    case Op::Div: return {a / b, zero_in(b)};
    case Op::PowInt: return integer_power(a, node.index);
    case Op::Pow: return real_power(a, b);
    case Op::Abs: return {abs(a)};
    case Op::Min: return {min(a, b)};
    case Op::Max: return {max(a, b)};
    case Op::Atan2: return angle(a, b);
    case Op::Hypot: return {from_corners(Op::Hypot, abs(a), abs(b))};
    case Op::Exp: return {exp(a)};
    case Op::Cosh: return {cosh(a)};
    case Op::Sin:
    case Op::Cos:
    case Op::Tan: return periodic_function(node.op, a);
    case Op::Less: return comparison(a.upper() < b.lower(), a.lower() >= b.upper());
    case Op::LessEqual: return comparison(a.upper() <= b.lower(), a.lower() > b.upper());
    case Op::Equal: return comparison(singleton(a) && equal(a, b), !overlap(a, b));
    case Op::Not: return {1.0 - a};
    case Op::Restricted: return {a};
    case Op::Between: return {hull(a, b)};
    default: return is_special(node.op) ? special_function(node, a, b) : monotonic_function(node.op, a);
  }
}

Value operation(const Node& node, const Value& a, const Value& b, const Value& c) {
  switch (node.op) {
    case Op::Refined: return a;
    case Op::If:
      if (a.must_be(0) || a.must_be(1)) return a.must_be(1) ? b : c;
      return {hull(a.may_be(1) ? b.range : Range::empty(), a.may_be(0) ? c.range : Range::empty()), true};
    case Op::And:
      return condition(a.may_be(1) && b.may_be(1), a.may_be(0) || b.may_be(0),
                       (a.must_be(1) && b.must_be(1)) || a.must_be(0) || b.must_be(0));
    case Op::Or:
      return condition(a.may_be(1) || b.may_be(1), a.may_be(0) && b.may_be(0),
                       a.must_be(1) || b.must_be(1) || (a.must_be(0) && b.must_be(0)));
    default:
      if (empty(a.range) || empty(b.range)) return {Range::empty()};
      const Value result = strict_operation(node, a.range, b.range);
      return {result.range, result.partial || a.partial || b.partial};
  }
}

}  // namespace

Enclosure box_value(const Graph& graph, NodeId root, const std::function<Interval(const Node&)>& leaf_value) {
  std::unordered_map<NodeId, Value> values;
  for (const NodeId id : graph.reachable(root)) {
    const Node& node = graph[id];
    const auto operand = [&](int position) { return values.at(node.operands[std::min(position, arity(node.op) - 1)]); };
    Value value;
    if (is_leaf(node.op)) {
      const Interval x = node.op == Op::Number ? graph.literal(id).value : leaf_value(node);
      value.range = {x.lo, x.hi};
    } else {
      value = operation(node, operand(0), operand(1), operand(2));
    }
    values.emplace(id, Value{value.range, value.partial || empty(value.range)});
  }
  const Value& value = values.at(root);
  if (empty(value.range)) return {0, 0, true, true};
  return {value.range.lower(), value.range.upper(), false, value.partial};
}

}  // namespace hullfit::reference
