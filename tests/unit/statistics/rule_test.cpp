#include "runtime/statistics/rule.h"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "runtime/statistics/probability.h"
#include "runtime/support/error.h"

namespace hullfit {
namespace {

using Quorum = FitOptions::Quorum;
using Extension = FitOptions::Extension;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// P(Binomial(n, p) >= k), term by term.
double plain_binomial_tail(std::int64_t k, std::int64_t n, double p) {
  double sum = 0;
  for (std::int64_t j = k; j <= n; ++j) {
    sum += std::exp(std::lgamma(n + 1.0) - std::lgamma(j + 1.0) - std::lgamma(n - j + 1.0) + j * std::log(p) +
                    (n - j) * std::log1p(-p));
  }
  return sum;
}

FitOptions with_extension(double extension, FitOptions options) {
  options.extension = Extension::Number;
  options.extension_number = Interval::point(extension);
  return options;
}

// M. W. Gutowski, arXiv:1708.01452, with the two rows that only its source shows. A factor below 1 counts as 1.
TEST(ExtensionFactor, ReproducesThePapersTable) {
  struct Row {
    int rows;
    int majority;
    double unknown;
    double probability;
    double normal;
  };
  const std::vector<Row> table{
      {1, 1, 1.414214, 0.500000, 1},        {2, 2, 1.847759, 0.707107, 1.051801}, {3, 2, 2.201664, 0.793701, 1.263802},
      {4, 3, 2.507033, 0.840896, 1.408092}, {5, 3, 1.785116, 0.686190, 1.007259}, {6, 4, 1.944591, 0.735550, 1.115935},
      {7, 4, 1.657220, 0.635884, 1},        {8, 5, 1.766335, 0.679481, 1},        {9, 5, 1.594986, 0.606915, 1},
      {10, 6, 1.678127, 0.644900, 1},       {11, 6, 1.558150, 0.588110, 1},       {12, 7, 1.625364, 0.621471, 1},
      {13, 7, 1.533792, 0.574923, 1},       {14, 8, 1.590223, 0.604557, 1},       {15, 8, 1.516488, 0.565167, 1},
      {16, 9, 1.565126, 0.591773, 1},       {17, 9, 1.503560, 0.557658, 1},       {18, 10, 1.546302, 0.581774, 1},
      {19, 10, 1.493535, 0.551699, 1},      {20, 11, 1.531658, 0.573738, 1},      {21, 11, 1.485532, 0.546856, 1},
      {22, 12, 1.519939, 0.567140, 1},      {23, 12, 1.478997, 0.542843, 1},      {24, 13, 1.510348, 0.561625, 1},
      {25, 13, 1.473559, 0.539463, 1},      {26, 14, 1.502354, 0.556947, 1},      {27, 14, 1.468964, 0.536577, 1},
      {28, 15, 1.495588, 0.552929, 1},      {29, 15, 1.465029, 0.534084, 1},      {30, 16, 1.489787, 0.549441, 1},
      {999, 500, 1.415631, 0.501001, 1},    {1000, 501, 1.416339, 0.501500, 1}};
  for (const Row& row : table) {
    SCOPED_TRACE(row.rows);
    const ChosenRule rule = choose_rule({}, {row.rows, 1, 1}, {});
    EXPECT_EQ(rule.quorum, row.majority);
    EXPECT_NEAR(rule.extension, row.unknown, 5e-6);
    EXPECT_NEAR(1 - tail(rule.extension, Noise::Unknown), row.probability, 2e-6);
    EXPECT_NEAR(extension_factor(row.rows, Noise::Normal), row.normal, 7e-6);
  }
}

TEST(ExtensionFactor, SolvesItsDefiningEquation) {
  for (const int rows : {1, 2, 3, 31, 100, 4097, 20000}) {
    const double p = 1 - tail(extension_factor(rows, Noise::Unknown), Noise::Unknown);
    EXPECT_NEAR(plain_binomial_tail(std::min(rows, rows / 2 + 2), rows, p), 0.5, 1e-8) << rows;
  }
  EXPECT_NEAR(extension_factor(100'000'000, Noise::Unknown), std::sqrt(2), 1e-7);
}

TEST(ExtensionFactor, IsEnclosedDespiteItsRounding) {
  const Interval enclosure = choose_rule({}, {1, 1, 1}, {}).extension_enclosure;
  EXPECT_TRUE(enclosure.contains(std::sqrt(2)));
  EXPECT_LT(enclosure.width(), 1e-10);
}

TEST(ExtensionFactor, GrowsWithComponentsUnlessThePapersRuleIsChosen) {
  const double single = extension_factor(7, Noise::Unknown);
  EXPECT_NEAR(choose_rule({}, {7, 3, 3}, {}).extension, single * std::sqrt(3), 1e-10);
  EXPECT_NEAR(choose_rule({.extension = Extension::Paper}, {7, 3, 3}, {}).extension, std::cbrt(single), 1e-10);
  EXPECT_NEAR(tail(extension_factor(7, Noise::Normal, 3), Noise::Normal), tail(single, Noise::Unknown) / 3, 1e-10);
}

TEST(Coverage, IsTheBinomialTailOverTheGoodRows) {
  const Coverage coverage = coverage_of({40, 1, 2}, 25, 2.5, 4);
  EXPECT_NEAR(coverage.unknown, plain_binomial_tail(25, 36, 1 - 2 / 6.25), 1e-10);
  EXPECT_NEAR(coverage.normal, plain_binomial_tail(25, 36, 1 - 2 * std::erfc(2.5 / std::sqrt(2))), 1e-10);
  EXPECT_NEAR(chance_of_at_most(24, 36, 0.32), 1 - coverage.unknown, 1e-10);
}

TEST(Coverage, HandlesTheExtremes) {
  EXPECT_EQ(coverage_of({10, 1, 0}, 10, 1, 0).unknown, 1);
  EXPECT_EQ(coverage_of({10, 1, 0}, 10, 1, 1).normal, 0);
  EXPECT_EQ(coverage_of({10, 1, 1}, 1, 0.9, 0).unknown, 0);
  EXPECT_EQ(coverage_of({10, 1, 1}, 1, 0, 0).normal, 0);
  EXPECT_EQ(coverage_of({10'000'000, 1, 1}, 5'000'001, 100, 0).normal, 1);
  EXPECT_EQ(coverage_of({10'000'000, 1, 2}, 5'000'001, 1.42, 0).unknown, 0);
  EXPECT_FALSE(choose_rule({.quorum = Quorum::Best}, {10, 1, 1}, {}).coverage);
}

TEST(Coverage, MultipliesAcrossGroupsAndAddsRisksWithin) {
  const std::vector<std::vector<Coverage>> groups{{{0.9, 0.99}, {0.8, 0.98}}, {{0.5, 1}}};
  EXPECT_DOUBLE_EQ(joint_coverage(groups).unknown, 0.35);
  EXPECT_DOUBLE_EQ(joint_coverage(groups).normal, 0.97);
  const std::vector<std::vector<Coverage>> hopeless{{{0.3, 1}, {0.3, 1}}};
  EXPECT_EQ(joint_coverage(hopeless).unknown, 0);
}

TEST(Rule, RoundsPercentagesUpButNotExactOnes) {
  const auto quorum = [](double percent, int rows) {
    return choose_rule({.quorum = Quorum::Count, .quorum_count = {percent, true}}, {rows, 1, 1}, {}).quorum;
  };
  EXPECT_EQ(quorum(80, 11), 9);
  EXPECT_EQ(quorum(80, 10), 8);
  EXPECT_EQ(quorum(1.1, 3000), 33);
  EXPECT_EQ(choose_rule({.outliers = {10, true}}, {31, 1, 1}, {}).outliers, 4);
}

TEST(Confidence, ChoosesTheSmallestExtensionOrTheLargestQuorum) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const FitShape shape{static_cast<std::int64_t>(5 + random() % 500), 1, static_cast<int>(1 + random() % 3)};
    const FitOptions options{.noise = trial % 2 == 0 ? Noise::Normal : Noise::Unknown,
                             .outliers = {static_cast<double>(random() % 60), true},
                             .confidence = 0.5 + 0.499 * static_cast<double>(random() % 1000) / 1000};
    const auto reaches = [&](std::int64_t quorum, double extension, const ChosenRule& rule) {
      return coverage_of(shape, quorum, extension, rule.outliers).under(options.noise) >= *options.confidence;
    };
    const ChosenRule free = choose_rule(options, shape, {});
    EXPECT_GE(free.coverage->under(options.noise), *options.confidence);
    EXPECT_FALSE(reaches(free.quorum, free.extension - 2e-6, free));

    const double wider = 1.2 * free.extension;
    const ChosenRule fixed = choose_rule(with_extension(wider, options), shape, {});
    EXPECT_TRUE(reaches(fixed.quorum, wider, fixed));
    EXPECT_FALSE(reaches(fixed.quorum + 1, wider, fixed));
  }
}

TEST(Confidence, PicksTheQuorumThatSuitsTheNoise) {
  EXPECT_EQ(choose_rule({.confidence = 0.95}, {200, 1, 1}, {}).quorum, 101);
  EXPECT_EQ(choose_rule({.noise = Noise::Normal, .outliers = {20}, .confidence = 0.95}, {200, 1, 1}, {}).quorum, 153);
  EXPECT_EQ(choose_rule({.outliers = {20}, .confidence = 0.95}, {200, 1, 0}, {}).quorum, 180);
}

TEST(Rule, RefusesWhatCannotBeMet) {
  const std::vector<std::pair<FitOptions, std::string>> cases{
      {{.quorum = Quorum::Count, .quorum_count = {11}}, "the data have only 10"},
      {{.outliers = {10}}, "leaves none of the 10 rows"},
      {{.quorum = Quorum::Best, .confidence = 0.9}, "has no coverage"},
      {{.quorum = Quorum::All, .outliers = {1}, .confidence = 0.9}, "at any extension"},
      {with_extension(1, {.confidence = 0.9}), "no quorum gives this confidence"},
  };
  for (const auto& refused : cases) {
    EXPECT_THAT([&] { choose_rule(refused.first, {10, 1, 1}, {"m.fit", 3, 1}); },
                ThrowsMessage<InputError>(AllOf(HasSubstr("m.fit:3:1: error"), HasSubstr(refused.second))));
  }
}

TEST(Probability, CopesWithExactDataAndAnyNumberOfRows) {
  for (const std::int64_t degrees : {1, 10, 4000, 20'000, 1'000'000, 100'000'000}) {
    SCOPED_TRACE(degrees);
    for (const double value : {0.0, 1e-320, 1e-30, 1e-12}) EXPECT_NEAR(chi_squared_tail(value, degrees), 1, 1e-6);
    for (const double value : {1e9, 1e14, 1e300}) EXPECT_EQ(chi_squared_tail(value, degrees), 0);
    for (const double chance : {1e-6, 0.5, 1 - 1e-9}) {
      EXPECT_NEAR(chi_squared_tail(chi_squared_quantile(chance, degrees), degrees), 1 - chance, 1e-7);
      EXPECT_GT(scaled_f_quantile(chance, 1, degrees), 0);
      EXPECT_GT(scaled_f_quantile(chance, 64, degrees), 0);
    }
  }
}

TEST(Rule, KnowsItsTypicalWidth) {
  // Half of the rows lie on each side of the truth, so a majority reaches about one extension away from it.
  EXPECT_NEAR(typical_half_width({1000, 1, 1}, {.quorum = 500, .extension = 3}), 3, 0.02);
  EXPECT_NEAR(typical_half_width({1000, 1, 1}, {.quorum = 841, .extension = 3}), 2, 0.02);
}

}  // namespace
}  // namespace hullfit
