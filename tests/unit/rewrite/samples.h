#pragma once

#include <map>
#include <string>
#include <utility>

#include "compiler/check/check.h"
#include "runtime/reference/point_value.h"
#include "tests/random/random.h"

namespace hullfit {

/// Parameters a, b and c of either sign and p and q positive, a constant k, uncertain x, y and u, and exact t and z.
inline Description model_with(const std::string& statements) {
  return check_model({"m.fit", R"(
param a in [-9, 9]
param b in [-9, 9]
param c in [-9, 9]
param p in [1, 9]
param q in [1, 9]
const k = 2
data d from "d.csv" {
  x = x +- 1
  y = y +- 1
  u = u +- 1
  t = t
  z = z
}
)" + statements});
}

/// One value for each leaf, drawn when it is first asked for. Constants take any value, as they may at run time.
class Sample {
 public:
  Sample(const Description& model, Random& random) : model_(model), random_(random) {}

  reference::PointValue value_of(NodeId formula) {
    return reference::point_value(model_.graph, formula, [&](const Node& leaf) { return value_of(leaf); });
  }

  double value_of(const Node& leaf) {
    const auto [entry, is_new] = values_.try_emplace({leaf.op, leaf.index});
    if (is_new) {
      entry->second = random_.one_in(2) ? random_.below(5) - 2 : random_.ordinary_number();
      const bool is_positive = leaf.op == Op::Parameter && model_.graph.is_number(model_.parameters[leaf.index].lo, 1);
      if (is_positive) entry->second = 1 + std::abs(entry->second);
    }
    return entry->second;
  }

  void set(const Node& leaf, double value) { values_[{leaf.op, leaf.index}] = value; }

 private:
  const Description& model_;
  Random& random_;
  std::map<std::pair<Op, int>, double> values_;
};

inline bool is_true(const reference::PointValue& condition) {
  return condition.is_defined() && condition.outer.lo == 1;
}

}  // namespace hullfit
