#pragma once

#include <cstdint>
#include <initializer_list>
#include <random>
#include <span>
#include <vector>

#include "runtime/model/graph.h"

namespace hullfit {

/// Seeded numbers, boxes and formulas for property tests. They favour the places where evaluators go wrong.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// From 0 to `count - 1`.
  int below(std::size_t count) { return static_cast<int>(engine_() % count); }
  bool one_in(int count) { return below(count) == 0; }
  double uniform(double lo, double hi);
  template <class T>
  T pick(std::initializer_list<T> items) {
    return items.begin()[below(items.size())];
  }

  /// Of ordinary size, and often a small integer or half.
  double ordinary_number();
  /// Finite: ordinary, tiny, huge, or within a few ulps of a domain's edge, a pole, a crest or an overflow.
  double any_number();
  Interval ordinary_interval();
  /// Finite: a point, a few ulps wide, wide, touching zero or spanning it.
  Interval any_interval();
  /// Often an end, or zero. Finite even if the interval is not.
  double point_in(const Interval& x);

  /// A formula that may use every operation of the language.
  NodeId formula(Graph& graph, std::span<const NodeId> leaves, int depth);
  NodeId condition(Graph& graph, std::span<const NodeId> leaves, int depth);
  /// Mostly arithmetic, with parts that recur, so that the rewriter finds much to do.
  NodeId repetitive_formula(Graph& graph, std::span<const NodeId> leaves, int operations);

 private:
  NodeId literal(Graph& graph);

  std::mt19937_64 engine_;
};

/// The arithmetic operations and built-in functions.
std::vector<Op> numeric_operations();

}  // namespace hullfit
