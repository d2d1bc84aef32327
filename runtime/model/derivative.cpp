#include "runtime/model/derivative.h"

#include <unordered_map>

#include "runtime/interval/function_table.h"

namespace hullfit {
namespace {

/// A node with the operations in which the table of functions writes their derivatives.
struct Formula {
  Graph* graph;
  NodeId id;

  Formula number(double value) const { return {graph, graph->number(value)}; }
  Formula pi() const { return {graph, graph->pi()}; }
};

Formula call(Op op, Formula a) { return {a.graph, a.graph->make(op, a.id)}; }
Formula call(Op op, Formula a, Formula b) { return {a.graph, a.graph->make(op, a.id, b.id)}; }
Formula square(Formula a) { return {a.graph, a.graph->power(a.id, 2)}; }
Formula operator-(Formula a) { return call(Op::Neg, a); }
Formula operator+(Formula a, Formula b) { return call(Op::Add, a, b); }
Formula operator-(Formula a, Formula b) { return call(Op::Sub, a, b); }
Formula operator*(Formula a, Formula b) { return call(Op::Mul, a, b); }
Formula operator/(Formula a, Formula b) { return call(Op::Div, a, b); }
Formula operator+(double a, Formula b) { return b.number(a) + b; }
Formula operator-(double a, Formula b) { return b.number(a) - b; }
Formula operator-(Formula a, double b) { return a - a.number(b); }
Formula operator*(double a, Formula b) { return b.number(a) * b; }
Formula operator/(double a, Formula b) { return b.number(a) / b; }

Formula next_order(Formula y) {
  Node node = (*y.graph)[y.id];
  ++node.index;
  return {y.graph, y.graph->add(node)};
}

/// f'(x), from x and y = f(x).
using OuterSlope = Formula (*)(Formula x, Formula y);

constexpr OuterSlope outer_slope(rules::Numbered /*derivative*/) {
  return [](Formula /*x*/, Formula y) { return next_order(y); };
}
constexpr OuterSlope outer_slope(OuterSlope derivative) { return derivative; }

constexpr auto kOuterSlopes =
    std::apply([](const auto&... rows) { return std::array{outer_slope(rows.derivative)...}; }, rules::kFunctions);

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
      case Op::FaddeevaRe:
      case Op::FaddeevaIm: return slope_of_faddeeva(node.op, a, b, da, db);
      case Op::Between: return graph_.number({Interval::entire(), "unbounded"});
      case Op::Restricted:
      case Op::Refined: return da;
      default: return multiply(kOuterSlopes.at(rules::row_number(node.op))({&graph_, a}, {&graph_, id}).id, da);
    }
  }

  /// Where the base is zero the power is zero for every exponent, although log(0) is undefined.
  NodeId slope_of_power(NodeId id, NodeId base, NodeId exponent, NodeId d_base, NodeId d_exponent) {
    const NodeId lowered = graph_.make(Op::Pow, base, subtract(exponent, one_));
    const NodeId logarithmic =
        choose(graph_.make(Op::Less, zero_, base), multiply(id, graph_.make(Op::Log, base)), zero_);
    return add(multiply(multiply(exponent, lowered), d_base), multiply(logarithmic, d_exponent));
  }

  /// w' = 2i/sqrt(pi) - 2zw, times dx + i dy.
  NodeId slope_of_faddeeva(Op part, NodeId a, NodeId b, NodeId da, NodeId db) {
    const Formula x{&graph_, a};
    const Formula y{&graph_, b};
    const Formula re = call(Op::FaddeevaRe, x, y);
    const Formula im = call(Op::FaddeevaIm, x, y);
    const NodeId slope_re = (2 * (y * im - x * re)).id;
    const NodeId slope_im = (2 / call(Op::Sqrt, x.pi()) - 2 * (x * im + y * re)).id;
    if (part == Op::FaddeevaRe) return subtract(multiply(slope_re, da), multiply(slope_im, db));
    return add(multiply(slope_im, da), multiply(slope_re, db));
  }

  Graph& graph_;
  NodeId zero_;
  NodeId one_;
  std::unordered_map<NodeId, NodeId> slopes_;
};

}  // namespace

NodeId derivative(Graph& graph, NodeId formula, NodeId leaf) { return Differentiator(graph).run(formula, leaf); }

}  // namespace hullfit
