#pragma once

#include <span>
#include <vector>

#include "runtime/interval/enclosure.h"
#include "runtime/model/graph.h"

namespace hullfit {

/// A formula of numbers, constants and columns, evaluated row after row. What needs no column is computed once.
///
/// Unlike the interpreter, it decides every comparison: values whose enclosures touch count as equal. A cell 0.1 and
/// the number 0.1 are the same real number, but intervals alone could never show that.
class RowFormula {
 public:
  RowFormula(const Graph& graph, NodeId root, std::span<const Interval> constants);

  /// The indices of the formula's `Column` leaves.
  const std::vector<int>& inputs() const { return inputs_; }

  /// The index of the `Column` leaf that is the whole formula, or -1.
  int bare_input() const { return bare_input_; }

  /// `inputs` is indexed by those indices.
  const Enclosure& evaluate(std::span<const Enclosure> inputs) {
    if (bare_input_ >= 0) return inputs[bare_input_];
    for (const int step : varying_) {
      values_[step] = steps_[step].op == Op::Column ? inputs[steps_[step].index] : compute(steps_[step]);
    }
    return values_.back();
  }

 private:
  Enclosure compute(const Node& step) const;

  std::vector<Node> steps_;  // operands are positions in this list
  std::vector<Enclosure> values_;
  std::vector<int> varying_;
  std::vector<int> inputs_;
  int bare_input_ = -1;
};

}  // namespace hullfit
