#include "runtime/interval/op.h"

#include <array>

#include "runtime/interval/function_table.h"

namespace hullfit {
namespace {

constexpr auto kFacts = std::apply([](const auto&... rows) { return std::array{rows.facts...}; }, rules::kFunctions);

constexpr std::array kNamesBeforeFunctions = {
    "number", "constant", "parameter", "variable", "column", "bar", "neg",   "add",   "sub",         "mul",
    "div",    "powint",   "pow",       "abs",      "min",    "max", "atan2", "hypot", "faddeeva_re", "faddeeva_im"};
constexpr std::array kNamesAfterFunctions = {"less", "less_equal", "equal",      "and",     "or",
                                             "not",  "if",         "restricted", "refined", "between"};
static_assert(kNamesBeforeFunctions.size() == static_cast<int>(Op::Sqrt));
static_assert(kNamesAfterFunctions.size() == kOpCount - static_cast<int>(Op::Less));

}  // namespace

const FunctionFacts& facts_of(Op op) { return kFacts[rules::row_number(op)]; }

std::string_view name_of(Op op) {
  if (is_elementary(op)) return facts_of(op).name;
  const int number = static_cast<int>(op);
  return op < Op::Sqrt ? kNamesBeforeFunctions[number] : kNamesAfterFunctions[number - static_cast<int>(Op::Less)];
}

std::optional<Op> op_named(std::string_view name) {
  for (int op = 0; op < kOpCount; ++op) {
    if (name_of(static_cast<Op>(op)) == name) return static_cast<Op>(op);
  }
  return std::nullopt;
}

}  // namespace hullfit
