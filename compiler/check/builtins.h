#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/model/graph.h"

namespace hullfit {

struct Module;

/// The built-in function that a call in this module means, if it does not mean one that the module defines or imports.
std::optional<Op> builtin_function(const std::string& name, Module& caller);
/// Whether a model may not define a function of this name.
bool is_reserved_function(std::string_view name);
/// Those that any model can call.
std::vector<std::string> builtin_function_names();
/// Whether the function takes any number of arguments from two up.
inline bool is_variadic(Op op) { return op == Op::Min || op == Op::Max || op == Op::Hypot; }

inline bool is_builtin_number(std::string_view name) { return name == "pi" || name == "π" || name == "e"; }
NodeId builtin_number(std::string_view name, Graph& graph);

}  // namespace hullfit
