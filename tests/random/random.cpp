#include "tests/random/random.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/interval/decimal.h"
#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

double stepped(double x, int ulps) {
  for (int step = 0; step < std::abs(ulps); ++step) x = std::nextafter(x, ulps > 0 ? kLargest : -kLargest);
  return x;
}

Interval between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }

}  // namespace

double Random::uniform(double lo, double hi) {
  const double share = static_cast<double>(engine_() >> 11) * 0x1p-53;
  return std::clamp(lo * (1 - share) + hi * share, lo, hi);
}

double Random::ordinary_number() { return one_in(3) ? (below(13) - 6) / 2.0 : uniform(-4, 4); }

double Random::any_number() {
  const double sign = one_in(3) ? -1 : 1;
  switch (below(8)) {
    case 0: return sign * std::exp2(uniform(-1074, 1023));
    case 1: return sign * std::exp2(uniform(-60, 60));
    case 2: {
      const double edge = pick({0.0, 1.0, kTiny, kLargest, 709.782712893384, 710.0, 745.1332191019412, 26.5, 27.2, 1e22,
                                0x1p52, 1e150, 1.3407807929942596e154, 1.4916681462400413e-154});
      return sign * stepped(edge, below(7) - 3);
    }
    case 3: {
      const int quarter_turns = below(pick({8, 1'000'000'000}));
      return sign * stepped(quarter_turns * (std::numbers::pi / 2), below(5) - 2);
    }
    case 4: return sign * uniform(0, pick({30.0, 800.0}));
    default: return ordinary_number();
  }
}

Interval Random::ordinary_interval() {
  const double from = ordinary_number();
  return between(from, one_in(3) ? ordinary_number() : from + std::exp2(uniform(-12, 1)));
}

Interval Random::any_interval() {
  const double from = any_number();
  switch (below(8)) {
    case 0: return Interval::point(from);
    case 1: return between(from, stepped(from, below(9) - 4));
    case 2: return between(from, pick({0.0, -0.0}));
    case 3: return between(from, any_number());
    case 4:
    case 5: return between(from, from * (1 - std::exp2(uniform(-50, 1))));
    default: return ordinary_interval();
  }
}

double Random::point_in(const Interval& x) {
  const double lo = std::max(x.lo, -kLargest);
  const double hi = std::min(x.hi, kLargest);
  switch (below(8)) {
    case 0: return lo;
    case 1: return hi;
    case 2: return std::clamp(pick({0.0, 0.0, 1.0, -1.0}), lo, hi);
    case 3: return std::clamp(any_number(), lo, hi);
    default: return uniform(lo, hi);
  }
}

NodeId Random::literal(Graph& graph) {
  if (one_in(12)) return graph.pi();
  const char* text = pick({"0", "1", "1", "1", "2", "2", "3", "0.5", "0.1", "2.7", "10", "2e6", "1e-30"});
  return graph.number({*enclose_decimal(text), text});
}

NodeId Random::formula(Graph& graph, std::span<const NodeId> leaves, int depth) {
  if (depth == 0 || one_in(8)) return one_in(4) ? literal(graph) : leaves[below(leaves.size())];
  static const std::vector<Op> operations = numeric_operations();
  Node node{one_in(2) ? pick({Op::Add, Op::Sub, Op::Mul, Op::Div, Op::PowInt}) : operations[below(operations.size())]};
  if (one_in(25)) node.op = Op::If;
  if (node.op == Op::PowInt) node.index = pick({2, 2, 2, 3, 4, 7, 1, 0, -1, -2, -3});
  for (int position = 0; position < arity(node.op); ++position) {
    const bool is_test = node.op == Op::If && position == 0;
    node.operands[position] = is_test ? condition(graph, leaves, depth - 1) : formula(graph, leaves, depth - 1);
  }
  return graph.add(node);
}

NodeId Random::condition(Graph& graph, std::span<const NodeId> leaves, int depth) {
  const bool is_compound = depth > 0 && one_in(3);
  Node node{is_compound ? pick({Op::And, Op::Or, Op::Not}) : pick({Op::Less, Op::Less, Op::LessEqual, Op::Equal})};
  for (int position = 0; position < arity(node.op); ++position) {
    node.operands[position] = is_compound ? condition(graph, leaves, depth - 1) : formula(graph, leaves, depth);
  }
  return graph.add(node);
}

NodeId Random::repetitive_formula(Graph& graph, std::span<const NodeId> leaves, int operations) {
  std::vector<NodeId> parts(leaves.begin(), leaves.end());
  for (int count = 0; count < operations; ++count) {
    Node node{one_in(4) ? pick({Op::Sqrt, Op::Exp, Op::Log, Op::Sin, Op::Cos, Op::Tan, Op::Abs, Op::Pow, Op::Neg})
                        : pick({Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Mul, Op::Mul, Op::Div, Op::Div, Op::PowInt})};
    if (node.op == Op::PowInt) node.index = pick({2, 2, 2, 3, 0, -1, -2});
    for (int position = 0; position < arity(node.op); ++position) {
      node.operands[position] = one_in(8) ? literal(graph) : parts[below(parts.size())];
    }
    if (!one_in(3) || count + 1 == operations) node.operands[below(arity(node.op))] = parts.back();
    parts.push_back(graph.add(node));
  }
  return parts.back();
}

std::vector<Op> numeric_operations() {
  std::vector<Op> operations;
  for (int op = static_cast<int>(Op::Neg); op < static_cast<int>(Op::Less); ++op) {
    operations.push_back(static_cast<Op>(op));
  }
  return operations;
}

}  // namespace hullfit
