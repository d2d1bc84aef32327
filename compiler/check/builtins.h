#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/model/graph.h"

namespace hullfit {

std::optional<Op> builtin_function(std::string_view name);
std::vector<std::string> builtin_function_names();
/// Whether the function takes any number of arguments from two up.
inline bool is_variadic(Op op) { return op == Op::Min || op == Op::Max || op == Op::Hypot; }

inline bool is_builtin_number(std::string_view name) { return name == "pi" || name == "π" || name == "e"; }
NodeId builtin_number(std::string_view name, Graph& graph);

}  // namespace hullfit
