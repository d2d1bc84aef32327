#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "runtime/analysis/trust.h"
#include "runtime/interval/decimal.h"
#include "runtime/report/numbers.h"
#include "runtime/report/page.h"
#include "runtime/report/progress_bar.h"

namespace hullfit {
namespace {

TEST(Numbers, ConciseNotation) {
  struct Case {
    double value;
    double sd;
    const char* text;
  };
  for (const Case& c : std::vector<Case>{{6.6735424, 5.379e-5, "6.673542(54)"},
                                         {-0.6099, 0.188, "-0.61(19)"},
                                         {11010.84, 10.1, "11011(10)"},
                                         {11010.84, 123, "11010(120)"},
                                         {33.33, 2.98, "33.3(30)"},
                                         {6.6e-34, 8.16e-36, "6.600(82)e-34"},
                                         {6.02e23, 1.2e21, "6.020(12)e23"},
                                         {0.99996, 0.00996, "1.000(10)"},
                                         {-1e-9, 0.707, "0.00(71)"},
                                         {0.007, 0.707, "0.01(71)"},
                                         {0, 3e-9, "0.0(30)e-9"},
                                         {2.5, 0, "2.5"},
                                         {NAN, NAN, "undefined"}}) {
    EXPECT_EQ(format_concise(c.value, c.sd), c.text);
  }
}

TEST(Numbers, LimitsShowThreeDigitsOfTheirWidth) {
  EXPECT_EQ(format_limits({6.67344934, 6.67363556}), "[6.673449, 6.673636]");
  EXPECT_EQ(format_reached({6.67344934, 6.67363556}), "[6.67345, 6.673635]");
  EXPECT_EQ(format_limits({-12345.5, 80000}), "[-12346, 80000]");
  EXPECT_EQ(format_limits({-kInfinity, 2}), "[-inf, 2]");
  EXPECT_EQ(format_limits(Interval::nothing()), "[empty]");
}

TEST(Numbers, PrintedLimitsStayInTheDeclaredRange) {
  const Interval range{enclose_decimal("0.25")->lo, enclose_decimal("20.123")->hi};
  EXPECT_EQ(format_limits({0.26, 20.11}, range), "[0.26, 20.11]");
  EXPECT_EQ(format_limits(range, range), "[0.25, 20.123]");
  const Interval turn{enclose_decimal("0.2")->lo, enclose_decimal("6.28318530717958647692")->hi};
  EXPECT_EQ(format_limits(turn, turn), "[0.2, 6.2831854]");
}

TEST(Numbers, PrintedLimitsHoldTheRealOnes) {
  std::mt19937_64 random(2);
  const auto magnitude = [&] { return std::pow(10, std::uniform_real_distribution(-20.0, 20.0)(random)); };
  for (int trial = 0; trial < 2000; ++trial) {
    const double lo = (trial % 2 == 0 ? 1 : -1) * magnitude();
    const Interval limits{lo, lo + magnitude()};
    const std::string text = format_limits(limits);
    const std::size_t comma = text.find(", ");
    EXPECT_LE(enclose_decimal(text.substr(1, comma - 1))->hi, limits.lo) << text;
    EXPECT_GE(enclose_decimal(text.substr(comma + 2, text.size() - comma - 3))->lo, limits.hi) << text;
  }
}

TEST(Numbers, ProbabilitiesAreRoundedDown) {
  EXPECT_EQ(percent_at_least(0.72669), "72.6%");
  EXPECT_EQ(percent_at_least(0.95), "95%");
  EXPECT_EQ(percent_at_least(0.999228), "99.92%");
  EXPECT_EQ(percent_at_least(0.9999999), "99.999%");
  EXPECT_EQ(percent_at_least(1e-9), "0%");
}

TEST(Page, AlignsByCharactersAndDropsEmptyColumns) {
  TerminalPage page(false);
  page.table({{"τ", "", "1"}, {"tau", "", "100"}}, "llr");
  page.gap();
  page.gap();
  EXPECT_EQ(page.text(), "  τ       1\n  tau   100\n\n");
}

TEST(Page, WrapsAndColours) {
  TerminalPage page(true);
  const std::string word(60, 'a');
  page.paragraph(word + " " + word, Page::Style::Strong);
  EXPECT_EQ(page.text(), "\x1b[1m" + word + "\x1b[0m\n\x1b[1m  " + word + "\x1b[0m\n");
}

TEST(ProgressBar, DescribesProgress) {
  EXPECT_EQ(describe_progress({0.5, 3456, 2}, 1.23), "[############------------]  50%  1.2 s  3456 boxes  2 regions");
}

}  // namespace
}  // namespace hullfit
