#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "compiler/check/facts.h"
#include "compiler/syntax/ast.h"

namespace hullfit {

struct Bounds {
  NodeId lo = kNoNode;
  NodeId hi = kNoNode;
};

/// Adds to a description those things that depend on the values of constants, and checks those values.
/// Here and in the rest of the checker, `kNoNode` stands for a formula whose fault has already been reported.
class Builder {
 public:
  Builder(Description& model, Diagnostics& diagnostics) : model_(model), diagnostics_(diagnostics), facts_(model) {}

  Description& model() { return model_; }
  Facts& facts() { return facts_; }
  Diagnostics& diagnostics() { return diagnostics_; }
  /// Reports an error, and returns `kNoNode`.
  NodeId refuse(const Location& where, std::string message);

  NodeId number(const std::string& numeral, const Location& where);
  NodeId power(NodeId base, NodeId exponent, const Location& where);
  NodeId add_constant(const std::string& name, NodeId value, const Location& where);
  /// Its range is left to set.
  NodeId add_parameter(const std::string& name, const ast::Definition& definition);
  NodeId add_variable(Variable variable);
  /// A `const` in limits or an interval literal.
  NodeId add_limits(const std::string& name, Bounds bounds, const Location& where);
  /// One leaf serves all mentions of a column.
  NodeId add_column(const Column& column);
  /// `first(formula)`: the formula with each column taken from the first row.
  NodeId in_first_row(NodeId formula);

  /// Whether the formula uses only the `allowed` kinds of leaf. `what` names it in the message.
  bool check_uses(NodeId node, unsigned allowed, const Location& where, const std::string& what);
  /// Whether the formula is a known, finite number.
  bool check_constant(NodeId node, const Location& where, const std::string& what);
  /// The bounds if they are known numbers in the right order, as one node if they are the same number.
  std::optional<Bounds> checked_range(Bounds bounds, const Location& where, const std::string& what);
  /// Records that the value of this constant formula is built into the model.
  void mark_shapes_code(NodeId node);

 private:
  NodeId whole_power(NodeId base, NodeId exponent, const WholeNumber& whole);
  NodeId power_of_column(NodeId base, NodeId exponent);
  std::string describe_leaf(const Node& leaf) const;

  Description& model_;
  Diagnostics& diagnostics_;
  Facts facts_;
  std::vector<Interval> constant_values_;
  std::vector<bool> shapes_code_;  // by node
  std::map<std::tuple<int, std::string, int, NodeId, std::optional<std::string>, bool>, int> column_indices_;
};

}  // namespace hullfit
