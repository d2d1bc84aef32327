#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace hullfit {

// clang-format off
enum class Op : std::uint8_t {
  // Leaves. `Node::index` points into the graph's literals, or into the list of that name in the description.
  Number, Constant, Parameter, Variable, Column,
  Bar,  // an arm of the bar of variable `index / 2`, the upper one if `index` is odd; only in the plans of costs

  Neg, Add, Sub, Mul, Div,
  PowInt,  // any base, to the integer power `Node::index`; x^0 is 1 wherever x is defined
  Pow,     // needs a positive base, or zero with a positive exponent
  Abs, Min, Max, Atan2, Hypot,
  FaddeevaRe, FaddeevaIm,  // the parts of w(x + iy) = exp(-z^2) erfc(-iz), for y >= 0

  // The rows of function_table.h. Where a row numbers its derivatives, `Node::index` is the order of the derivative.
  Sqrt, Cbrt, Exp, Expm1, Log, Log1p, Log2, Log10, Sin, Cos, Tan, Asin, Acos, Atan,
  Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Erf, Erfc, Erfcx, NormalCdf,
  Gamma, Lgamma, LambertW, BesselJ0, BesselJ1, Sinc, Exprel, Langevin,

  // Conditions, in Kleene's logic: `true or undefined` is true, `false and undefined` is false, and otherwise an
  // undefined operand leaves the result undefined.
  Less, LessEqual, Equal, And, Or, Not,
  If,  // (condition, then, else); only the chosen branch needs to be defined

  // Made by the rewriter, to keep the domain of the formula as written.
  Restricted,  // (value, domain): `value`, defined only where `domain` is defined as well
  Refined,     // (original, better, guard): `original`, which equals `better` wherever `guard` is true
  Between,     // (a, b): some number from a to b, as in a remainder term; only within the `better` of a `Refined`
};
// clang-format on

inline constexpr int kOpCount = static_cast<int>(Op::Between) + 1;

/// The name of the operation; for a built-in function, its name in the language.
std::string_view name_of(Op op);
std::optional<Op> op_named(std::string_view name);
constexpr bool is_leaf(Op op) { return op <= Op::Bar; }
constexpr bool is_elementary(Op op) { return op >= Op::Sqrt && op < Op::Less; }
constexpr bool is_faddeeva(Op op) { return op == Op::FaddeevaRe || op == Op::FaddeevaIm; }
constexpr bool is_condition(Op op) { return op >= Op::Less && op <= Op::Not; }
/// Whether the operation is written as a call, as in `min(a, b)`.
constexpr bool is_function(Op op) { return op >= Op::Pow && op < Op::Less; }

constexpr int arity(Op op) {
  if (is_leaf(op)) return 0;
  if (is_elementary(op) || op == Op::Neg || op == Op::PowInt || op == Op::Abs || op == Op::Not) return 1;
  return op == Op::If || op == Op::Refined ? 3 : 2;
}

}  // namespace hullfit
