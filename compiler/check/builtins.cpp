#include "compiler/check/builtins.h"

namespace hullfit {
namespace {

bool is_function(Op op) { return op >= Op::Pow && op <= Op::Erfc; }

}  // namespace

std::optional<Op> builtin_function(std::string_view name) {
  const std::optional<Op> op = name == "ln" ? Op::Log : op_named(name);
  return op && is_function(*op) ? op : std::nullopt;
}

std::vector<std::string> builtin_function_names() {
  std::vector<std::string> names;
  for (Op op = Op::Pow; is_function(op); op = static_cast<Op>(static_cast<int>(op) + 1))
    names.emplace_back(name_of(op));
  names.emplace_back("ln");
  return names;
}

NodeId builtin_number(std::string_view name, Graph& graph) {
  return name == "e" ? graph.number({{0x1.5bf0a8b145769p+1, 0x1.5bf0a8b14576ap+1}, "e"}) : graph.pi();
}

}  // namespace hullfit
