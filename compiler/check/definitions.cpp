// The part of `Lowering` that orders definitions. A chain of `let`s can be thousands long, so the depth-first search
// keeps its own stack.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "compiler/check/lowering.h"
#include "compiler/check/types.h"
#include "compiler/syntax/limits.h"

namespace hullfit {
namespace {

using Kind = ast::Definition::Kind;

/// As opposed to measured constants alone.
bool uses_param(const Description& model, NodeId formula) {
  return std::ranges::any_of(model.graph.reachable(formula), [&](NodeId id) {
    return model.graph[id].op == Op::Parameter && !model.parameters[model.graph[id].index].is_measured();
  });
}

}  // namespace

void Lowering::prepare(Symbol& symbol) {
  if (symbol.state != Symbol::State::Unseen) return;
  std::vector<Pending> path{open(symbol)};
  while (!path.empty()) {
    Pending& top = path.back();
    if (top.next == top.needs.size()) {
      if (top.sound && !top.symbol->is_function()) top.symbol->node = define(*top.symbol);
      const bool is_ready = top.symbol->is_function() ? top.sound : top.symbol->node != kNoNode;
      top.symbol->state = is_ready ? Symbol::State::Ready : Symbol::State::Failed;
      path.pop_back();
      continue;
    }
    const Reference need = top.needs[top.next];
    if (need.symbol->state == Symbol::State::Unseen) {
      path.push_back(open(*need.symbol));
      continue;
    }
    if (need.symbol->state == Symbol::State::Open) report_cycle(path, need);
    top.sound = top.sound && need.symbol->state == Symbol::State::Ready;
    ++top.next;
  }
}

Lowering::Pending Lowering::open(Symbol& symbol) {
  symbol.state = Symbol::State::Open;
  const ast::Definition& definition = *symbol.definition;
  Pending pending{&symbol};
  const auto refuse = [&](const ast::Word& word, const std::string& message) {
    builder_.refuse(word.where, message);
    pending.sound = false;
  };
  const auto check = [&](const ast::Expression& formula, Expect expect = Expect::Number) {
    const Scope scope{symbol.home, symbol.is_function() ? &definition : nullptr};
    pending.sound = names_.check(formula, scope, expect, pending.needs) && pending.sound;
  };
  // The model's own parameters are ready from the start.
  if (symbol.is(Kind::Param)) {
    refuse(definition.name, fmt::format("an imported file cannot use its own parameter {}; make it an argument of the "
                                        "functions that need it",
                                        in_quotes(symbol.name())));
  }
  if (definition.arguments.size() > limits::kArguments) {
    refuse(definition.name, fmt::format("a function has a limit of {} arguments", limits::kArguments));
    return pending;
  }
  std::set<std::string> arguments;
  for (const ast::Word& argument : definition.arguments) {
    if (!arguments.insert(argument.text).second)
      refuse(argument, "two arguments are named " + in_quotes(argument.text) + "; rename one");
  }
  if (definition.value) check(*definition.value);
  if (definition.sd && definition.sd->root().kind == ast::Term::Kind::Pair) {
    refuse({"", definition.sd->where}, "a measured constant takes one error bar for both sides; give the larger");
  } else if (definition.sd) {
    check(*definition.sd, Expect::NumberOrPercent);
  }
  if (definition.range) {
    check(definition.range->lo);
    check(definition.range->hi);
  }
  return pending;
}

void Lowering::report_cycle(std::span<const Pending> path, const Reference& closing) {
  constexpr std::size_t kShownLinks = 8;
  const std::span<const Pending> cycle(std::ranges::find(path, closing.symbol, &Pending::symbol), path.end());
  std::string chain;
  for (const Pending& link : cycle.first(std::min(cycle.size(), kShownLinks))) chain += link.symbol->name() + " -> ";
  chain += (cycle.size() > kShownLinks ? "... -> " : "") + closing.symbol->name();
  const std::string name = in_quotes(closing.symbol->name());
  builder_.refuse(
      closing.where,
      closing.symbol->is_function()
          ? fmt::format("{} calls itself, in the cycle {}; recursion is not allowed, so write the formula out", name,
                        chain)
          : fmt::format("{} is defined in terms of itself, in the cycle {}; to solve such an equation, "
                        "declare a 'param' and state it with 'require'",
                        name, chain));
}

NodeId Lowering::define(const Symbol& symbol) {
  const ast::Definition& definition = *symbol.definition;
  const Scope scope{symbol.home};
  if (const std::optional<ast::Range>& range = definition.range) {
    return builder_.add_limits(symbol.name(), {lower(range->lo, scope), lower(range->hi, scope)}, range->where);
  }
  const NodeId value = lower(*definition.value, scope);
  if (value == kNoNode || !symbol.is(Kind::Const)) return value;
  return definition.sd ? define_measured(symbol, value) : define_constant(symbol, value);
}

NodeId Lowering::define_constant(const Symbol& symbol, NodeId value) {
  const unsigned uses = builder_.facts().uses(value);
  const Location& where = symbol.definition->name.where;
  if ((uses & kUsesParameter) != 0 && uses_param(builder_.model(), value)) {
    return builder_.refuse(where, fmt::format("the constant {} depends on a parameter; declare it with 'let' instead",
                                              in_quotes(symbol.name())));
  }
  // One that is measured, or known only within limits, has no value of its own to keep.
  if (uses != kUsesNothing) return value;
  return builder_.add_constant(public_name(symbol), value, where);
}

NodeId Lowering::define_measured(const Symbol& symbol, NodeId value) {
  const ast::Definition& definition = *symbol.definition;
  const ast::Expression& bar = *definition.sd;
  const std::string name = in_quotes(symbol.name());
  NodeId sd = lower(bar, {symbol.home});
  if (!builder_.check_constant(value, definition.value->where, "the measured value of " + name) ||
      !builder_.check_constant(sd, bar.where, "the error bar of " + name)) {
    return kNoNode;
  }
  Graph& graph = builder_.model().graph;
  if (is_percentage(bar, bar.root()))
    sd = graph.make(Op::Mul, graph.make(Op::Abs, value), graph.make(Op::Div, sd, graph.number(100)));
  if (builder_.facts().value(sd).lo <= 0)
    return builder_.refuse(bar.where,
                           "the error bar of " + name + " must be positive; leave it out if the value is exact");
  // The model's own have their places already; an imported one is searched only if it is used.
  const NodeId leaf = symbol.node != kNoNode ? symbol.node : builder_.add_parameter(public_name(symbol), definition);
  Parameter& parameter = builder_.model().parameters[graph[leaf].index];
  parameter.measured = value;
  parameter.sd = sd;
  return leaf;
}

/// Constants are set by name, so one that the model cannot see under its name must not answer to it.
std::string Lowering::public_name(const Symbol& symbol) {
  const std::vector<Symbol*> meanings = model_.find(symbol.name(), false);
  const bool is_visible = meanings.size() == 1 && meanings.front() == &symbol;
  return is_visible ? symbol.name() : symbol.home->name + "." + symbol.name();
}

}  // namespace hullfit
