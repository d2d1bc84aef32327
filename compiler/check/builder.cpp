#include "compiler/check/builder.h"

#include <fmt/format.h>

#include <algorithm>

#include <cmath>
#include <utility>

#include "compiler/syntax/limits.h"
#include "runtime/interval/decimal.h"
#include "runtime/model/constants.h"
#include "runtime/support/error.h"

namespace hullfit {
namespace {

/// Leaves room in `Node::index` for derivatives, and for the rewriter to combine powers.
constexpr double kLargestIntegerPower = 1 << 15;

}  // namespace

NodeId Builder::refuse(const Location& where, std::string message) {
  diagnostics_.error(where, std::move(message));
  return kNoNode;
}

NodeId Builder::number(const std::string& numeral, const Location& where) {
  const Interval value = enclose_decimal(numeral).value();
  if (!value.is_finite())
    return refuse(where, "this number is too large: numbers end at 1.8e308, so choose larger units");
  return model_.graph.number({value, numeral});
}

NodeId Builder::power(NodeId base, NodeId exponent, const Location& where) {
  Graph& graph = model_.graph;
  if (graph[base].op == Op::Number && graph.literal(base).text == "e") return graph.make(Op::Exp, exponent);
  // For a positive base, both kinds of power are the same function, so no choice depends on the exponent's value.
  const bool is_base_positive = graph[base].op == Op::Number && graph.literal(base).value.lo > 0;
  if (facts_.uses(exponent) == kUsesColumn && !is_base_positive) return power_of_column(base, exponent);
  if (!facts_.is_constant(exponent)) return graph.make(Op::Pow, base, exponent);

  if (const std::optional<WholeNumber> whole = facts_.whole_number(exponent)) {
    mark_shapes_code(exponent);
    return whole_power(base, exponent, *whole);
  }
  if (is_base_positive) return graph.make(Op::Pow, base, exponent);
  const Enclosure value = facts_.value(exponent);
  if (!facts_.is_exact(exponent) && !value.empty && std::ceil(value.lo) <= value.hi) {
    return refuse(where,
                  "cannot tell whether this exponent is a whole number, which decides whether the base may be "
                  "negative; write it as a plain number");
  }
  // Were it later set to an integer, this power would wrongly refuse negative bases.
  mark_shapes_code(exponent);
  return graph.make(Op::Pow, base, exponent);
}

NodeId Builder::whole_power(NodeId base, NodeId exponent, const WholeNumber& whole) {
  Graph& graph = model_.graph;
  if (std::abs(whole.value) <= kLargestIntegerPower) return graph.power(base, static_cast<int>(whole.value));
  // x^n is |x|^n for even n, and x |x|^(n - 1) for odd n.
  const NodeId size = graph.make(Op::Abs, base);
  if (!whole.is_odd) return graph.make(Op::Pow, size, exponent);
  return graph.make(Op::Mul, base, graph.make(Op::Pow, size, graph.make(Op::Sub, exponent, graph.number(1))));
}

/// In a data block, only the table tells whether the `n` of `x^n` is a column or the integer constant of that name.
NodeId Builder::power_of_column(NodeId base, NodeId exponent) {
  Graph& graph = model_.graph;
  const NodeId general = graph.make(Op::Pow, base, exponent);
  const NodeId assumed = graph.substitute(exponent, [&](NodeId id) {
    return graph[id].op == Op::Column ? model_.columns[graph[id].index].otherwise : kNoNode;
  });
  const std::optional<WholeNumber> whole = facts_.whole_number(assumed);
  if (!whole || std::abs(whole->value) > kLargestIntegerPower) return general;
  mark_shapes_code(assumed);
  const NodeId is_whole = graph.make(Op::Equal, exponent, graph.number(whole->value));
  return graph.make(Op::If, is_whole, whole_power(base, assumed, *whole), general);
}

NodeId Builder::add_constant(const std::string& name, NodeId value, const Location& where) {
  if (!check_constant(value, where, "the constant " + in_quotes(name))) return kNoNode;
  constant_values_.push_back(bounds(facts_.value(value)));
  model_.constants.push_back({.name = name, .value = value, .place = diagnostics_.place(where)});
  return model_.graph.leaf(Op::Constant, static_cast<int>(model_.constants.size()) - 1);
}

NodeId Builder::add_parameter(const std::string& name, const ast::Definition& definition) {
  const Location& where = definition.name.where;
  if (model_.parameters.size() == limits::kParameters) {
    refuse(where,
           fmt::format("too many parameters: the limit is {}; make those that are known 'const'", limits::kParameters));
  }
  model_.parameters.push_back({.name = name, .unit = definition.unit.value_or(""), .place = diagnostics_.place(where)});
  return model_.graph.leaf(Op::Parameter, static_cast<int>(model_.parameters.size()) - 1);
}

NodeId Builder::add_variable(Variable variable) {
  model_.variables.push_back(std::move(variable));
  return model_.graph.leaf(Op::Variable, static_cast<int>(model_.variables.size()) - 1);
}

NodeId Builder::add_limits(const std::string& name, Bounds bounds, const Location& where) {
  const std::optional<Bounds> range =
      checked_range(bounds, where, name.empty() ? "this interval" : "the range of " + in_quotes(name));
  if (!range) return kNoNode;
  const auto shown = [&](NodeId bound) { return facts_.nearest(bound); };
  return add_variable({.name = name.empty() ? fmt::format("[{}, {}]", shown(range->lo), shown(range->hi)) : name,
                       .kind = Variable::Kind::Limits,
                       .below = range->lo,
                       .above = range->hi,
                       .place = diagnostics_.place(where)});
}

NodeId Builder::add_column(const Column& column) {
  const auto [entry, is_new] = column_indices_.try_emplace(
      {column.data, column.name, column.position, column.otherwise, column.equals_text, column.is_first},
      static_cast<int>(model_.columns.size()));
  if (is_new) model_.columns.push_back(column);
  return model_.graph.leaf(Op::Column, entry->second);
}

NodeId Builder::in_first_row(NodeId formula) {
  return model_.graph.substitute(formula, [&](NodeId id) {
    if (model_.graph[id].op != Op::Column) return kNoNode;
    Column column = model_.columns[model_.graph[id].index];
    column.is_first = true;
    return add_column(column);
  });
}

std::string Builder::describe_leaf(const Node& leaf) const {
  if (leaf.op == Op::Parameter) {
    const Parameter& parameter = model_.parameters[leaf.index];
    return (parameter.is_measured() ? "the measured constant " : "the parameter ") + in_quotes(parameter.name);
  }
  if (leaf.op == Op::Column) return "a column";
  const Variable& variable = model_.variables[leaf.index];
  return (variable.data >= 0 ? "the measurement " : "the interval ") + in_quotes(variable.name);
}

bool Builder::check_uses(NodeId node, unsigned allowed, const Location& where, const std::string& what) {
  if (node == kNoNode) return false;
  const auto offends = [&](NodeId id) { return (facts_.uses(id) & ~allowed) != 0; };
  if (!offends(node)) return true;
  while (!is_leaf(model_.graph[node].op)) node = *std::ranges::find_if(model_.graph[node].arguments(), offends);
  diagnostics_.error(
      where, fmt::format("{} cannot depend on {}; use {}numbers and constants", what, describe_leaf(model_.graph[node]),
                         (allowed & kUsesColumn) != 0 ? "columns, " : ""));
  return false;
}

bool Builder::check_constant(NodeId node, const Location& where, const std::string& what) {
  if (!check_uses(node, kUsesNothing, where, what)) return false;
  const Enclosure value = facts_.value(node);
  if (!value.partial && bounds(value).is_finite()) return true;
  const Place place = diagnostics_.place(where);
  try {
    evaluate_constant(model_, node, constant_values_, place, what);
    return true;
  } catch (const InputError& error) {
    // The runtime words the cause; the source line is added here.
    const std::string message = error.what();
    diagnostics_.error(where, message.substr(message.find(what, place.text().size())));
    return false;
  }
}

std::optional<Bounds> Builder::checked_range(Bounds bounds, const Location& where, const std::string& what) {
  if (!check_constant(bounds.lo, where, what) || !check_constant(bounds.hi, where, what)) return {};
  const std::partial_ordering order = facts_.compare(bounds.lo, bounds.hi);
  if (order == std::partial_ordering::greater) {
    const double lo = facts_.nearest(bounds.lo);
    const double hi = facts_.nearest(bounds.hi);
    const std::string cause =
        lo > hi ? fmt::format("{} is above {}", lo, hi) : "its first bound is just above its second";
    diagnostics_.error(where, fmt::format("{} is empty, since {}; write the lower bound first", what, cause));
    return {};
  }
  // Constants that are equal now may be set apart later.
  if (order == std::partial_ordering::equivalent && !facts_.can_be_set(bounds.lo) && !facts_.can_be_set(bounds.hi)) {
    bounds.hi = bounds.lo;
  }
  return bounds;
}

void Builder::mark_shapes_code(NodeId node) {
  shapes_code_.resize(model_.graph.size());
  for (std::vector<NodeId> pending{node}; !pending.empty();) {
    const NodeId id = pending.back();
    pending.pop_back();
    if (shapes_code_[id]) continue;
    shapes_code_[id] = true;
    const Node& marked = model_.graph[id];
    pending.insert(pending.end(), marked.arguments().begin(), marked.arguments().end());
    if (marked.op != Op::Constant) continue;
    model_.constants[marked.index].shapes_code = true;
    pending.push_back(model_.constants[marked.index].value);
  }
}

}  // namespace hullfit
