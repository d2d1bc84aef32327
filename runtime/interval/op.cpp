#include "runtime/interval/op.h"

#include <array>

namespace hullfit {
namespace {

constexpr std::array<std::string_view, kOpCount> kNames = {
    "number", "constant",   "parameter", "variable", "column", "bar",   "neg",   "add",        "sub",    "mul",
    "div",    "powint",     "pow",       "abs",      "min",    "max",   "atan2", "hypot",      "sqrt",   "cbrt",
    "exp",    "expm1",      "log",       "log1p",    "log2",   "log10", "sin",   "cos",        "tan",    "asin",
    "acos",   "atan",       "sinh",      "cosh",     "tanh",   "asinh", "acosh", "atanh",      "erf",    "erfc",
    "less",   "less_equal", "equal",     "and",      "or",     "not",   "if",    "restricted", "refined"};
static_assert(kNames.back() == "refined");

}  // namespace

std::string_view name_of(Op op) { return kNames[static_cast<int>(op)]; }

std::optional<Op> op_named(std::string_view name) {
  for (int op = 0; op < kOpCount; ++op) {
    if (kNames[op] == name) return static_cast<Op>(op);
  }
  return std::nullopt;
}

}  // namespace hullfit
