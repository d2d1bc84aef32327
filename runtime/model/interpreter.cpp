#include "runtime/model/interpreter.h"

#include <algorithm>

#include "runtime/interval/decimal.h"
#include "runtime/interval/operations.h"

namespace hullfit {
namespace {

unsigned size_of(int exponent) { return exponent < 0 ? 0U - static_cast<unsigned>(exponent) : exponent; }

Interval tight_power(const Interval& base, int exponent) {
  if (exponent == 0) return Interval::point(1);
  const auto at = [&](double x) {
    if (std::isinf(x)) return x < 0 ? Interval{x, -kLargest} : Interval{kLargest, x};
    return repeated_product(Interval::point(x), size_of(exponent), std::multiplies<>());
  };
  const Interval monotonic = exponent % 2 == 0 ? bounds(absolute(enclosure(base))) : base;
  const Interval power{at(monotonic.lo).lo, at(monotonic.hi).hi};
  return exponent > 0 ? power : Interval::point(1) / power;
}

Interval tight_root(const Interval& x) {
  const auto toward = [](double square, double direction) {
    const double root = std::sqrt(std::max(square, 0.0));
    if (root == 0 || std::isinf(root)) return root;
    const double excess = std::fma(root, root, -square);
    const bool is_outside = square > 0x1p-960 && (direction > 0 ? excess >= 0 : excess <= 0);
    return is_outside ? root : std::nextafter(root, direction);
  };
  return {toward(x.lo, -kInfinity), toward(x.hi, kInfinity)};
}

double truth(bool holds) { return holds ? 1 : 0; }

double arithmetic_value(const Node& node, double a, double b) {
  switch (node.op) {
    case Op::Neg: return -a;
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::Div: return b == 0 ? kUndefined : a / b;
    case Op::PowInt: {
      if (node.index == 0) return 1;
      const double power = repeated_product(a, size_of(node.index), std::multiplies<>());
      return node.index > 0 ? power : a == 0 ? kUndefined : 1 / power;
    }
    case Op::Abs: return abs(a);
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    case Op::Less: return truth(a < b);
    case Op::LessEqual: return truth(a <= b);
    case Op::Equal: return truth(a == b);
    case Op::And:
    case Op::Or:
    case Op::Restricted: return a;
    case Op::Not: return 1 - a;
    case Op::Between: return 0.5 * a + 0.5 * b;
    default: return elementary_value(node.op, node.index, a, b);
  }
}

Enclosure value_of(const Literal& literal, const Enclosure& /*type*/) { return enclosure(literal.value); }

double value_of(const Literal& literal, double /*type*/) {
  return nearest_double(literal.text).value_or(literal.value.lo);  // which is the nearer bound of pi and of e
}

}  // namespace

Enclosure apply(const Node& node, std::span<const Enclosure> operands) {
  const Enclosure& a = operands.front();
  const Enclosure& b = operands.back();
  const auto with_flags = [&](const Interval& value) { return joined(value.lo, value.hi, a, b); };
  switch (node.op) {
    case Op::Add: return with_flags(bounds(a) + bounds(b));
    case Op::Sub: return with_flags(bounds(a) - bounds(b));
    case Op::Mul: return with_flags(bounds(a) * bounds(b));
    case Op::Div: return restricted(with_flags(bounds(a) / bounds(b)), reciprocal(b));
    case Op::PowInt:
      return restricted(enclosure(tight_power(bounds(a), node.index)), node.index < 0 ? reciprocal(a) : a);
    case Op::Sqrt: return restricted(with_flags(tight_root(bounds(a))), Enclosure{0, 0, a.hi < 0, a.lo < 0});
    default: return enclose<double>(node.op, node.index, operands, 0);
  }
}

double apply(const Node& node, std::span<const double> operands) {
  const double a = operands.front();
  const double b = operands.back();
  if (node.op == Op::Refined) return a;
  if (node.op == Op::If) return std::isnan(a) ? a : a != 0 ? operands[1] : b;
  if (node.op == Op::And && (a == 0 || b == 0)) return 0;
  if (node.op == Op::Or && (a == 1 || b == 1)) return 1;
  return std::isnan(a) || std::isnan(b) ? kUndefined : arithmetic_value(node, a, b);
}

template <class Value>
Interpreter<Value>::Interpreter(const Graph& graph, std::span<const NodeId> roots) {
  const std::vector<NodeId> order = graph.reachable(roots);
  const auto position = [&](NodeId id) {
    return static_cast<int>(std::ranges::lower_bound(order, id) - order.begin());
  };
  values_.resize(std::max<std::size_t>(order.size(), 1));
  for (const NodeId id : order) {
    const int step = static_cast<int>(steps_.size());
    Node node = graph[id];
    for (int k = 0; k < arity(node.op); ++k) node.operands[k] = position(node.operands[k]);
    steps_.push_back(node);
    if (node.op == Op::Number) {
      values_[step] = value_of(graph.literal(id), Value{});
    } else {
      (is_leaf(node.op) ? inputs_ : operations_).push_back(step);
    }
  }
  for (const NodeId root : roots) roots_.push_back(position(root));
}

template <class Value>
void Interpreter<Value>::run_operations() {
  std::array<Value, 3> operands{};
  for (const int step : operations_) {
    const Node& node = steps_[step];
    const std::size_t count = arity(node.op);
    for (std::size_t k = 0; k < count; ++k) operands[k] = values_[node.operands[k]];
    values_[step] = hullfit::apply(node, std::span<const Value>(operands.data(), count));
  }
}

template class Interpreter<Enclosure>;
template class Interpreter<double>;

Enclosure evaluate(const Graph& graph, NodeId root, const std::function<Enclosure(const Node&)>& leaf_value) {
  Interpreter<Enclosure> interpreter(graph, std::span(&root, 1));
  interpreter.run(leaf_value);
  return interpreter[0];
}

}  // namespace hullfit
