#include "compiler/check/lowering.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "compiler/check/builtins.h"
#include "compiler/check/types.h"
#include "compiler/syntax/limits.h"

namespace hullfit {

using ast::Term;

NodeId Lowering::number(const ast::Expression& formula, const Scope& scope) {
  const std::optional<Frame> frame = check_and_lower(formula, scope, Expect::Number);
  return frame ? frame->nodes.back() : kNoNode;
}

NodeId Lowering::condition(const ast::Expression& formula, const Scope& scope) {
  const std::optional<Frame> frame = check_and_lower(formula, scope, Expect::Condition);
  return frame ? frame->nodes.back() : kNoNode;
}

Amount Lowering::amount(const ast::Expression& formula, const Scope& scope) {
  const std::optional<Frame> frame = check_and_lower(formula, scope, Expect::NumberOrPercent);
  return {frame ? frame->nodes.back() : kNoNode, is_percentage(formula, formula.root())};
}

std::vector<Amount> Lowering::error_bar(const ast::Expression& formula, const Scope& scope) {
  const std::optional<Frame> frame = check_and_lower(formula, scope, Expect::ErrorBar);
  if (!frame) return {};
  if (formula.root().kind != Term::Kind::Pair) return {{frame->nodes.back(), is_percentage(formula, formula.root())}};
  std::vector<Amount> sides;
  for (const int side : formula.root().operands) {
    sides.push_back({node_of(side, *frame), is_percentage(formula, formula.terms[side])});
  }
  return sides;
}

NodeId Lowering::column(const Term& term, const Scope& scope, const std::optional<std::string>& equals_text) {
  Column column{.data = scope.data, .equals_text = equals_text, .place = builder_.diagnostics().place(term.where)};
  if (term.is_row_number()) {
    column.is_row_number = true;
    return equals_text ? builder_.refuse(term.where, "$row is a number, not a text") : builder_.add_column(column);
  }
  if (term.kind == Term::Kind::ColumnNumber) {
    std::from_chars(term.text.data(), term.text.data() + term.text.size(), column.position);
    if (column.position < 1) return builder_.refuse(term.where, "there is no such column; they are numbered from $1");
    return builder_.add_column(column);
  }
  if (term.text.empty())
    return builder_.refuse(term.where, "this column has no name; give its position instead, as in $1");
  column.name = term.text;
  if (term.kind == Term::Kind::Name && !equals_text) {
    const NodeId meaning = value_of(term.text, scope, {});
    if (meaning != kNoNode && (scope.binds(term.text) || builder_.facts().is_constant(meaning)))
      column.otherwise = meaning;
  }
  return builder_.add_column(column);
}

std::optional<Lowering::Frame> Lowering::check_and_lower(const ast::Expression& formula, const Scope& scope,
                                                         Expect expect) {
  std::vector<Reference> needs;
  bool sound = names_.check(formula, scope, expect, needs);
  for (const Reference& need : needs) {
    prepare(*need.symbol);
    sound = sound && need.symbol->state == Symbol::State::Ready;
  }
  if (!sound) return {};
  Frame frame{formula, scope};
  lower(frame);
  return frame;
}

NodeId Lowering::lower(const ast::Expression& formula, const Scope& scope) {
  Frame frame{formula, scope};
  return lower(frame);
}

NodeId Lowering::lower(Frame& frame) {
  terms_lowered_ += frame.formula.terms.size();
  if (terms_lowered_ > limits::kInlinedTerms) {
    builder_.diagnostics().fail(
        frame.origin != nullptr ? frame.origin->where : frame.formula.where,
        fmt::format("the model is too large: with every call written out, its formulas pass the limit "
                    "of {} terms; name repeated parts with 'let'",
                    limits::kInlinedTerms));
  }
  for (const Term& term : frame.formula.terms) frame.nodes.push_back(lower_term(term, frame));
  return frame.nodes.back() = node_of(static_cast<int>(frame.nodes.size()) - 1, frame);
}

/// A column gets its leaf only when it is used as a number, since one that is compared with text holds no numbers.
NodeId Lowering::node_of(int term, const Frame& frame) {
  const Term& written = frame.formula.terms[term];
  return frame.scope.data >= 0 && written.may_be_column() ? column(written, frame.scope) : frame.nodes[term];
}

NodeId Lowering::lower_term(const Term& term, Frame& frame) {
  // The user cannot mend the standard library, so what goes wrong there is shown at the call.
  const Location& where = frame.scope.module->is_standard && frame.origin != nullptr ? frame.origin->where : term.where;
  for (std::size_t i = 0; i < term.operands.size(); ++i) {
    const Term& operand = frame.formula.terms[term.operands[i]];
    if (operand.kind != Term::Kind::Text) continue;
    const NodeId matches = column(frame.formula.terms[term.operands[1 - i]], frame.scope, operand.text);
    return operation(Op::Equal, std::array{matches, builder_.model().graph.number(1)}, where);
  }
  std::vector<NodeId> operands;
  operands.reserve(term.operands.size());
  for (const int operand : term.operands) operands.push_back(node_of(operand, frame));

  switch (term.kind) {
    case Term::Kind::Number: return builder_.number(term.text, where);
    case Term::Kind::Name: return frame.scope.data >= 0 ? kNoNode : value_of(term.text, frame.scope, frame.arguments);
    case Term::Kind::Operation: return operation(term.op, operands, where);
    case Term::Kind::Percent: return operands[0];
    case Term::Kind::Range:
      if (frame.scope.data < 0) return builder_.add_limits("", {operands[0], operands[1]}, where);
      return builder_.refuse(where,
                             "an interval cannot be part of a formula in a data block; write 'y in [lo, hi]' or "
                             "'y = value within error'");
    case Term::Kind::Call:
      if (const std::optional<Op> op = builtin_function(term.text, *frame.scope.module))
        return operation(*op, operands, where);
      return call(term, operands, frame);
    default: return kNoNode;  // The term that uses it gives it its meaning.
  }
}

NodeId Lowering::value_of(const std::string& name, const Scope& scope, std::span<const NodeId> arguments) {
  if (const int position = scope.argument(name); position >= 0) return arguments[position];
  if (scope.binds(name)) return scope.bound->at(name);
  const std::vector<Symbol*> found = scope.module->find(name, false);
  if (found.empty() && is_builtin_number(name)) return builtin_number(name, builder_.model().graph);
  return found.size() == 1 ? found.front()->node : kNoNode;
}

NodeId Lowering::operation(Op op, std::span<const NodeId> operands, const Location& where) {
  if (std::ranges::count(operands, kNoNode) > 0) return kNoNode;
  Graph& graph = builder_.model().graph;
  if (op == Op::Pow) return builder_.power(operands[0], operands[1], where);
  if (op == Op::If) return graph.make(op, operands[0], operands[1], operands[2]);
  if (operands.size() == 1) return graph.make(op, operands[0]);
  NodeId result = operands[0];
  for (const NodeId operand : operands.subspan(1)) result = graph.make(op, result, operand);
  return result;
}

NodeId Lowering::call(const Term& term, std::span<const NodeId> arguments, const Frame& caller) {
  if (std::ranges::count(arguments, kNoNode) > 0) return kNoNode;
  if (caller.scope.means_first_row(term)) return builder_.in_first_row(arguments.front());
  const Term* origin = caller.origin != nullptr ? caller.origin : &term;
  if (caller.depth == limits::kNesting) {
    builder_.diagnostics().fail(
        origin->where,
        fmt::format("functions call each other too deeply here; the limit is {} levels", limits::kNesting));
  }
  const Symbol& function = *caller.scope.module->find(term.text, true).front();
  Frame frame{*function.definition->value, {function.home, function.definition}, arguments, origin, caller.depth + 1};
  return lower(frame);
}

}  // namespace hullfit
