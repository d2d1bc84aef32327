#include "compiler/rewrite/rules.h"

#include "compiler/rewrite/transformations.h"

namespace hullfit::rewriting {
namespace {

Pattern integer(int value) { return {Op::Number, value}; }
Pattern operator-(const Pattern& a) { return {Op::Neg, 0, {a}}; }
Pattern operator+(const Pattern& a, const Pattern& b) { return {Op::Add, 0, {a, b}}; }
Pattern operator-(const Pattern& a, const Pattern& b) { return {Op::Sub, 0, {a, b}}; }
Pattern operator*(const Pattern& a, const Pattern& b) { return {Op::Mul, 0, {a, b}}; }
Pattern operator/(const Pattern& a, const Pattern& b) { return {Op::Div, 0, {a, b}}; }
Pattern pow(const Pattern& a, const Pattern& b) { return {Op::Pow, 0, {a, b}}; }
Pattern square(const Pattern& a) { return {Op::PowInt, 2, {a}}; }
Pattern inverse(const Pattern& a) { return {Op::PowInt, -1, {a}}; }
Pattern cube(const Pattern& a) { return {Op::PowInt, 3, {a}}; }

struct Function {
  Op op;

  Pattern operator()(const Pattern& a) const { return {op, 0, {a}}; }
};

Identity always(const Pattern& from, const Pattern& to) { return {from, to}; }
Identity fragile(const Pattern& from, const Pattern& to) { return {from, to, std::nullopt, true}; }
Identity if_positive(const Pattern& guard, const Pattern& from, const Pattern& to) { return {from, to, guard}; }

/// A guard is only what the right side needs beyond the left side being defined. The left side's own domain is kept
/// by `Domain`, so `always` does not mean that both sides are defined in the same places.
std::vector<Rule> make_rules() {
  const Pattern a{Op::Variable, 0}, b{Op::Variable, 1}, c{Op::Variable, 2}, one = integer(1), two = integer(2);
  const Function abs{Op::Abs}, sqrt{Op::Sqrt}, exp{Op::Exp}, log{Op::Log}, sin{Op::Sin}, cos{Op::Cos}, tan{Op::Tan},
      sinh{Op::Sinh}, cosh{Op::Cosh}, tanh{Op::Tanh}, langevin{Op::Langevin};
  // clang-format off
  return {
      {"common-factor",     factor_out},           // u*a + u*b -> u*(a + b)
      {"horner",            nest_powers},          // a*u^2 + b*u + c -> (a*u + b)*u + c, after multiplying out
      {"complete-square",   complete_square},      // a*u^2 + 2*b*u + c -> a*(u + b/a)^2 + c - b^2/a   if a != 0
      {"quarter-squares",   quarter_squares},      // (u + v)*(u - v) -> u^2 - v^2
      {"linear-ratio",      divide_linear_forms},  // (a*u + b)/(c*u + d) -> a/c + (b - a*d/c)/(c*u + d)   if c != 0
      {"cancel-polynomial", cancel_polynomials},   // p(u)*q(u)/q(u) -> p(u)   if the leading coefficient of q != 0
      {"reciprocal-sum",    divide_through},       // u/(a + u) -> 1/(a/u + 1)   if u != 0
      {"divide-under-root", divide_under_root},    // u/sqrt(a + u^2) -> 1/sqrt(a/u^2 + 1)   if u > 0
      {"power-of-product",  distribute_power},     // (u*v)^n -> u^n*v^n
      {"exp-multiple",      relate_exponentials},  // exp(n*u) -> exp(u)^n, in a sum that has exp(u)
      {"parity",            use_parity},           // sin(-u) -> -sin(u), cos(-u) -> cos(u)
      {"harmonic-sum",      add_harmonics},        // a*sin(u) + b*cos(u) -> h*sin(u + atan2(b, a))   if h = hypot(a, b) != 0

      {"pow-times-pow",     always(pow(a, b)*pow(a, c), pow(a, b + c))},
      {"pow-over-pow",      always(pow(a, b)/pow(a, c), pow(a, b - c))},
      {"pow-times-base",    always(pow(a, b)*a, pow(a, b + one))},
      {"pow-over-base",     always(pow(a, b)/a, pow(a, b - one))},
      {"pow-product",       always(pow(a, c)*pow(b, c), pow(a*b, c))},
      {"pow-quotient",      always(pow(a, c)/pow(b, c), pow(a/b, c))},

      {"sqrt-squared",      always(square(sqrt(a)), a)},
      {"sqrt-of-square",    always(sqrt(square(a)), abs(a))},
      {"sqrt-times-base",   always(sqrt(a)*a, cube(sqrt(a)))},
      {"sqrt-over-base",    always(sqrt(a)/a, one/sqrt(a))},
      {"sqrt-product",      always(sqrt(a)*sqrt(b), sqrt(a*b))},
      {"sqrt-quotient",     always(sqrt(a)/sqrt(b), sqrt(a/b))},
      {"abs-squared",       always(square(abs(a)), square(a))},
      {"abs-of-positive",   if_positive(a, abs(a), a)},

      {"exp-product",       always(exp(a)*exp(b), exp(a + b))},
      {"exp-quotient",      always(exp(a)/exp(b), exp(a - b))},
      {"exp-of-log",        always(exp(log(a)), a)},
      {"log-of-exp",        always(log(exp(a)), a)},
      {"log-of-square",     if_positive(a, log(square(a)), two*log(a))},
      {"log-sum",           fragile(log(a) + log(b), log(a*b))},
      {"log-difference",    fragile(log(a) - log(b), log(a/b))},

      {"sin-times-cos",     always(sin(a)*cos(a), sin(two*a)/two)},
      {"sin-over-cos",      always(sin(a)/cos(a), tan(a))},
      {"tan-times-cos",     always(tan(a)*cos(a), sin(a))},
      {"pythagoras",        always(square(sin(a)) + square(cos(a)), one)},
      {"cos-double",        always(square(cos(a)) - square(sin(a)), cos(two*a))},
      {"cos-squared",       fragile(square(cos(a)), one - square(sin(a)))},
      {"sin-of-sum",        always(sin(a)*cos(b) + cos(a)*sin(b), sin(a + b))},
      {"sin-of-difference", always(sin(a)*cos(b) - cos(a)*sin(b), sin(a - b))},
      {"cos-of-sum",        always(cos(a)*cos(b) - sin(a)*sin(b), cos(a + b))},
      {"cos-of-difference", always(cos(a)*cos(b) + sin(a)*sin(b), cos(a - b))},

      {"cosh-from-exp",     always(exp(a) + exp(-a), two*cosh(a))},
      {"sinh-from-exp",     always(exp(a) - exp(-a), two*sinh(a))},
      {"cosh-plus-sinh",    always(cosh(a) + sinh(a), exp(a))},
      {"cosh-minus-sinh",   always(cosh(a) - sinh(a), exp(-a))},
      {"sinh-times-cosh",   always(sinh(a)*cosh(a), sinh(two*a)/two)},
      {"sinh-over-cosh",    always(sinh(a)/cosh(a), tanh(a))},
      {"langevin",          always(inverse(tanh(a)) - inverse(a), langevin(a))},
      {"hyperbola",         always(square(cosh(a)) - square(sinh(a)), one)},
  };
  // clang-format on
}

}  // namespace

void Rule::apply(Algebra& algebra, TermId term, Steps& steps) const {
  try {
    if (const auto* identity = std::get_if<Identity>(&action)) {
      apply_identity(*identity, algebra, term, steps);
    } else {
      std::get<Transformation>(action)(algebra, term, steps);
    }
  } catch (const Abandoned&) {
    return;  // The steps found so far are valid.
  }
}

const std::vector<Rule>& rules() {
  static const std::vector<Rule> table = make_rules();
  return table;
}

const Rule& equation_rule() {
  static const Rule rule{"scale-equation", scale_equation};  // a/u + b = 0 -> a + b*u = 0   if u != 0
  return rule;
}

}  // namespace hullfit::rewriting
