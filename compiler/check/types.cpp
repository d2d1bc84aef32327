#include "compiler/check/types.h"

#include <string_view>

namespace hullfit {
namespace {

using ast::Term;

bool is_operation(const Term& term, Op op) { return term.kind == Term::Kind::Operation && term.op == op; }
bool is_condition(const Term& term) { return term.kind == Term::Kind::Operation && hullfit::is_condition(term.op); }

/// Why the term cannot stand where `expect` is needed; empty if it can.
std::string_view misfit(const ast::Expression& formula, const Term& term, Expect expect) {
  if (expect == Expect::Condition) {
    return is_condition(term) ? "" : "a condition is needed here; compare with <, <=, =, >= or >, as in 'a > 0'";
  }
  if (is_condition(term)) return "this is a condition, but a number is needed; write 'if condition then 1 else 0'";
  if (term.kind == Term::Kind::Text) {
    return "text in quotes is not a number; it can only be compared with a column, as in: where state = \"on\". A "
           "column's name goes between backquotes, as in `time (s)`";
  }
  if (term.kind == Term::Kind::Pair && expect != Expect::ErrorBar) {
    return "a pair (below, above) can only be an error bar; write a range as [lo, hi], and a decimal with a point";
  }
  if (expect == Expect::Number && is_percentage(formula, term)) {
    return "a percentage can only be a whole error bar, as in 'y +- 2%', or an option; in a formula write 0.02";
  }
  return "";
}

Expect expected_operand(const Term& term, std::size_t position) {
  if (is_operation(term, Op::And) || is_operation(term, Op::Or) || is_operation(term, Op::Not))
    return Expect::Condition;
  if (is_operation(term, Op::If) && position == 0) return Expect::Condition;
  if (is_operation(term, Op::Neg) || term.kind == Term::Kind::Pair) return Expect::NumberOrPercent;
  return Expect::Number;
}

bool compares_column_with_text(const ast::Expression& formula, const Term& term) {
  if (!is_operation(term, Op::Equal)) return false;
  const Term& a = formula.terms[term.operands[0]];
  const Term& b = formula.terms[term.operands[1]];
  return (a.kind == Term::Kind::Text && b.may_be_column()) || (b.kind == Term::Kind::Text && a.may_be_column());
}

}  // namespace

bool is_percentage(const ast::Expression& formula, const Term& term) {
  const Term* inner = &term;
  while (is_operation(*inner, Op::Neg)) inner = &formula.terms[inner->operands[0]];
  return inner->kind == Term::Kind::Percent;
}

bool check_types(const ast::Expression& formula, Expect expect, bool in_data_block, Diagnostics& diagnostics) {
  bool sound = true;
  const auto check = [&](const Term& term, Expect expected) {
    const std::string_view message = misfit(formula, term, expected);
    if (message.empty()) return;
    diagnostics.error(term.where, std::string(message));
    sound = false;
  };
  for (const Term& term : formula.terms) {
    if (in_data_block && compares_column_with_text(formula, term)) continue;
    for (std::size_t i = 0; i < term.operands.size(); ++i)
      check(formula.terms[term.operands[i]], expected_operand(term, i));
  }
  check(formula.root(), expect);
  return sound;
}

}  // namespace hullfit
