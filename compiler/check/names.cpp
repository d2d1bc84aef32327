#include "compiler/check/names.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "compiler/check/builtins.h"
#include "compiler/check/types.h"
#include "compiler/check/unknown_names.h"

namespace hullfit {
namespace {

using ast::Term;

std::string count_of_arguments(std::size_t count) { return fmt::format("{} argument{}", count, count == 1 ? "" : "s"); }

std::string signature(const ast::Definition& function) {
  std::string text;
  for (const ast::Word& argument : function.arguments) text += (text.empty() ? "" : ", ") + argument.text;
  return function.name.text + "(" + text + ")";
}

}  // namespace

int Scope::argument(const std::string& name) const {
  if (function == nullptr) return -1;
  const auto found = std::ranges::find(function->arguments, name, &ast::Word::text);
  return found != function->arguments.end() ? static_cast<int>(found - function->arguments.begin()) : -1;
}

bool Scope::means_first_row(const Term& call) const {
  return data >= 0 && call.text == "first" && module->find(call.text, true).empty();
}

bool NameChecker::check(const ast::Expression& formula, const Scope& scope, Expect expect,
                        std::vector<Reference>& references) {
  bool sound = check_types(formula, expect, scope.data >= 0, diagnostics_);
  for (const Term& term : formula.terms) sound = check_term(term, scope, references) && sound;
  return sound;
}

bool NameChecker::check_term(const Term& term, const Scope& scope, std::vector<Reference>& references) {
  if (term.kind == Term::Kind::Name) return check_name(term, scope, references);
  if (term.kind == Term::Kind::Call) return check_call(term, scope, references);
  if (term.may_be_column() && scope.data < 0) {
    return refuse(term,
                  "a column can be named only inside a data block; bind it there, as in x = $1, and use that name");
  }
  return true;
}

bool NameChecker::check_name(const Term& name, const Scope& scope, std::vector<Reference>& references) {
  if (scope.argument(name.text) >= 0 || scope.binds(name.text)) return true;
  const std::vector<Symbol*> found = scope.module->find(name.text, false);
  if (scope.data >= 0 && found.size() != 1) return true;  // It can still be a column.
  if (!found.empty()) return refer(name, found, references);
  return is_builtin_number(name.text) || report_unknown(name, scope);
}

bool NameChecker::check_call(const Term& call, const Scope& scope, std::vector<Reference>& references) {
  const std::size_t given = call.operands.size();
  if (const std::optional<Op> op = builtin_function(call.text, *scope.module)) {
    const std::size_t needed = arity(*op);
    if (given == needed || (is_variadic(*op) && given > needed)) return true;
    const char* advice = *op == Op::Log && given == 2    ? "; for base b, write log(x)/log(b)"
                         : *op == Op::Atan && given == 2 ? "; the angle of a point is atan2(y, x)"
                                                         : "";
    return refuse(call, fmt::format("'{}' takes {}{}, not {}{}", call.text, is_variadic(*op) ? "at least " : "",
                                    count_of_arguments(needed), given, advice));
  }
  if (scope.means_first_row(call)) return given == 1 || refuse(call, "'first' takes one column, as in first(time)");
  const std::vector<Symbol*> found = scope.module->find(call.text, true);
  if (found.empty()) return report_unknown(call, scope);
  if (!refer(call, found, references)) return false;
  const ast::Definition& function = *found.front()->definition;
  return given == function.arguments.size() ||
         refuse(call, fmt::format("{} takes {}, not {}: {}", in_quotes(call.text),
                                  count_of_arguments(function.arguments.size()), given, signature(function)));
}

bool NameChecker::refer(const Term& term, const std::vector<Symbol*>& found, std::vector<Reference>& references) {
  if (found.size() > 1) {
    return refuse(term,
                  fmt::format("{} is defined in both {} and {}; rename one, or define your own", in_quotes(term.text),
                              in_quotes(found[0]->home->name), in_quotes(found[1]->home->name)));
  }
  references.push_back({found.front(), term.where});
  return true;
}

bool NameChecker::report_unknown(const Term& term, const Scope& scope) {
  // The statement that declares it may be one that has already been reported.
  if (scope.module->lacks_an_import || scope.module->syntax.unparsed_words.contains(term.text)) return false;
  return refuse(term, explain_unknown(term, scope, modules_));
}

bool NameChecker::refuse(const Term& term, std::string message) {
  diagnostics_.error(term.where, std::move(message));
  return false;
}

}  // namespace hullfit
