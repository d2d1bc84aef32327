#pragma once

#include <map>
#include <optional>
#include <vector>

#include "runtime/analysis/result.h"
#include "runtime/model/interpreter.h"

// The interval arithmetic that both kinds of band rest on.

namespace hullfit {

using Limits = std::vector<Interval>;

Limits hull_of(const Cluster& cluster);

/// Plain interval arithmetic on some formulas.
class BoxEvaluator {
 public:
  BoxEvaluator(const Result& result, const Graph& graph, std::span<const NodeId> roots);

  const Interpreter<Enclosure>& on(const Limits& parameters);

  Limits variables;  ///< The caller sets those of the data.

 private:
  const Limits& constants_;
  Interpreter<Enclosure> interpreter_;
};

/// An evaluator of a formula, and of its first and second derivatives by one variable.
BoxEvaluator with_derivatives(const Result& result, Graph graph, NodeId formula, int variable);

/// How far a formula can lie above its chord along `side`: over a length h it is -f'' h^2/8 at most. `values` are
/// from `with_derivatives`. None unless the formula is proved smooth.
std::optional<Interval> sag_of(const Interpreter<Enclosure>& values, Interval side);

/// The limits of a formula over a cluster at many places, found together within a bounded effort.
class Enclosures {
 public:
  /// The range of each of the variables.
  using Place = std::vector<Interval>;

  void ask(const Place& place) { values_[place] = {}; }
  /// `share` is the part that these get of the work for all bands.
  void find(const Result& result, std::size_t cluster, const Graph& graph, NodeId formula,
            std::span<const int> variables, double share);
  Interval at(const Place& place) const { return values_.at(place); }

 private:
  struct Order {
    bool operator()(const Place& a, const Place& b) const;
  };

  std::map<Place, Interval, Order> values_;
};

}  // namespace hullfit
