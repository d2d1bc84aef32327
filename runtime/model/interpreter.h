#pragma once

#include <functional>
#include <span>
#include <vector>

#include "runtime/interval/enclosure.h"
#include "runtime/model/graph.h"

namespace hullfit {

/// One operation on scalar intervals. Arithmetic is rounded to the nearest double outward; functions are a few
/// units in the last place wider.
Enclosure apply(const Node& node, std::span<const Enclosure> operands);

/// One operation on plain numbers, with the same bits on every machine. NaN stands for undefined.
double apply(const Node& node, std::span<const double> operands);

/// Evaluates some formulas again and again, on intervals (`Enclosure`) or on plain numbers (`double`).
template <class Value>
class Interpreter {
 public:
  Interpreter(const Graph& graph, std::span<const NodeId> roots);

  /// Evaluates every root. `leaf_value(const Node&)` supplies the leaves other than numbers.
  template <class LeafValue>
  void run(const LeafValue& leaf_value) {
    for (const int step : inputs_) values_[step] = leaf_value(steps_[step]);
    run_operations();
  }

  /// The value of the root at this position, after `run`.
  const Value& operator[](std::size_t root) const { return values_[roots_[root]]; }

 private:
  void run_operations();

  std::vector<Node> steps_;  // operands are positions in this list
  std::vector<Value> values_;
  std::vector<int> inputs_;
  std::vector<int> operations_;
  std::vector<int> roots_;
};

extern template class Interpreter<Enclosure>;
extern template class Interpreter<double>;

/// Evaluates one formula once.
Enclosure evaluate(const Graph& graph, NodeId root, const std::function<Enclosure(const Node&)>& leaf_value);

}  // namespace hullfit
