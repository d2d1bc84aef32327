#pragma once

#include <span>
#include <vector>

#include "runtime/reference/boost_interval.h"
#include "runtime/reference/box_value.h"
#include "verify/point_check.h"

// What the audit's checks share. All their arithmetic is Boost.Interval's.

namespace hullfit::audit {

using reference::BoostInterval;

inline BoostInterval to_boost(const Interval& x) { return {x.lo, x.hi}; }
inline Interval from_boost(const BoostInterval& x) { return {x.lower(), x.upper()}; }

/// The values of a formula's leaves.
struct Leaves {
  Leaves(const Description& model, const Inputs& inputs, std::span<const Interval> parameters)
      : constants(inputs.constants), parameters(parameters), variables(model.variables.size()) {}

  Enclosure value_of(const Graph& graph, NodeId formula) const {
    return reference::box_value(graph, formula, [this](const Node& leaf) {
      if (leaf.op == Op::Parameter) return parameters[leaf.index];
      if (leaf.op == Op::Bar) return arms[leaf.index];
      return leaf.op == Op::Variable ? variables[leaf.index] : constants[leaf.index];
    });
  }

  std::span<const Interval> constants;
  std::span<const Interval> parameters;
  std::vector<Interval> variables;
  std::vector<Interval> arms = std::vector<Interval>(2 * variables.size());  ///< Below, then above, for each variable.
};

/// Of a parameter, a `const ... in [lo, hi]` or an interval literal.
inline Range range_between(const Description& model, const Inputs& inputs, NodeId lower, NodeId upper) {
  const Leaves leaves(model, inputs, {});
  return {bounds(leaves.value_of(model.graph, lower)), bounds(leaves.value_of(model.graph, upper))};
}

}  // namespace hullfit::audit
