#pragma once

#include <numbers>
#include <utility>

#include "runtime/interval/estimate.h"

// The functions that SLEEF lacks, at points. Each lane takes the same steps whatever its neighbours hold, so the bits
// are the same at every width. Each error covers the terms left out as well as the rounding.

namespace hullfit::rules {

/// Of the numbered derivatives that can be enclosed. A chord needs two more.
inline constexpr int kHighestOrder = 4;

template <std::size_t terms>
using SeriesByOrder = std::array<std::array<double, terms>, kHighestOrder + 3>;

/// The table of `coefficient(order, term)`.
template <std::size_t terms, class Coefficient>
consteval SeriesByOrder<terms> series_by_order(const Coefficient& coefficient) {
  SeriesByOrder<terms> table{};
  for (int order = 0; order < std::ssize(table); ++order) {
    for (int term = 0; term < static_cast<int>(terms); ++term) {
      table[order][term] = static_cast<double>(coefficient(order, term));
    }
  }
  return table;
}

constexpr long double factorial(int n) { return n <= 1 ? 1 : n * factorial(n - 1); }
constexpr long double alternating(int n) { return n % 2 == 0 ? 1 : -1; }

inline constexpr auto kFactorials = series_by_order<1>([](int order, int) { return factorial(order); });

/// `near()` in the lanes of the mask and `far()` in the others. One that no lane needs is not computed.
template <class V, class Near, class Far>
Estimate<V> piecewise(const MaskOf<V>& is_near, const Near& near, const Far& far) {
  if (!Math<V>::any(is_near)) return far();
  const Estimate<V> inside = near();
  if (!Math<V>::any(!is_near)) return inside;
  const Estimate<V> outside = far();
  return {select(is_near, inside.value, outside.value), select(is_near, inside.error, outside.error)};
}

template <class V>
V whole_power(const V& x, int exponent) {
  V power(1.0);
  for (int k = 0; k < exponent; ++k) power = power * x;
  return power;
}

/// An odd or even function at x, from its value at |x|.
template <class V>
Estimate<V> mirrored(const Estimate<V>& y, const V& x, bool is_odd) {
  return {is_odd ? select(x < 0, -y.value, y.value) : y.value, y.error};
}

/// SLEEF overflows inside asinh, acosh and log1p for huge arguments, where they are log|x| + offset to the last place.
template <Op op, class V>
Estimate<V> logarithmic(const V& x, double offset) {
  const auto huge = [&] { return mirrored<V>({sleef<Op::Log>(abs(x)) + offset}, x, true); };
  return piecewise<V>(abs(x) > 1e150, huge, [&] { return Estimate<V>{sleef<op>(x)}; });
}

/// exp(x^2) erfc(x), which far out has an asymptotic series (DLMF 7.12.1).
template <class V>
Estimate<V> erfcx(const V& x) {
  static constexpr auto kSeries = series_by_order<16>([](int, int k) {
    return alternating(k) * factorial(2 * k) / factorial(k) * std::numbers::inv_sqrtpi_v<long double>;
  })[0];
  const auto product = [&] {
    const V y = sleef<Op::Exp>(x * x) * sleef<Op::Erfc>(x);
    return estimate_of(y, y * kUlp * (4 + x * x));
  };
  return piecewise<V>(x < 10, product, [&] {
    const V y = polynomial(kSeries, 0.25 / (x * x)) / x;
    return Estimate<V>{y, y * (2 * kUlp)};
  });
}

template <class V>
Estimate<V> normal_cdf(const V& x) {
  const V y = 0.5 * sleef<Op::Erfc>(x * (-std::numbers::sqrt2 / 2));
  const V tail = greater(lesser(x, V(0.0)), V(-40.0));  // there the rounding of the argument is magnified
  return {y, y * kUlp * (2 + 1.5 * tail * tail)};
}

/// The derivative of log(gamma) of order n + 1, for x > 0: ten steps of its recurrence, then DLMF 5.15.8.
template <class V>
Estimate<V> positive_polygamma(const V& x, int n) {
  static constexpr auto kSeries = series_by_order<9>([](int order, int k) {
    constexpr std::array kBernoulli{1.0 / 6,       -1.0 / 30, 1.0 / 42,      -1.0 / 30,    5.0 / 66,
                                    -691.0 / 2730, 7.0 / 6,   -3617.0 / 510, 43867.0 / 798};
    return kBernoulli[k] * factorial(2 * k + 1 + order) / factorial(2 * k + 2) / factorial(order);
  });
  const V inverse = 1 / (x + 10);
  V sum = whole_power(inverse, n + 1) * (0.5 + inverse * polynomial(kSeries[n], inverse * inverse));
  for (int k = 9; k >= 0; --k) sum = sum + whole_power(1 / (x + k), n + 1);
  if (n == 0) {
    const V logarithm = sleef<Op::Log>(x + 10);
    return estimate_of(logarithm - sum, (logarithm + sum) * (8 * kUlp));
  }
  const V size = kFactorials[n][0] * (sum + whole_power(inverse, n) / n);
  return estimate_of(n % 2 == 1 ? size : -size, size * (32 * kUlp));
}

/// Left of zero, the terms of the series for the poles on either side of x are summed apart.
template <class V>
Estimate<V> polygamma(const V& x, int n) {
  const auto reflected = [&] {
    const V next = ceiling(x);
    const Estimate<V> left = positive_polygamma(x - (next - 1), n);
    const Estimate<V> right = positive_polygamma(next - x, n);
    const Estimate<V> absent = positive_polygamma(1 - x, n);
    const V poles = right.value - absent.value;
    return Estimate<V>{n % 2 == 1 ? left.value + poles : left.value - poles,
                       2 * (left.error + right.error + absent.error)};
  };
  return piecewise<V>(x < 0, reflected, [&] { return positive_polygamma(abs(x), n); });
}

/// Next to the zeros of log|gamma| SLEEF promises only an absolute error, and it overflows early, from 2e305.
template <class V>
Estimate<V> log_gamma(const V& x, int order) {
  if (order > 0) return polygamma(x, order - 1);
  return {select(x > 2e305, V(kInfinity), sleef<Op::Lgamma>(x)), V(16 * kUlp)};
}

/// SLEEF's gamma loses digits as it nears underflow, below -170, and fails once the result is far beyond the doubles.
template <class V>
Estimate<V> gamma(const V& x) {
  const V y = select(x < -190, V(0.0), select(x > 172, V(kInfinity), sleef<Op::Gamma>(x)));
  return estimate_of(y, abs(y) * (4 * kUlp) + select(x < -170, V(1e-290), V(0.0)));
}

/// The root of w - x exp(-w), by Halley's method from Winitzki's approximation or, next to the branch point at -1/e,
/// from the series in p = sqrt(2(e x + 1)) (DLMF 4.13.6). The method is cubic, so its last step bounds its error.
template <class V>
Estimate<V> lambert_w(const V& x) {
  static constexpr std::array kSeries{-1.0,        1.0,           -1.0 / 3,      11.0 / 72,
                                      -43.0 / 540, 769.0 / 17280, -221.0 / 8505, 680863.0 / 43545600};
  const V beyond = (lesser(x, V(0.0)) + 0x1.78b56362cef38p-2) - 1.242875367278838e-17;  // x + 1/e
  const V p = sqrt(greater(beyond, V(0.0)) * (2 * std::numbers::e));
  const V series = polynomial(kSeries, p);
  const auto iterated = [&] {
    const V logarithm = sleef<Op::Log>(1 + x);
    V w = select(x < -0.25, series, logarithm * (1 - sleef<Op::Log>(1 + logarithm) / (2 + logarithm)));
    V step(0.0);
    for (int pass = 0; pass < 3; ++pass) {
      const V image = x * sleef<Op::Exp>(-w);
      step = (w - image) / (1 + image + 0.5 * (w - image) * image / (1 + image));
      w = w - step;
    }
    const auto is_infinite = x > kLargest;
    return Estimate<V>{select(is_infinite, x, w), select(is_infinite, V(0.0), abs(step) + 4 * kUlp * abs(w) / (1 + w))};
  };
  return piecewise<V>(p < 0.01, [&] { return Estimate<V>{series, V(kUlp)}; }, iterated);
}

/// J0, J1... as far as a derivative of J1 needs them.
template <class V>
using BesselOrders = std::array<V, kHighestOrder + 2>;

/// The derivative of J0, by 2 J[k]' = J[k - 1] - J[k + 1].
template <class V>
V bessel_derivative(BesselOrders<V> j, int order) {
  for (int left = order; left > 0; --left) {
    V previous = -j[1];
    for (int k = 0; k < left; ++k) previous = std::exchange(j[k], 0.5 * (previous - j[k + 1]));
  }
  return j[0];
}

/// Miller's backward recurrence for 0 <= x <= 25, on J[k]/(x/2)^k so that it holds at 0 too; J60(25) is 5e-18.
template <class V>
Estimate<V> bessel_near(const V& x, int order) {
  const V quarter_square = 0.25 * x * x;
  BesselOrders<V> j{};
  V current(1.0);
  V later(0.0);
  V norm(0.0);  // J0 + 2 J2 + 2 J4 + ... = 1
  for (int k = 60; k > 0; --k) {
    if (k % 2 == 0) norm = (norm + 2 * current) * quarter_square;
    later = std::exchange(current, k * current - quarter_square * later);
    if (k <= order + 1) j[k - 1] = current;
  }
  const V scale = 1 / (norm + current);
  for (int k = 0; k <= order; ++k) j[k] = j[k] * scale * whole_power(0.5 * x, k);
  return {bessel_derivative(j, order), 32 * kUlp * (order % 2 == 1 ? lesser(x, V(1.0)) : V(1.0))};
}

/// Hankel's expansions of J0 and J1 for x >= 25 (DLMF 10.17.3), and the forward recurrence.
template <class V>
Estimate<V> bessel_far(const V& x, int order) {
  // Rows 0 and 1 are the even and odd terms for J0, rows 2 and 3 those for J1.
  static constexpr auto kSeries = series_by_order<10>([](int row, int k) {
    long double term = alternating(k);
    for (int i = 1; i <= 2 * k + row % 2; ++i) term *= ((row < 2 ? 0 : 4) - (2 * i - 1) * (2 * i - 1)) / (8.0L * i);
    return term;
  });
  const V inverse = 1 / x;
  const auto part = [&](int row) { return polynomial(kSeries[row], inverse * inverse); };
  const V sine = sleef<Op::Sin>(x);
  const V cosine = sleef<Op::Cos>(x);
  const V size = std::numbers::inv_sqrtpi / sqrt(x);
  BesselOrders<V> j{size * (part(0) * (sine + cosine) - part(1) * inverse * (sine - cosine)),
                    size * (part(2) * (sine - cosine) + part(3) * inverse * (sine + cosine))};
  for (int k = 1; k < order; ++k) j[k + 1] = 2 * k * inverse * j[k] - j[k - 1];
  return {bessel_derivative(j, order), 16 * kUlp * size};
}

template <class V>
Estimate<V> bessel_j0(const V& x, int order) {
  const V size = abs(x);
  const auto near = [&] { return bessel_near(size, order); };
  return mirrored(piecewise<V>(size < 25, near, [&] { return bessel_far(size, order); }), x, order % 2 == 1);
}

/// sin(x)/x: its Taylor series, or further out the recurrence from differentiating x f(x) = sin(x).
template <class V>
Estimate<V> sinc(const V& x, int order) {
  static constexpr auto kSeries = series_by_order<13>([](int n, int k) {
    const int power = 2 * k + n % 2;
    return alternating((power + n) / 2) / (factorial(power) * (power + n + 1));
  });
  const auto series = [&] {
    const V lead = order % 2 == 1 ? x : V(1.0);
    return Estimate<V>{lead * polynomial(kSeries[order], x * x), 4 * kUlp * abs(lead)};
  };
  return piecewise<V>(abs(x) < 2, series, [&] {
    const std::array<V, 2> wave{sleef<Op::Sin>(x), order > 0 ? sleef<Op::Cos>(x) : V(0.0)};
    Estimate<V> y{wave[0] / x, (order > 0 ? V(2 * kUlp) : reduction_error(x)) / abs(x)};
    for (int n = 1; n <= order; ++n) {
      y = {((n % 4 < 2 ? wave[n % 2] : -wave[n % 2]) - n * y.value) / x,
           (3 * kUlp * (1 + n * abs(y.value)) + n * y.error) / abs(x)};
    }
    return y;
  });
}

/// (exp(x) - 1)/x, in the same two ways. The recurrence counts in units of exp(x/2), lest it overflow early.
template <class V>
Estimate<V> exprel(const V& x, int order) {
  static constexpr auto kSeries = series_by_order<25>([](int n, int k) { return 1 / (factorial(k) * (k + n + 1)); });
  const auto series = [&] { return Estimate<V>{polynomial(kSeries[order], x), kUlp * (2 + 3 * abs(x))}; };
  return piecewise<V>(abs(x) < 2, series, [&] {
    const V u = lesser(x, V(1000.0));
    const V growth = sleef<Op::Exp>(select(u > 0, 0.5 * u, u));
    const V unit = greater(growth, V(1.0));
    Estimate<V> y{1 / unit};
    for (int n = 0; n <= order; ++n) {
      const double weight = n > 0 ? n : 1;
      y = {(growth - weight * y.value) / u, (4 * kUlp * (growth + weight * y.value) + weight * y.error) / abs(u)};
    }
    return estimate_of(y.value * unit, y.error * unit);
  });
}

/// coth(x) - 1/x: its Taylor series, or further out 1 - 1/x + 2 exp(-2x) + 2 exp(-4x) + ...
template <class V>
Estimate<V> langevin(const V& x, int order) {
  static constexpr auto kTaylor = [] {  // of x^(2k + 1), from L' = 1 - L^2 - 2L/x
    std::array<long double, 28> c{1.0L / 3};
    for (int k = 1; k < std::ssize(c); ++k) {
      for (int i = 0; i < k; ++i) c[k] -= c[i] * c[k - 1 - i] / (2 * k + 3);
    }
    return c;
  }();
  static constexpr auto kSeries = series_by_order<24>([](int n, int k) {
    const int power = 2 * (k + n / 2) + 1;
    return kTaylor[power / 2] * factorial(power) / factorial(power - n);
  });
  static constexpr auto kExponentials = series_by_order<28>([](int n, int k) {
    long double term = 2;
    for (int i = 0; i < n; ++i) term *= 2 * (k + 1);
    return term;
  });
  const V size = abs(x);
  const auto series = [&] {
    const V lead = order % 2 == 0 ? size : V(1.0);
    return Estimate<V>{lead * polynomial(kSeries[order], x * x), kUlp * (1 + 4 * order) * lead};
  };
  const auto exponentials = [&] {
    const V ratio = sleef<Op::Exp>(-2 * size);
    const V sum = ratio * polynomial(kExponentials[order], ratio) + (order == 0 ? 1.0 : 0.0);
    const V pole = kFactorials[order][0] * whole_power(1 / size, order + 1);
    return Estimate<V>{order % 2 == 0 ? sum - pole : pole - sum, kUlp * (2 + 3 * order) * (sum + pole)};
  };
  return mirrored(piecewise<V>(size < 1, series, exponentials), x, order % 2 == 0);
}

/// A part of w(x + iy) for y >= 0, by Weideman's series (SIAM J. Numer. Anal. 31, 1497) with L = 5:
/// w = r (1/sqrt(pi) + 2 r (a1 + a2 Z + ...)), where r = 1/(L - iz) and Z = (L + iz) r. The a are the Fourier
/// coefficients of (L^2 + t^2) exp(-t^2) in t = L tan(theta/2); |Z| <= 1, and those left out add up to 7e-16.
template <Op op, class V>
Estimate<V> faddeeva(const V& x, const V& y) {
  static constexpr std::array kSeries{
      2.71428396891465,        2.416879026845074,       1.9890076396674243,      1.5094521582269185,
      1.0527152315862502,      0.6713541612479371,      0.38873029935029707,     0.2022513927899657,
      0.09307036342772869,     0.03690514139458183,     0.01200403917857181,     0.0028379954888527715,
      0.00026505328751793384,  -0.00014093138635476923, -7.995847342768109e-05,  -1.5320991592456267e-05,
      3.0249371448644552e-06,  2.601437170468199e-06,   4.241084968675529e-07,   -1.865853393594469e-07,
      -9.738402061532511e-08,  8.196746339609738e-10,   1.260095771786911e-08,   2.2842095589501813e-09,
      -1.3093174843962542e-09, -5.171233940902199e-10,  1.1546085210401108e-10,  8.887814591429618e-11,
      -8.002633000287965e-12,  -1.4180756280838148e-11, 2.2217031867885026e-13,  2.2514671707985924e-12,
      5.938650976031722e-14,   -3.670781096324315e-13,  -1.5168135301024233e-14, 6.218264567015578e-14,
      1.8593054227499863e-15,  -1.0920137269514241e-14, 7.683377730971683e-17,   1.962880950751673e-15};
  constexpr double kFar = 1e150;  // beyond it, |w| is less than the error
  const V across = lesser(greater(x, V(-kFar)), V(kFar));
  const V up = 5 + lesser(y, V(kFar));
  const V scale = 1 / (across * across + up * up);
  const V r_re = up * scale;
  const V r_im = across * scale;
  V re(0.0);
  V im(0.0);
  const auto times_plus = [&](const V& by_re, const V& by_im, double term) {
    im = std::exchange(re, (re * by_re + term) - im * by_im) * by_im + im * by_re;
  };
  const V z_re = 10 * r_re - 1;
  const V z_im = 10 * r_im;
  for (std::size_t power = kSeries.size(); power-- > 0;) times_plus(z_re, z_im, kSeries[power]);
  times_plus(2 * r_re, 2 * r_im, std::numbers::inv_sqrtpi);
  times_plus(r_re, r_im, 0);
  return {op == Op::FaddeevaRe ? re : im, 64 * kUlp * (r_re + abs(r_im)) + 2 / kFar};
}

}  // namespace hullfit::rules
