#include "compiler/check/builtins.h"

#include "compiler/check/modules.h"
#include "runtime/interval/function_facts.h"

namespace hullfit {
namespace {

Naming naming_of(Op op) {
  return is_elementary(op) ? facts_of(op).naming : is_faddeeva(op) ? Naming::Library : Naming::Reserved;
}

std::optional<Op> function_named(std::string_view name, Naming naming) {
  const std::optional<Op> op = name == "ln" ? Op::Log : op_named(name);
  return op && is_function(*op) && naming_of(*op) == naming ? op : std::nullopt;
}

}  // namespace

bool is_reserved_function(std::string_view name) { return function_named(name, Naming::Reserved).has_value(); }

std::optional<Op> builtin_function(const std::string& name, Module& caller) {
  if (const std::optional<Op> op = function_named(name, Naming::Reserved)) return op;
  if (!caller.find(name, true).empty()) return std::nullopt;
  if (caller.is_standard && name.starts_with('_')) return function_named(name.substr(1), Naming::Library);
  return function_named(name, Naming::Yielding);
}

std::vector<std::string> builtin_function_names() {
  std::vector<std::string> names;
  for (Op op = Op::Pow; is_function(op); op = static_cast<Op>(static_cast<int>(op) + 1)) {
    if (naming_of(op) != Naming::Library) names.emplace_back(name_of(op));
  }
  names.emplace_back("ln");
  return names;
}

NodeId builtin_number(std::string_view name, Graph& graph) {
  return name == "e" ? graph.number({{0x1.5bf0a8b145769p+1, 0x1.5bf0a8b14576ap+1}, "e"}) : graph.pi();
}

}  // namespace hullfit
