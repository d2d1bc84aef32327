#include "compiler/check/check.h"

#include <fmt/format.h>

#include <utility>

#include "compiler/check/statements.h"
#include "compiler/syntax/model_text.h"
#include "compiler/syntax/parse.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using Kind = ast::Definition::Kind;

Symbol& constant_to_set(const std::string& name, Module& model) {
  const std::vector<Symbol*> found = model.find(name, false);
  if (found.size() == 1 && found.front()->is(Kind::Const)) return *found.front();
  std::vector<std::string> constants;
  for (const auto& [known, symbol] : model.symbols) {
    if (symbol.is(Kind::Const)) constants.push_back(known);
  }
  const std::string cause = found.size() == 1 ? fmt::format("it is a '{}', and only a 'const' can be set",
                                                            ast::keyword(found.front()->definition->kind))
                                              : "the model has no 'const' of that name" + did_you_mean(name, constants);
  throw InputError(fmt::format("{}: error: cannot --set {}: {}", terminal_safe(model.name), in_quotes(name), cause));
}

/// Gives each overridden constant a definition in a module of its own, where it can see no other name.
void apply_overrides(const CheckOptions& options, Module& model, Modules& modules, Diagnostics& diagnostics) {
  for (const auto& [name, text] : options.overrides) {
    // The declaration may be among the statements with mistakes.
    if (diagnostics.has_errors()) return;
    Symbol& symbol = constant_to_set(to_nfc(name), model);
    std::optional<ast::Expression> value = parse_formula("--set " + name, text, diagnostics);
    if (!value) return;
    const ast::Word word{symbol.name(), value->where};
    symbol = modules.add({.definitions = {{.kind = Kind::Const, .name = word, .value = std::move(value)}}})
                 .symbols.at(word.text);
  }
}

/// Makes the let a variable. A single number stays a number in formulas, so that it can be an integer exponent.
void define_let(Symbol& let, Module& no_names, Lowering& lowering) {
  const ast::Expression& value = *let.definition->value;
  Builder& builder = lowering.builder();
  let.node = lowering.number(value, {&no_names});
  let.state = let.node != kNoNode ? Symbol::State::Ready : Symbol::State::Failed;
  if (let.node == kNoNode) return;
  if (value.root().kind == ast::Term::Kind::Range) {
    builder.model().variables.back().name = let.name();
  } else {
    builder.add_limits(let.name(), {let.node, let.node}, value.where);
  }
}

}  // namespace

SourceFile read_model_file(const std::string& path) { return {path, read_model_text(path)}; }

Description check_model(const SourceFile& model, const CheckOptions& options) {
  Diagnostics diagnostics;
  Modules modules(options, diagnostics);
  Module& main = modules.load(model);
  apply_overrides(options, main, modules, diagnostics);

  Description description;
  Builder builder(description, diagnostics);
  Lowering lowering(modules, main, builder);
  lower_statements(lowering);
  diagnostics.throw_if_errors();
  description.sources = modules.sources();
  return description;
}

CheckedExpression check_expression(const std::string& expression, const std::vector<std::string>& lets) {
  Diagnostics diagnostics;
  const std::optional<ast::Expression> formula = parse_formula("formula", expression, diagnostics);
  ast::File syntax;
  for (const std::string& text : lets) {
    if (auto let = parse_assignment("--let", text, diagnostics)) syntax.definitions.push_back(std::move(*let));
  }
  const CheckOptions options;
  Modules modules(options, diagnostics);
  Module& main = modules.add(std::move(syntax));
  diagnostics.throw_if_errors();
  main.imports = modules.standard_library();

  CheckedExpression result;
  Builder builder(result.model, diagnostics);
  Lowering lowering(modules, main, builder);
  Module& no_names = modules.add({});
  for (const ast::Definition& let : main.syntax.definitions)
    define_let(main.symbols.at(let.name.text), no_names, lowering);
  result.root = lowering.number(*formula, lowering.top_level());
  diagnostics.throw_if_errors();
  return result;
}

std::string print_ast(const SourceFile& model) {
  Diagnostics diagnostics;
  const ast::File file = parse_file(model, diagnostics);
  diagnostics.throw_if_errors();
  return ast::to_string(file);
}

}  // namespace hullfit
