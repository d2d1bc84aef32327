#include "runtime/statistics/probability.h"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <charconv>
#include <cmath>
#include <numbers>

namespace hullfit {
namespace {

using Wide = long double;

double settled(Wide value) { return round_to_digits(static_cast<double>(value), 12); }

Wide unrounded_extension_factor(std::int64_t rows, Noise noise, int components) {
  // P(Binomial(n, p) >= k) = 1 - I(1 - p; n - k + 1, k), with I the regularised incomplete beta function.
  const std::int64_t k = std::min(rows, rows / 2 + 2);
  const Wide miss = boost::math::ibeta_inv(static_cast<Wide>(rows - k + 1), static_cast<Wide>(k), 0.5L) / components;
  if (noise == Noise::Unknown) return 1 / std::sqrt(miss);
  return std::max(1.0L, std::numbers::sqrt2_v<Wide> * boost::math::erfc_inv(miss));
}

}  // namespace

double round_to_digits(double value, int digits) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, digits - 1);
  std::from_chars(text.data(), written.ptr, value);
  return value;
}

double chance_of_at_least(std::int64_t hits, std::int64_t trials, double miss) {
  if (hits <= 0) return 1;
  if (hits > trials || miss >= 1) return 0;
  return settled(boost::math::ibetac(static_cast<Wide>(trials - hits + 1), static_cast<Wide>(hits), Wide{miss}));
}

double chance_of_at_most(std::int64_t hits, std::int64_t trials, double miss) {
  if (hits < 0) return 0;
  if (hits >= trials || miss >= 1) return 1;
  return settled(boost::math::ibeta(static_cast<Wide>(trials - hits), static_cast<Wide>(hits + 1), Wide{miss}));
}

double tail(double extension, Noise noise) {
  if (noise == Noise::Unknown) return std::min(1.0, 1 / (extension * extension));
  return settled(std::erfc(extension / std::numbers::sqrt2_v<Wide>));
}

double extension_for_tail(double chance, Noise noise) {
  const double exact =
      settled(noise == Noise::Unknown ? 1 / std::sqrt(Wide{chance})
                                      : std::numbers::sqrt2_v<Wide> * boost::math::erfc_inv(Wide{chance}));
  return round_to_digits(exact * (1 + 5e-6), 6);
}

double distance_beyond_chance(std::int64_t rows, int components, double chance) {
  // Half the squared distance has a gamma distribution.
  return settled(std::sqrt(2 * boost::math::gamma_q_inv(components / 2.0L, chance / std::max<Wide>(1, rows))));
}

double extension_factor(std::int64_t rows, Noise noise, int components) {
  return settled(unrounded_extension_factor(rows, noise, components));
}

double paper_extension_factor(std::int64_t rows, Noise noise, int components) {
  return settled(std::pow(unrounded_extension_factor(rows, noise, 1), 1.0L / components));
}

double chi_squared_tail(double value, std::int64_t degrees) {
  if (!(value < 1e15)) return 0;
  // For a value near 0 Boost divides by a gamma function, and infinity is the right divisor for many degrees.
  namespace policies = boost::math::policies;
  return settled(boost::math::gamma_q(static_cast<Wide>(degrees) / 2, Wide{std::max(value, 0.0)} / 2,
                                      policies::make_policy(policies::overflow_error<policies::ignore_error>())));
}

double chi_squared_quantile(double chance, std::int64_t degrees) {
  return settled(2 * boost::math::gamma_p_inv(static_cast<Wide>(degrees) / 2, Wide{chance}));
}

double scaled_f_quantile(double chance, std::int64_t degrees, std::int64_t scale_degrees) {
  Wide rest = 0;
  const Wide share =
      boost::math::ibeta_inv(static_cast<Wide>(degrees) / 2, static_cast<Wide>(scale_degrees) / 2, Wide{chance}, &rest);
  return settled(static_cast<Wide>(scale_degrees) * share / rest);
}

}  // namespace hullfit
