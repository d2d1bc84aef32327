#include "runtime/reference/special_value.h"

#include <acb_hypgeom.h>
#include <arb_hypgeom.h>
#include <arb_poly.h>

#include <algorithm>
#include <map>

namespace hullfit::reference {
namespace {

/// Owns one of Arb's objects, and passes for it.
template <class T, void (*init)(T*), void (*clear)(T*)>
class Owned {
 public:
  Owned() { init(&value_); }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { clear(&value_); }

  operator T*() { return &value_; }
  T* operator->() { return &value_; }

 private:
  T value_;
};

using Ball = Owned<arb_struct, arb_init, arb_clear>;
using ComplexBall = Owned<acb_struct, acb_init, acb_clear>;
using Series = Owned<arb_poly_struct, arb_poly_init, arb_poly_clear>;

struct Call {
  arb_srcptr x;
  arb_srcptr y;
  int order;
  slong bits;
};

void faddeeva(acb_t w, const Call& call) {
  ComplexBall u;  // -iz
  acb_set_arb_arb(u, call.y, call.x);
  acb_conj(u, u);
  acb_hypgeom_erfc(w, u, call.bits);
  acb_sqr(u, u, call.bits);
  acb_exp(u, u, call.bits);
  acb_mul(w, w, u, call.bits);
}

template <void (*part)(arb_t, const acb_t)>
void faddeeva_part(arb_t f, const Call& call) {
  ComplexBall w;
  faddeeva(w, call);
  part(f, w);
}

void erfcx(arb_t f, const Call& call) {
  Ball zero;
  faddeeva_part<acb_get_real>(f, {zero, call.x, 0, call.bits});
}

void normal_cdf(arb_t f, const Call& call) {
  arb_rsqrt_ui(f, 2, call.bits);
  arb_mul(f, f, call.x, call.bits);
  arb_neg(f, f);
  arb_hypgeom_erfc(f, f, call.bits);
  arb_mul_2exp_si(f, f, -1);
}

void derivative_from(arb_t f, arb_poly_t series, int order, slong bits) {
  for (int n = 0; n < order; ++n) arb_poly_derivative(series, series, bits);
  arb_poly_get_coeff_arb(f, series, 0);
}

template <void (*function)(arb_poly_t, const arb_poly_t, slong, slong)>
void by_series(arb_t f, const Call& call) {
  Series series;
  arb_poly_set_coeff_arb(series, 0, call.x);
  arb_poly_set_coeff_si(series, 1, 1);
  function(series, series, call.order + 1, call.bits);
  derivative_from(f, series, call.order, call.bits);
}

void log_gamma(arb_t f, const Call& call) {
  if (call.order > 0) return by_series<arb_poly_digamma_series>(f, {call.x, call.y, call.order - 1, call.bits});
  arb_gamma(f, call.x, call.bits);
  arb_abs(f, f);
  arb_log(f, f, call.bits);
}

/// 2 J[n]' = J[n - 1] - J[n + 1].
void bessel(arb_t f, int n, const Call& call) {
  Ball other;
  if (call.order == 0) {
    arb_set_si(other, n);
    return arb_hypgeom_bessel_j(f, other, call.x, call.bits);
  }
  const Call lower{call.x, call.y, call.order - 1, call.bits};
  bessel(f, n - 1, lower);
  bessel(other, n + 1, lower);
  arb_sub(f, f, other, call.bits);
  arb_mul_2exp_si(f, f, -1);
}

/// The n-th derivative is 1F1(n + 1; n + 2; x)/(n + 1).
void exprel(arb_t f, const Call& call) {
  Ball a;
  Ball b;
  arb_set_si(a, call.order + 1);
  arb_set_si(b, call.order + 2);
  arb_hypgeom_1f1(f, a, b, call.x, 0, call.bits);
  arb_div(f, f, a, call.bits);
}

/// L(x) = E'(x)/E(x) - 1 for E(x) = exprel(2x).
void langevin(arb_t f, const Call& call) {
  Ball twice;
  Series series;
  Series slope;
  arb_mul_2exp_si(twice, call.x, 1);
  for (int n = 0; n <= call.order + 1; ++n) {
    exprel(f, {twice, call.y, n, call.bits});
    arb_mul_2exp_si(f, f, n);
    arb_poly_set_coeff_arb(series, n, f);
  }
  arb_poly_borel_transform(series, series, call.bits);
  arb_poly_derivative(slope, series, call.bits);
  arb_poly_div_series(series, slope, series, call.order + 1, call.bits);
  arb_poly_add_si(series, series, -1, call.bits);
  derivative_from(f, series, call.order, call.bits);
}

/// How the values at points extend to brackets, on which Arb's own balls can be very wide.
enum class Spread : std::uint8_t {
  Monotonic,
  Gentle,  ///< No slope exceeds 2.
  AsBall,
};

struct Oracle {
  void (*value)(arb_t, const Call&);
  Spread spread;
};

const Oracle& oracle_of(Op op) {
  static const std::map<Op, Oracle> oracles{
      {Op::FaddeevaRe, {faddeeva_part<acb_get_real>, Spread::Gentle}},
      {Op::FaddeevaIm, {faddeeva_part<acb_get_imag>, Spread::Gentle}},
      {Op::Erfcx, {erfcx, Spread::Monotonic}},
      {Op::NormalCdf, {normal_cdf, Spread::Monotonic}},
      {Op::Gamma, {[](arb_t f, const Call& call) { arb_gamma(f, call.x, call.bits); }, Spread::AsBall}},
      {Op::Lgamma, {log_gamma, Spread::AsBall}},
      {Op::LambertW, {[](arb_t f, const Call& call) { arb_lambertw(f, call.x, 0, call.bits); }, Spread::Monotonic}},
      {Op::BesselJ0, {[](arb_t f, const Call& call) { bessel(f, 0, call); }, Spread::Gentle}},
      {Op::BesselJ1, {[](arb_t f, const Call& call) { bessel(f, 1, call); }, Spread::Gentle}},
      {Op::Sinc, {by_series<arb_poly_sinc_series>, Spread::Gentle}},
      {Op::Exprel, {exprel, Spread::Monotonic}},
      {Op::Langevin, {langevin, Spread::Gentle}}};
  return oracles.at(op);
}

/// Raises the precision until the value is known far beyond a double, or to lie below all of them.
Bracket on_ball(Op op, int order, const BigFloat& lo, const BigFloat& hi, const BigFloat& second) {
  constexpr slong kWantedBits = 120;
  constexpr slong kMostBits = 8192;
  Ball x;
  Ball y;
  Ball f;
  arb_set_interval_mpfr(x, lo.get(), hi.get(), kMostBits);
  arb_set_interval_mpfr(y, second.get(), second.get(), kMostBits);
  for (slong bits = BigFloat::kPrecision; bits <= kMostBits; bits *= 2) {
    oracle_of(op).value(f, {x, y, order, bits});
    if (lo < hi || arb_rel_accuracy_bits(f) >= kWantedBits || mag_cmp_2exp_si(arb_radref(f), -1200) < 0) break;
  }
  if (arb_is_finite(f) == 0) return no_value(false);
  Bracket result;
  arb_get_interval_mpfr(result.lo.get(), result.hi.get(), f);
  return result;
}

Bracket gently(Op op, int order, const Bracket& a, const Bracket& b) {
  const Bracket corner = on_ball(op, order, a.lo, a.lo, b.lo);
  const auto width = [](const Bracket& x) { return compute(Op::Sub, x.hi, x.lo, MPFR_RNDU); };
  const BigFloat distance = arity(op) == 1 ? width(a) : compute(Op::Add, width(a), width(b), MPFR_RNDU);
  const BigFloat change = compute(Op::Add, distance, distance, MPFR_RNDU);
  return {corner.kind, compute(Op::Sub, corner.lo, change, MPFR_RNDD), compute(Op::Add, corner.hi, change, MPFR_RNDU)};
}

Bracket monotonically(Op op, int order, const Bracket& a) {
  const Bracket left = on_ball(op, order, a.lo, a.lo, a.lo);
  const Bracket right = a.lo < a.hi ? on_ball(op, order, a.hi, a.hi, a.hi) : left;
  return {std::max(left.kind, right.kind), std::min(left.lo, right.lo), std::max(left.hi, right.hi)};
}

bool is_outside_domain(Op op, const Bracket& a, const Bracket& b) {
  if (is_faddeeva(op)) return b.hi.compare(0) < 0;
  if (op == Op::LambertW) {
    const BigFloat edge = compute(Op::Exp, BigFloat(-1), BigFloat(), MPFR_RNDU);
    return a.hi < compute(Op::Neg, edge, edge, MPFR_RNDD);
  }
  const bool is_whole = !(a.lo < a.hi) && mpfr_integer_p(a.lo.get()) != 0;
  return (op == Op::Gamma || op == Op::Lgamma) && is_whole && a.lo.compare(0) <= 0;
}

/// Far outside the range of doubles, Arb would take very long.
bool is_tractable(const Bracket& x) {
  return std::ranges::all_of(std::array{x.lo.get(), x.hi.get()}, [](mpfr_srcptr end) {
    return mpfr_zero_p(end) != 0 || (mpfr_regular_p(end) != 0 && std::abs(mpfr_get_exp(end)) < 1100);
  });
}

}  // namespace

Bracket special_value(Op op, int order, const Bracket& a, const Bracket& b) {
  if (is_outside_domain(op, a, b)) return no_value(true);
  if (!is_tractable(a) || !is_tractable(b) || (is_faddeeva(op) && b.lo.compare(0) < 0)) return no_value(false);
  const Spread spread = oracle_of(op).spread;
  const Bracket result = spread == Spread::Monotonic ? monotonically(op, order, a)
                         : spread == Spread::Gentle  ? gently(op, order, a, b)
                                                     : on_ball(op, order, a.lo, a.hi, a.lo);
  return mpfr_number_p(result.lo.get()) != 0 && mpfr_number_p(result.hi.get()) != 0 ? result : no_value(false);
}

}  // namespace hullfit::reference
