#include "compiler/check/unknown_names.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "compiler/check/builtins.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

/// What other languages call things.
struct ForeignName {
  std::string_view name;
  std::string_view advice;
};

constexpr std::string_view kNoInfinity = "every number must be finite, so write a large one such as 1e6";
constexpr ForeignName kForeignValues[] = {{"inf", kNoInfinity}, {"infinity", kNoInfinity}};
constexpr ForeignName kForeignFunctions[] = {
    {"arcsin", "write asin"},
    {"arccos", "write acos"},
    {"arctan", "write atan"},
    {"arctan2", "write atan2"},
    {"arctg", "write atan"},
    {"arcsinh", "write asinh"},
    {"arccosh", "write acosh"},
    {"arctanh", "write atanh"},
    {"tg", "write tan"},
    {"lg", "write log10"},
    {"fabs", "write abs"},
    {"power", "write x^y"},
    {"sqr", "write x^2 for a square, or sqrt(x) for a root"},
    {"cot", "write 1/tan(x)"},
    {"coth", "write 1/tanh(x)"},
    {"sec", "write 1/cos(x)"},
    {"sech", "write 1/cosh(x)"},
    {"first", "it exists only in a data block; bind it there, as in t0 = first(time)"},
    {"sign", "write 'if x < 0 then -1 else 1'"},
};

std::string_view foreign_advice(const std::string& name, bool is_call) {
  const std::span<const ForeignName> table = is_call ? std::span<const ForeignName>(kForeignFunctions) : kForeignValues;
  const auto found = std::ranges::find(table, fold_case(name), &ForeignName::name);
  return found != table.end() ? found->advice : "";
}

std::vector<std::string> visible_names(const Scope& scope, bool functions) {
  std::vector<std::string> names;
  if (!functions && scope.function != nullptr) {
    for (const ast::Word& argument : scope.function->arguments) names.push_back(argument.text);
  }
  if (!functions && scope.bound != nullptr) {
    for (const auto& [name, leaf] : *scope.bound) names.push_back(name);
  }
  for (const auto& [name, symbol] : scope.module->symbols) {
    if (symbol.is_function() == functions) names.push_back(name);
  }
  for (Module* import : scope.module->imports) {
    for (const auto& [name, symbol] : import->symbols) {
      if (symbol.is_function() == functions && import->exported(name) != nullptr) names.push_back(name);
    }
  }
  const std::vector<std::string> builtins = functions ? builtin_function_names() : std::vector<std::string>{"pi"};
  names.insert(names.end(), builtins.begin(), builtins.end());
  return names;
}

/// For a name that belongs to a data block.
std::string data_advice(const std::string& name, const Scope& scope) {
  for (const ast::Data& data : scope.module->syntax.data) {
    const std::string block = in_quotes(data.name.text);
    for (const ast::Binding& binding : data.bindings) {
      if (binding.name.text != name) continue;
      if (scope.bound != nullptr) return fmt::format("it is bound in the data {}, which this fit does not use", block);
      return fmt::format("it is a measurement in the data {}, which only a fit can see; {}", block,
                         scope.function != nullptr
                             ? "pass it to the function as an argument"
                             : "to name a formula of it, write a function: fn f(" + name + ") = ...");
    }
  }
  for (const ast::Data& data : scope.module->syntax.data) {
    for (const ast::Binding& binding : data.bindings) {
      if (scope.bound == nullptr || !binding.value || !binding.value->is_word(name)) continue;
      return fmt::format("a fit sees only bound names, and this column is bound to {}", in_quotes(binding.name.text));
    }
  }
  return "";
}

/// For a name that an import would provide, or that an imported file keeps to itself.
std::string import_advice(const std::string& name, bool is_call, const Scope& scope, Modules& modules) {
  const auto offers = [&](Module* module) {
    const Symbol* symbol = module->exported(name);
    return symbol != nullptr && symbol->is_function() == is_call;
  };
  for (Module* import : scope.module->imports) {
    if (!import->is_standard && import->symbols.contains(name)) {
      return fmt::format(
          "{} declares it, but an import brings only each 'fn' and 'const' whose name has no leading '_'",
          in_quotes(import->name));
    }
    for (Module* indirect : import->imports) {
      if (!indirect->is_standard && offers(indirect))
        return "import " + in_quotes(indirect->name) + " in this file too";
    }
  }
  for (Module* module : modules.standard_library((is_call ? "fn " : "const ") + name)) {
    if (offers(module)) return fmt::format("add the line 'import {}'", module->name);
  }
  return "";
}

}  // namespace

std::string explain_unknown(const ast::Term& term, const Scope& scope, Modules& modules) {
  const std::string& name = term.text;
  const bool is_call = term.kind == ast::Term::Kind::Call;
  const bool is_other_kind = !scope.module->find(name, !is_call).empty();
  if (is_call && scope.data >= 0 && did_you_mean(name, visible_names(scope, true)).empty() &&
      foreign_advice(name, true).empty()) {
    return fmt::format(
        "unknown function {}; put a column's name between backquotes if it has brackets, as in `time (s)`",
        in_quotes(name));
  }
  if (is_call && (is_other_kind || scope.binds(name) || scope.argument(name) >= 0 || is_builtin_number(name))) {
    return fmt::format("{} is a number, not a function; to multiply, write {}*(...)", in_quotes(name), excerpt(name));
  }
  if (!is_call && (is_other_kind || is_reserved_function(name))) {
    return fmt::format("{} is a function; give it its arguments, as in {}(x)", in_quotes(name), excerpt(name));
  }
  const std::string message = fmt::format("unknown {} {}", is_call ? "function" : "name", in_quotes(name));
  std::string advice = is_call ? "" : data_advice(name, scope);
  if (advice.empty()) advice = foreign_advice(name, is_call);
  if (advice.empty()) advice = import_advice(name, is_call, scope, modules);
  if (!advice.empty()) return message + "; " + advice;
  const std::string suggestion = did_you_mean(name, visible_names(scope, is_call));
  if (!suggestion.empty()) return message + suggestion;
  if (is_call) return fmt::format("{}; define it, as in 'fn {}(x) = ...'", message, excerpt(name));
  if (scope.module->name.empty()) return fmt::format("{}; it has been given no value", message);
  return message + "; declare it with 'param' or 'const'" +
         (scope.bound != nullptr ? ", or bind it in the data block" : "");
}

}  // namespace hullfit
