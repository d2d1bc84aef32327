#pragma once

#include <tuple>

#include "runtime/interval/chord.h"
#include "runtime/interval/function_facts.h"
#include "runtime/interval/special_functions.h"

// Everything that the product knows of each function of one argument. CONTRIBUTING.md tells how to add one.

namespace hullfit::rules {

template <class Value, class Curvature, class Derivative>
struct Function {
  FunctionFacts facts;
  /// `FromSleef`, or gives an `Estimate` from x, and from the order too if the derivatives are `Numbered`.
  Value value;
  /// Gives the `Bend` on a `Stretch`.
  Curvature bend;
  /// `Numbered`, or gives the formula of f'(x) from those of x and y = f(x).
  Derivative derivative;
};
template <class... Parts>
Function(FunctionFacts, Parts...) -> Function<Parts...>;

struct FromSleef {};
/// The derivative is the same operation with the next order. For those that no formula gives well, as at 0/0.
struct Numbered {};

/// An interval within the domain, and what is known of the function on it.
template <class V>
struct Stretch {
  V lo, hi;
  V f_lo, f_hi;
  EnclosureOf<V> f;
  int order;

  /// The least and the greatest |x|, and likewise |f|.
  V near() const { return absolute(EnclosureOf<V>{lo, hi}).lo; }
  V far() const { return absolute(EnclosureOf<V>{lo, hi}).hi; }
  V low() const { return absolute(f).lo; }
  V high() const { return absolute(f).hi; }
  /// 1 - x^2 at the far end, and 1 + x^2 at the near one.
  V to_one() const { return (1 - far()) * (1 + far()); }
  V from_one() const { return 1 + near() * near(); }

  // From a bound on |f''|.
  Bend<V> convex(const V& size) const { return {size, V(0.0)}; }
  Bend<V> concave(const V& size) const { return {V(0.0), size}; }
  Bend<V> convex_on_the_right(const V& size) const { return odd_bend(lo, hi, size); }
  Bend<V> concave_on_the_right(const V& size) const { return flipped(odd_bend(lo, hi, size)); }
  /// For `size(x, f)`, which is |f''| and is convex.
  V mean(const auto& size) const { return mean_bend<V>(size(lo, f_lo), size(hi, f_hi)); }
  /// For a function with f'' = sign * f.
  Bend<V> like_itself(double sign) const {
    const Bend<V> bend{greater(f.hi, V(0.0)), greater(-f.lo, V(0.0))};
    return sign > 0 ? bend : flipped(bend);
  }
};

/// The bend of a function whose derivatives of each order are at most `size(near, order)` for all |x| >= near.
template <class Size>
struct Envelope {
  Size size;
  double concave_within = 0;  ///< Of zero, for the function itself.

  template <class V>
  Bend<V> operator()(const Stretch<V>& on) const {
    const V bound = size(on.near(), on.order + 2);
    return {select(on.far() < (on.order == 0 ? concave_within : 0), V(0.0), bound), bound};
  }
};
template <class Size, class... Rest>
Envelope(Size, Rest...) -> Envelope<Size>;

/// A derivative of J0 is a mean of +-J[k] up to its order, and J[k]^2 <= 2/(pi sqrt(x^2 - k^2)) (Watson, 13.74).
template <class V>
V bessel_envelope(const V& x, int order) {
  return lesser(0.7979 / sqrt(sqrt(x - order) * sqrt(x + order)), V(order == 0 ? 1 : order == 1 ? 0.582 : 0.5));
}

template <class V>
V erf_bend(const V& near, const V& far) {
  return lesser(2.257 * far * (sleef<Op::Exp>(-(near * near)) + kTiny), V(0.97));
}

/// The formula cancels for large x, where the bound from the integral of t^2 exp(-t^2 - 2xt) takes over.
template <class V>
V erfcx_bend(const V& x, const V& y) {
  const V formula = (2 + 4 * x * x) * y * (1 + 1e-12) - 4 * std::numbers::inv_sqrtpi * x;
  return select(x > 10, 1.1284 / x / x / x, formula);
}

/// The second derivative of an even derivative of log|gamma| is convex, and that of an odd one rises.
template <class V>
Bend<V> log_gamma_bend(const Stretch<V>& on) {
  const Estimate<V> left = polygamma(on.lo, on.order + 1);
  const Estimate<V> right = polygamma(on.hi, on.order + 1);
  if (on.order % 2 == 0) return on.convex(mean_bend(left.value, right.value));
  return {greater(above(right), V(0.0)), greater(-below(left), V(0.0))};
}

template <class V>
Bend<V> gamma_bend(const Stretch<V>& on) {
  const V size = on.mean([](const V& x, const V& y) {
    const V slope = polygamma(x, 0).value;
    return (abs(y) + 1e-290) * (slope * slope + polygamma(x, 1).value);
  });
  return {select(on.f.hi > 0, size, V(0.0)), select(on.f.lo < 0, size, V(0.0))};
}

inline constexpr Interval kNonNegative{0, kInfinity};
inline constexpr Interval kFromOne{1, kInfinity};
inline constexpr Interval kUnit{-1, 1};
inline constexpr Interval kHalfTurn{-kPiUp / 2, kPiUp / 2};
inline constexpr bool kOpen = true;

/// The bend of log(shift + x), times a factor.
constexpr auto like_log(double factor, double shift = 0) {
  return [=](auto on) {
    return on.concave(factor * on.mean([=](auto x, auto) { return 1 / (shift + x) / (shift + x); }));
  };
}

using enum FunctionShape;
using enum Parity;
using enum Naming;

// In the order of `Op`. A derivative is written with the operations of `Formula`, in derivative.cpp.
// clang-format off
inline constexpr std::tuple kFunctions{
  Function{{Op::Sqrt, "sqrt", Rising, {kNonNegative}, kNonNegative, {0, 0}, Neither, Reserved},
    [](auto x) { return Estimate<decltype(x)>{sqrt(x)}; },
    [](auto on) { return on.concave(on.mean([](auto x, auto y) { return 0.25 / x / y; })); },
    [](auto, auto y) { return 0.5 / y; }},
  Function{{Op::Cbrt, "cbrt", Rising, {}, Interval::entire(), {0, 0}, Odd, Reserved}, FromSleef{},
    [](auto on) { return on.concave_on_the_right(2.0 / 9 * on.high() / on.near() / on.near()); },
    [](auto, auto y) { return 1 / (3 * square(y)); }},
  Function{{Op::Exp, "exp", Rising, {}, kNonNegative, {0, 1}, Neither, Reserved}, FromSleef{},
    [](auto on) { return on.convex(mean_bend(on.f_lo, on.f_hi)); },
    [](auto, auto y) { return y; }},
  Function{{Op::Expm1, "expm1", Rising, {}, {-1, kInfinity}, {0, 0}, Neither, Reserved}, FromSleef{},
    [](auto on) { return on.convex(mean_bend(on.f_lo + 1, on.f_hi + 1) + 1e-14); },
    [](auto x, auto) { return call(Op::Exp, x); }},
  Function{{Op::Log, "log", Rising, {kNonNegative, kOpen}, Interval::entire(), {1, 0}, Neither, Reserved},
    FromSleef{}, like_log(1),
    [](auto x, auto) { return 1 / x; }},
  Function{{Op::Log1p, "log1p", Rising, {{-1, kInfinity}, kOpen}, Interval::entire(), {0, 0}, Neither, Reserved},
    [](auto x) { return logarithmic<Op::Log1p>(x, 0); }, like_log(1, 1),
    [](auto x, auto) { return 1 / (1 + x); }},
  Function{{Op::Log2, "log2", Rising, {kNonNegative, kOpen}, Interval::entire(), {1, 0}, Neither, Reserved},
    FromSleef{}, like_log(1.4427),
    [](auto x, auto) { return 1 / (x * call(Op::Log, x.number(2))); }},
  Function{{Op::Log10, "log10", Rising, {kNonNegative, kOpen}, Interval::entire(), {1, 0}, Neither, Reserved},
    FromSleef{}, like_log(0.4343),
    [](auto x, auto) { return 1 / (x * call(Op::Log, x.number(10))); }},

  Function{{Op::Sin, "sin", Wave, {}, kUnit, {}, Odd, Reserved},
    [](auto x) { return Estimate<decltype(x)>{sleef<Op::Sin>(x), reduction_error(x)}; },
    [](auto on) { return on.like_itself(-1); },
    [](auto x, auto) { return call(Op::Cos, x); }},
  Function{{Op::Cos, "cos", Wave, {}, kUnit, {}, Even, Reserved},
    [](auto x) { return Estimate<decltype(x)>{sleef<Op::Cos>(x), reduction_error(x)}; },
    [](auto on) { return on.like_itself(-1); },
    [](auto x, auto) { return -call(Op::Sin, x); }},
  Function{{Op::Tan, "tan", Tangent, {}, Interval::entire(), {}, Odd, Reserved},
    [](auto x) { const auto y = sleef<Op::Tan>(x); return estimate_of(y, reduction_error(x) * (1 + y * y)); },
    [](auto on) { return odd_bend(on.f.lo, on.f.hi, 2 * on.high() * (1 + on.high() * on.high())); },
    [](auto, auto y) { return 1 + square(y); }},
  Function{{Op::Asin, "asin", Rising, {kUnit}, kHalfTurn, {0, 0}, Odd, Reserved}, FromSleef{},
    [](auto on) { return on.convex_on_the_right(on.far() / on.to_one() / sqrt(on.to_one())); },
    [](auto x, auto) { return 1 / call(Op::Sqrt, 1 - square(x)); }},
  Function{{Op::Acos, "acos", Falling, {kUnit}, {0, kPiUp}, {1, 0}, Neither, Reserved}, FromSleef{},
    [](auto on) { return on.concave_on_the_right(on.far() / on.to_one() / sqrt(on.to_one())); },
    [](auto x, auto) { return -(1 / call(Op::Sqrt, 1 - square(x))); }},
  Function{{Op::Atan, "atan", Rising, {}, kHalfTurn, {0, 0}, Odd, Reserved}, FromSleef{},
    [](auto on) { return on.concave_on_the_right(capped(2 * on.far() / on.from_one() / on.from_one(), 0.65)); },
    [](auto x, auto) { return 1 / (1 + square(x)); }},

  Function{{Op::Sinh, "sinh", Rising, {}, Interval::entire(), {0, 0}, Odd, Reserved}, FromSleef{},
    [](auto on) { return on.like_itself(1); },
    [](auto x, auto) { return call(Op::Cosh, x); }},
  Function{{Op::Cosh, "cosh", Valley, {}, kFromOne, {0, 1}, Even, Reserved}, FromSleef{},
    [](auto on) { return on.like_itself(1); },
    [](auto x, auto) { return call(Op::Sinh, x); }},
  Function{{Op::Tanh, "tanh", Rising, {}, kUnit, {0, 0}, Odd, Reserved}, FromSleef{},
    [](auto on) { return on.concave_on_the_right(capped(2 * on.high() * (1 - on.low() * on.low()) + 1e-14, 0.77)); },
    [](auto, auto y) { return 1 - square(y); }},
  Function{{Op::Asinh, "asinh", Rising, {}, Interval::entire(), {0, 0}, Odd, Reserved},
    [](auto x) { return logarithmic<Op::Asinh>(x, std::numbers::ln2); },
    [](auto on) { return on.concave_on_the_right(capped(on.far(), 1) / on.from_one()); },
    [](auto x, auto) { return 1 / call(Op::Hypot, x.number(1), x); }},
  Function{{Op::Acosh, "acosh", Rising, {kFromOne}, kNonNegative, {1, 0}, Neither, Reserved},
    [](auto x) { return logarithmic<Op::Acosh>(x, std::numbers::ln2); },
    [](auto on) { return on.concave(on.lo / (on.lo + 1) / (on.lo - 1) / (sqrt(on.lo - 1) * sqrt(on.lo + 1))); },
    [](auto x, auto) { return 1 / call(Op::Sqrt, square(x) - 1); }},
  Function{{Op::Atanh, "atanh", Rising, {kUnit, kOpen}, Interval::entire(), {0, 0}, Odd, Reserved}, FromSleef{},
    [](auto on) { return on.convex_on_the_right(2 * on.far() / on.to_one() / on.to_one()); },
    [](auto x, auto) { return 1 / (1 - square(x)); }},

  Function{{Op::Erf, "erf", Rising, {}, kUnit, {0, 0}, Odd, Reserved}, FromSleef{},
    [](auto on) { return on.concave_on_the_right(erf_bend(on.near(), on.far())); },
    [](auto x, auto) { return 2 / call(Op::Sqrt, x.pi()) * call(Op::Exp, -square(x)); }},
  Function{{Op::Erfc, "erfc", Falling, {}, {0, 2}, {0, 1}, Neither, Reserved}, FromSleef{},
    [](auto on) { return on.convex_on_the_right(erf_bend(on.near(), on.far())); },
    [](auto x, auto) { return -(2 / call(Op::Sqrt, x.pi()) * call(Op::Exp, -square(x))); }},
  Function{{Op::Erfcx, "erfcx", Falling, {}, kNonNegative, {0, 1}},
    [](auto x) { return erfcx(x); },
    [](auto on) { return on.convex(on.mean([](auto x, auto y) { return erfcx_bend(x, y); })); },
    [](auto x, auto y) { return 2 * x * y - 2 / call(Op::Sqrt, x.pi()); }},
  Function{{Op::NormalCdf, "normal_cdf", Rising, {}, {0, 1}, {0, 0.5}},
    [](auto x) { return normal_cdf(x); },
    [](auto on) { return on.concave_on_the_right(0.25 * erf_bend(0.7071 * on.near(), 0.7072 * on.far())); },
    [](auto x, auto) { return 1 / call(Op::Sqrt, 2 * x.pi()) * call(Op::Exp, -0.5 * square(x)); }},

  Function{{Op::Gamma, "gamma", Gamma},
    [](auto x) { return gamma(x); },
    [](auto on) { return gamma_bend(on); },
    [](auto x, auto y) { return y * next_order(call(Op::Lgamma, x)); }},
  Function{{Op::Lgamma, "lgamma", Gamma},
    [](auto x, int order) { return log_gamma(x, order); },
    [](auto on) { return log_gamma_bend(on); }, Numbered{}},
  // The domain starts at -1/e, just after this double.
  Function{{Op::LambertW, "lambertw", Rising, {{-0x1.78b56362cef38p-2, kInfinity}, kOpen}, {-1, kInfinity}, {0, 0}},
    [](auto x) { return lambert_w(x); },
    [](auto on) {
      return on.concave(on.mean([](auto, auto y) { return sleef<Op::Exp>(-2 * y) * (2 + y) / whole_power(1 + y, 3); }));
    },
    [](auto, auto y) { return call(Op::Exp, -y) / (1 + y); }},
  Function{{Op::BesselJ0, "besselj0", Ripple, {}, {-0.40276, 1}, {}, Even},
    [](auto x, int order) { return bessel_j0(x, order); },
    Envelope{[](auto x, int order) { return bessel_envelope(x, order); }, 1.84}, Numbered{}},
  Function{{Op::BesselJ1, "besselj1", Ripple, {}, {-0.58187, 0.58187}, {}, Odd},
    [](auto x, int order) { auto y = bessel_j0(x, order + 1); y.value = -y.value; return y; },
    Envelope{[](auto x, int order) { return bessel_envelope(x, order + 1); }}, Numbered{}},

  // sinc and exprel are the means of cos(xt) and exp(xt) for t in [0, 1], so each derivative adds a factor t.
  Function{{Op::Sinc, "sinc", Ripple, {}, {-0.21724, 1}, {}, Even, Library},
    [](auto x, int order) { return sinc(x, order); },
    Envelope{[](auto x, int order) { return capped((1 + capped(2 * order / x, 1)) / x, 1.0 / (order + 1)); }, 2.08},
    Numbered{}},
  Function{{Op::Exprel, "exprel", Rising, {}, kNonNegative, {}, Neither, Library},
    [](auto x, int order) { return exprel(x, order); },
    [](auto on) { return on.convex(on.mean([&](auto x, auto) { return exprel(x, on.order + 2).value; })); },
    Numbered{}},
  // Its poles are at the multiples of i pi; far out it is 1 - 1/x.
  Function{{Op::Langevin, "langevin", Rising, {}, kUnit, {0, 0}, Odd, Library},
    [](auto x, int order) { return langevin(x, order); },
    Envelope{[](auto x, int order) {
      using V = decltype(x);
      return kFactorials[order][0] * lesser(whole_power(1 / x, order + 1), 3.3 * whole_power(V(1 / kPiUp), order + 1));
    }}, Numbered{}},
};
// clang-format on

constexpr std::size_t row_number(Op op) { return static_cast<std::size_t>(op) - static_cast<std::size_t>(Op::Sqrt); }

static_assert(std::tuple_size_v<decltype(kFunctions)> == row_number(Op::Less), "each function needs a row");
static_assert(std::apply(
                  [](const auto&... rows) {
                    std::size_t number = 0;
                    return ((row_number(rows.facts.op) == number++) && ...);
                  },
                  kFunctions),
              "the rows are in the order of Op");

template <Op op>
inline constexpr const auto& kRow = std::get<row_number(op)>(kFunctions);

template <Op op>
inline constexpr bool kNumbersDerivatives = std::is_same_v<decltype(kRow<op>.derivative), Numbered>;

template <Op op>
inline constexpr bool kHasEnvelope = requires { kRow<op>.bend.size; };

}  // namespace hullfit::rules
