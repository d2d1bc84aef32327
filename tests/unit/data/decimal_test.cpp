#include "runtime/interval/decimal.h"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <mpfr.h>

#include <bit>
#include <random>

namespace hullfit {
namespace {

double rounded_by_mpfr(const std::string& numeral, mpfr_rnd_t direction) {
  mpfr_t number;
  mpfr_init2(number, 53);
  mpfr_set_str(number, numeral.c_str(), 10, direction);
  const double value = mpfr_get_d(number, direction);
  mpfr_clear(number);
  return value;
}

void expect_tightest(const std::string& numeral) {
  const Interval expected{rounded_by_mpfr(numeral, MPFR_RNDD), rounded_by_mpfr(numeral, MPFR_RNDU)};
  ASSERT_EQ(enclose_decimal(numeral), expected) << numeral;
}

double random_double(std::mt19937_64& random) {
  const auto value = std::bit_cast<double>(random());
  return std::isfinite(value) ? value : 1;
}

TEST(Decimal, IsTightestAtTheEdges) {
  for (const char* numeral : {"0",
                              "-0.0",
                              "0e999999",
                              "0.1",
                              "-0.1",
                              ".5",
                              "5.",
                              "+1E+22",
                              "1e23",
                              "1e27",
                              "1e-27",
                              "1e-28",
                              "9007199254740993",
                              "9999999999999999999",
                              "18446744073709551616",
                              "1e309",
                              "-1e309",
                              "1.7976931348623157e308",
                              "1.7976931348623158e308",
                              "1e-400",
                              "-1e-400",
                              "2.4e-324",
                              "2.5e-324",
                              "5e-324",
                              "2.2250738585072011e-308",
                              "0.000000000000000000000125",
                              "1e99999999999999999999",
                              "1e-99999999999999999999"}) {
    expect_tightest(numeral);
  }
  expect_tightest("0.5" + std::string(2000, '0'));
  expect_tightest("0.5" + std::string(2000, '0') + '1');
}

TEST(Decimal, IsTightestForRandomNumerals) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 30'000; ++trial) {
    std::string digits;
    for (std::size_t count = 1 + random() % 23; count > 0; --count) digits += static_cast<char>('0' + random() % 10);
    digits.insert(random() % (digits.size() + 1), 1, '.');
    const int range = trial % 4 == 0 ? 340 : 30;
    expect_tightest(fmt::format("{}e{}", digits, static_cast<int>(random() % (2 * range)) - range));
    expect_tightest(fmt::format("{:.12f}", static_cast<double>(random() % 100'000'000) / 4096));
    if (trial % 30 == 0) expect_tightest(fmt::format("{:.766e}", random_double(random)));
  }
}

TEST(Decimal, RefusesOtherText) {
  for (const char* text : {"", ".", "-", "e5", "1e", "1e+", "1.2.3", " 1", "1 ", "1,5", "inf", "nan", "0x10", "--1"}) {
    EXPECT_EQ(enclose_decimal(text), std::nullopt) << text;
  }
}

TEST(Decimal, TakesADoubleForItsShortestNumeral) {
  EXPECT_EQ(enclose_shortest_decimal(0.1), enclose_decimal("0.1"));
  EXPECT_EQ(enclose_shortest_decimal(-1e23), enclose_decimal("-1e23"));
}

TEST(Decimal, PrintsOutwardLikeMpfr) {
  std::mt19937_64 random(2);
  mpfr_t number;
  mpfr_init2(number, 53);
  for (int trial = 0; trial < 3000; ++trial) {
    const double value = trial % 2 == 0 ? random_double(random) : static_cast<double>(1 + random() % 200'000) / 1000;
    const int digits = 1 + trial % 17;
    mpfr_set_d(number, value, MPFR_RNDN);
    for (const auto rounding : {DecimalRounding::Down, DecimalRounding::Up}) {
      std::array<char, 64> text{};
      mpfr_snprintf(text.data(), text.size(), rounding == DecimalRounding::Up ? "%.*RUe" : "%.*RDe", digits - 1,
                    number);
      const std::string printed = format_decimal(value, digits, rounding);
      EXPECT_EQ(enclose_decimal(printed), enclose_decimal(text.data())) << printed << " for " << text.data();
    }
  }
  mpfr_clear(number);
  EXPECT_EQ(format_outward({-0.1, 999.5}, 3), "[-0.101, 1e+03]");
  EXPECT_EQ(format_outward({0.00025, 1200}, 4), "[0.00025, 1200]");
  EXPECT_EQ(format_outward({-kInfinity, 0}, 4), "[-inf, 0]");
}

TEST(Decimal, DigitsAndNearestDoubleComeFromOneGrammar) {
  const ExactDecimal number = exact_decimal("-012.500e+3").value();
  EXPECT_EQ(std::tuple(number.is_negative, number.digits, number.exponent), std::tuple(true, "125", 2));
  EXPECT_EQ(exact_decimal("0.0e9").value().digits, "");
  EXPECT_EQ(nearest_double("+.1"), 0.1);
  EXPECT_EQ(nearest_double("-5.E2"), -500);
  EXPECT_EQ(nearest_double("1e999"), std::nullopt);
  for (const char* text : {"", "e", "pi", "inf", "nan", "0x10", "1e", "1 ", "--1"}) {
    EXPECT_FALSE(nearest_double(text) || exact_decimal(text)) << text;
  }
}

}  // namespace
}  // namespace hullfit
