#include "compiler/syntax/ast_builder.h"

#include <ranges>
#include <string>
#include <string_view>
#include <utility>

#include "compiler/syntax/statements.h"

namespace hullfit {
namespace {

using antlr4::Token;
using ast::Term;
using P = FitParser;
using DefinitionKind = ast::Definition::Kind;

std::string with_ascii_minus(const std::string& numeral) {
  constexpr std::string_view kMinus = "−";
  const std::size_t at = numeral.find(kMinus);
  return at == std::string::npos ? numeral : numeral.substr(0, at) + '-' + numeral.substr(at + kMinus.size());
}

/// What a token says, without its quotes.
std::string content_of(const Token& token) {
  std::string text = token.getText();
  switch (token.getType()) {
    case P::TABLE: return text.substr(3, text.size() - 6);
    case P::TEXT:
    case P::QUOTED_COLUMN: return text.substr(1, text.size() - 2);
    case P::COLUMN_NUMBER: return text.substr(1);
    case P::NUMBER: return with_ascii_minus(text);
    default: return text;
  }
}

/// The stretch of a rule, as far as it lies on its first line.
Location extent_of(const antlr4::ParserRuleContext& context, int file) {
  Location where = location_of(*context.start, file);
  where.bytes = static_cast<int>(context.stop->getStopIndex() + 1 - context.start->getStartIndex());
  return where;
}

Term leaf(const Token& token, int file) {
  Term term{Term::Kind::Name, content_of(token), location_of(token, file)};
  if (token.getType() == P::NUMBER) term.kind = Term::Kind::Number;
  if (token.getType() == P::TEXT) term.kind = Term::Kind::Text;
  if (token.getType() == P::QUOTED_COLUMN) term.kind = Term::Kind::QuotedColumn;
  if (token.getType() == P::COLUMN_NUMBER) term.kind = Term::Kind::ColumnNumber;
  return term;
}

Op binary_operation(std::size_t type) {
  switch (type) {
    case P::OR: return Op::Or;
    case P::AND: return Op::And;
    case P::PLUS: return Op::Add;
    case P::MINUS: return Op::Sub;
    case P::TIMES: return Op::Mul;
    case P::DIVIDE: return Op::Div;
    case P::LESS:
    case P::GREATER: return Op::Less;
    case P::LESS_EQUAL:
    case P::GREATER_EQUAL: return Op::LessEqual;
    default: return Op::Equal;
  }
}

/// Lists the terms of one formula. Each `add` returns the position of the root of what it added.
class TermList {
 public:
  explicit TermList(int file) : file_(file) {}

  std::vector<Term> take() { return std::move(terms_); }

  /// `a + b - c` and the other rules that are a chain of left-associative operators.
  template <class Chain>
  int add(Chain* chain) {
    int result = add(chain->operands[0]);
    for (std::size_t i = 0; i < chain->operators.size(); ++i) {
      result = binary(*chain->operators[i], result, add(chain->operands[i + 1]));
    }
    return result;
  }

  int add(P::NegationContext* negation) {
    int result = add(negation->comparison());
    for (const Token* word : std::views::reverse(negation->nots)) result = operation(Op::Not, *word, {result});
    return result;
  }

  /// `a < b < c` means `a < b and b < c`.
  int add(P::ComparisonContext* comparison) {
    int left = add(comparison->operands[0]);
    int result = left;
    for (std::size_t i = 0; i < comparison->operators.size(); ++i) {
      const Token& sign = *comparison->operators[i];
      const int right = add(comparison->operands[i + 1]);
      const int link = binary(sign, left, right);
      result = i == 0 ? link : operation(Op::And, sign, {result, link});
      left = right;
    }
    return result;
  }

  int add(P::FactorContext* factor) {
    int result = add(factor->primary());
    if (factor->exponent != nullptr) {
      result = operation(Op::Pow, *factor->suffix, {result, add(factor->exponent)});
    } else if (factor->suffix != nullptr) {
      result = push({Term::Kind::Percent, "%", location_of(*factor->suffix, file_), {result}});
    }
    for (const Token* sign : std::views::reverse(factor->signs)) {
      if (sign->getType() == P::MINUS) result = operation(Op::Neg, *sign, {result});
    }
    return result;
  }

  int add(P::PrimaryContext* primary) {
    const Token& first = *primary->start;
    if (primary->stop == &first) return push(leaf(first, file_));
    std::vector<int> operands;
    operands.reserve(primary->operands.size());
    for (P::ExpressionContext* operand : primary->operands) operands.push_back(add(operand));
    switch (first.getType()) {
      case P::IF: return operation(Op::If, first, {operands[0], add(primary->chosen), add(primary->otherwise)});
      case P::OPEN:
        return operands.size() == 1 ? operands[0] : push({Term::Kind::Pair, "(", extent_of(*primary, file_), operands});
      case P::OPEN_RANGE:
        operands = {add(primary->range()->lo), add(primary->range()->hi)};
        return push({Term::Kind::Range, "[", extent_of(*primary, file_), operands});
      default: return push({Term::Kind::Call, first.getText(), location_of(first, file_), operands});
    }
  }

 private:
  int push(Term term) {
    terms_.push_back(std::move(term));
    return static_cast<int>(terms_.size()) - 1;
  }

  int operation(Op op, const Token& sign, std::vector<int> operands) {
    return push({Term::Kind::Operation, sign.getText(), location_of(sign, file_), std::move(operands), op});
  }

  int binary(const Token& sign, int left, int right) {
    if (sign.getType() == P::GREATER || sign.getType() == P::GREATER_EQUAL) std::swap(left, right);
    return operation(binary_operation(sign.getType()), sign, {left, right});
  }

  int file_;
  std::vector<Term> terms_;
};

std::optional<std::string> unit_of(P::UnitContext* unit) {
  return unit != nullptr ? std::optional(content_of(*unit->stop)) : std::nullopt;
}

}  // namespace

template <class Context>
ast::Expression AstBuilder::expression(Context* context) {
  TermList terms(file_);
  terms.add(context);
  return {terms.take(), extent_of(*context, file_)};
}

template <class Context>
ast::Definition AstBuilder::definition(DefinitionKind kind, Context& context) {
  ast::Definition result{.kind = kind, .name = word(context.name()->start)};
  if (context.expression() != nullptr) result.value = expression(context.expression());
  return result;
}

ast::Word AstBuilder::word(const Token* token) const { return {content_of(*token), location_of(*token, file_)}; }

ast::Range AstBuilder::range(P::RangeContext& context) {
  return {expression(context.lo), expression(context.hi), extent_of(context, file_)};
}

std::vector<ast::Setting> AstBuilder::settings(P::SettingsContext* context) {
  std::vector<ast::Setting> result;
  if (context == nullptr) return result;
  for (P::SettingContext* setting : context->setting()) {
    result.push_back({word(setting->start)});
    if (setting->sum() != nullptr) result.back().value = expression(setting->sum());
  }
  return result;
}

ast::Definition AstBuilder::param(P::ParamContext& context) {
  ast::Definition result{.name = word(context.name()->start), .range = range(*context.range())};
  for (P::AttributeContext* attribute : context.attribute()) {
    const bool is_unit = attribute->unit() != nullptr;
    if (is_unit ? result.unit.has_value() : result.resolution.has_value()) {
      const ast::Word name = word(attribute->start);
      diagnostics_.error(name.where, in_quotes(name.text) + " is given twice; keep one");
    }
    if (is_unit) {
      result.unit = unit_of(attribute->unit());
    } else {
      result.resolution = expression(attribute->sum());
    }
  }
  return result;
}

ast::Binding AstBuilder::binding(P::BindingContext& context) {
  ast::Binding result{word(context.start)};
  if (context.range() != nullptr) {
    result.kind = Variable::Kind::Limits;
    result.range = range(*context.range());
    return result;
  }
  result.value = expression(context.value);
  if (context.bar != nullptr) {
    result.kind = context.WITHIN() != nullptr ? Variable::Kind::Within : Variable::Kind::Deviation;
    result.bar = expression(context.bar);
  }
  return result;
}

ast::Data AstBuilder::data(P::DataContext& context) {
  const bool is_inline = context.TABLE() != nullptr;
  ast::Data result{word(context.name()->start), word((is_inline ? context.TABLE() : context.TEXT())->getSymbol()),
                   is_inline, settings(context.settings())};
  for (P::ItemContext* item : context.item()) {
    if (item->binding() != nullptr) result.bindings.push_back(binding(*item->binding()));
    if (item->expression() != nullptr) result.filters.push_back(expression(item->expression()));
    if (item->column() != nullptr) result.labels.push_back(leaf(*item->stop, file_));
  }
  return result;
}

ast::Fit AstBuilder::fit(P::FitContext& context) {
  ast::Fit result{word(context.name()->start), {}, settings(context.settings()), location_of(*context.start, file_)};
  for (P::EquationContext* equation : context.equation()) {
    result.equations.push_back({expression(equation->left)});
    if (equation->right != nullptr) result.equations.back().right = expression(equation->right);
  }
  return result;
}

void AstBuilder::add_statement(P::StatementContext& statement, ast::File& result) {
  auto& definitions = result.definitions;
  if (auto* context = statement.param()) definitions.push_back(param(*context));
  if (auto* context = statement.constant()) {
    definitions.push_back(definition(DefinitionKind::Const, *context));
    if (context->range() != nullptr) definitions.back().range = range(*context->range());
    if (context->sd != nullptr) definitions.back().sd = expression(context->sd);
    definitions.back().unit = unit_of(context->unit());
  }
  if (auto* context = statement.let()) definitions.push_back(definition(DefinitionKind::Let, *context));
  if (auto* context = statement.derive()) {
    definitions.push_back(definition(DefinitionKind::Derive, *context));
    definitions.back().unit = unit_of(context->unit());
  }
  if (auto* context = statement.function()) {
    definitions.push_back({.kind = DefinitionKind::Fn,
                           .name = word(context->name(0)->start),
                           .value = expression(context->expression())});
    for (const P::NameContext* argument : context->arguments)
      definitions.back().arguments.push_back(word(argument->start));
  }
  if (auto* context = statement.imports()) {
    for (P::ModuleContext* module : context->module())
      result.imports.push_back({word(module->start), module->TEXT() != nullptr});
  }
  if (auto* context = statement.require()) result.requirements.push_back(expression(context->expression()));
  if (auto* context = statement.data()) result.data.push_back(data(*context));
  if (auto* context = statement.fit()) result.fits.push_back(fit(*context));
}

ast::Expression AstBuilder::formula(P::FormulaContext& formula) { return expression(formula.expression()); }

ast::Definition AstBuilder::assignment(P::AssignmentContext& assignment) {
  return {.kind = DefinitionKind::Const, .name = word(assignment.start), .value = expression(assignment.sum())};
}

}  // namespace hullfit
