#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/interval/interval.h"
#include "runtime/interval/op.h"

namespace hullfit {

/// How a function's range over an interval is found.
enum class FunctionShape : std::uint8_t {
  Rising,
  Falling,
  Valley,   ///< Rises with |x|.
  Wave,     ///< sin or cos.
  Tangent,  ///< Rises between poles at the odd multiples of pi/2.
  Gamma,    ///< Has poles at 0, -1, -2... and is log-convex, or a derivative of that logarithm, between them.
  Ripple,   ///< Any other smooth function with an `Envelope`.
};

enum class Parity : std::uint8_t { Neither, Odd, Even };

/// Who has the function's name.
enum class Naming : std::uint8_t {
  Yielding,  ///< Models can call it, unless they define a function of that name. So a new one breaks no model.
  Reserved,  ///< Models can call it, and cannot define it.
  Library,   ///< Only the standard modules can call it, with an underscore before the name.
};

struct FunctionDomain {
  Interval ends = Interval::entire();
  bool is_open = false;
};

/// What a row of function_table.h says of its function, apart from code.
struct FunctionFacts {
  struct Point {
    double x = kUndefined;
    double y = kUndefined;
  };

  Op op;
  std::string_view name;
  FunctionShape shape;
  FunctionDomain domain;  ///< Poles aside.
  Interval image = Interval::entire();
  Point anchor;  ///< One that a monotonic function passes through exactly, so that zeros and signs survive rounding.
  Parity parity = Parity::Neither;
  Naming naming = Naming::Yielding;

  bool has_poles() const { return shape == FunctionShape::Tangent || shape == FunctionShape::Gamma; }
  bool is_defined_everywhere() const { return !has_poles() && domain.ends == Interval::entire(); }
};

/// For an operation that `is_elementary`.
const FunctionFacts& facts_of(Op op);

}  // namespace hullfit
