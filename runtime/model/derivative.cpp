#include "runtime/model/derivative.h"

#include <unordered_map>

namespace hullfit {
namespace {

/// Builds derivatives one node at a time, operands first.
class Differentiator {
 public:
  explicit Differentiator(Graph& graph) : graph_(graph), zero_(graph.number(0.0)), one_(graph.number(1.0)) {}

  NodeId run(NodeId formula, NodeId leaf) {
    for (const NodeId id : graph_.reachable(formula)) slopes_[id] = id == leaf ? one_ : slope_of(id);
    return slopes_.at(formula);
  }

 private:
  NodeId negate(NodeId a) { return a == zero_ ? zero_ : graph_.make(Op::Neg, a); }
  NodeId add(NodeId a, NodeId b) { return a == zero_ ? b : b == zero_ ? a : graph_.make(Op::Add, a, b); }
  NodeId subtract(NodeId a, NodeId b) { return b == zero_ ? a : a == zero_ ? negate(b) : graph_.make(Op::Sub, a, b); }
  NodeId divide(NodeId a, NodeId b) { return a == zero_ ? zero_ : graph_.make(Op::Div, a, b); }
  NodeId power(NodeId a, int exponent) { return exponent == 0 ? one_ : exponent == 1 ? a : graph_.power(a, exponent); }
  NodeId square(NodeId a) { return graph_.power(a, 2); }
  NodeId call(Op op, NodeId a) { return graph_.make(op, a); }
  NodeId choose(NodeId condition, NodeId a, NodeId b) { return a == b ? a : graph_.make(Op::If, condition, a, b); }
  NodeId multiply(NodeId a, NodeId b) {
    if (a == zero_ || b == zero_) return zero_;
    return a == one_ ? b : b == one_ ? a : graph_.make(Op::Mul, a, b);
  }

  /// Like `choose`, but undefined if either slope is: at a corner of min or max, `If` would pass over that slope.
  NodeId blend(NodeId condition, NodeId a, NodeId b) {
    return add(multiply(choose(condition, one_, zero_), a), multiply(choose(condition, zero_, one_), b));
  }

  NodeId slope_of(NodeId id) {
    const Node node = graph_[id];
    if (is_leaf(node.op) || is_condition(node.op)) return zero_;
    const auto [a, b, c] = node.operands;
    const NodeId da = slopes_.at(a);
    const NodeId db = b == kNoNode ? zero_ : slopes_.at(b);
    if (node.op == Op::If) return choose(a, db, slopes_.at(c));
    if (da == zero_ && db == zero_) return zero_;
    switch (node.op) {
      case Op::Neg: return negate(da);
      case Op::Add: return add(da, db);
      case Op::Sub: return subtract(da, db);
      case Op::Mul: return add(multiply(da, b), multiply(a, db));
      case Op::Div: return subtract(divide(da, b), divide(multiply(a, db), square(b)));
      case Op::PowInt: return multiply(multiply(graph_.number(node.index), power(a, node.index - 1)), da);
      case Op::Pow: return slope_of_power(id, a, b, da, db);
      case Op::Abs: return choose(graph_.make(Op::Less, a, zero_), negate(da), da);
      case Op::Min: return blend(graph_.make(Op::LessEqual, a, b), da, db);
      case Op::Max: return blend(graph_.make(Op::LessEqual, b, a), da, db);
      case Op::Atan2: return divide(subtract(multiply(b, da), multiply(a, db)), add(square(a), square(b)));
      case Op::Hypot: return divide(add(multiply(a, da), multiply(b, db)), id);
      case Op::Restricted:
      case Op::Refined: return da;
      default: return multiply(outer_slope(node.op, id, a), da);
    }
  }

  /// Where the base is zero the power is zero for every exponent, although log(0) is undefined.
  NodeId slope_of_power(NodeId id, NodeId base, NodeId exponent, NodeId d_base, NodeId d_exponent) {
    const NodeId lowered = graph_.make(Op::Pow, base, subtract(exponent, one_));
    const NodeId logarithmic = choose(graph_.make(Op::Less, zero_, base), multiply(id, call(Op::Log, base)), zero_);
    return add(multiply(multiply(exponent, lowered), d_base), multiply(logarithmic, d_exponent));
  }

  /// f'(x), where `y` is f(x).
  NodeId outer_slope(Op op, NodeId y, NodeId x) {
    const auto inverse = [&](NodeId a) { return divide(one_, a); };
    const auto number = [&](double value) { return graph_.number(value); };
    const auto gauss = [&] {
      return multiply(divide(number(2), call(Op::Sqrt, graph_.pi())), call(Op::Exp, negate(square(x))));
    };
    switch (op) {
      case Op::Sqrt: return divide(number(0.5), y);
      case Op::Cbrt: return inverse(multiply(number(3), square(y)));
      case Op::Exp: return y;
      case Op::Expm1: return call(Op::Exp, x);
      case Op::Log: return inverse(x);
      case Op::Log1p: return inverse(add(one_, x));
      case Op::Log2: return inverse(multiply(x, call(Op::Log, number(2))));
      case Op::Log10: return inverse(multiply(x, call(Op::Log, number(10))));
      case Op::Sin: return call(Op::Cos, x);
      case Op::Cos: return negate(call(Op::Sin, x));
      case Op::Tan: return add(one_, square(y));
      case Op::Asin: return inverse(call(Op::Sqrt, subtract(one_, square(x))));
      case Op::Acos: return negate(inverse(call(Op::Sqrt, subtract(one_, square(x)))));
      case Op::Atan: return inverse(add(one_, square(x)));
      case Op::Sinh: return call(Op::Cosh, x);
      case Op::Cosh: return call(Op::Sinh, x);
      case Op::Tanh: return subtract(one_, square(y));
      case Op::Asinh: return inverse(graph_.make(Op::Hypot, one_, x));
      case Op::Acosh: return inverse(call(Op::Sqrt, subtract(square(x), one_)));
      case Op::Atanh: return inverse(subtract(one_, square(x)));
      case Op::Erf: return gauss();
      default: return negate(gauss());
    }
  }

  Graph& graph_;
  NodeId zero_;
  NodeId one_;
  std::unordered_map<NodeId, NodeId> slopes_;
};

}  // namespace

NodeId derivative(Graph& graph, NodeId formula, NodeId leaf) { return Differentiator(graph).run(formula, leaf); }

}  // namespace hullfit
