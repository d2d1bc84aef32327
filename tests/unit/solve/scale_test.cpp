// Neither the origin, the width of the ranges nor the number of rows may change an answer, or much change its cost.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "runtime/search/offer.h"
#include "runtime/search/search.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

const Cluster& only_cluster(const Result& result) {
  EXPECT_EQ(result.status, Status::Solved);
  EXPECT_EQ(result.solution->clusters.size(), 1U);
  return result.solution->clusters.at(0);
}

TEST(Scale, AParabolaInUnixTimeCostsWhatACentredOneDoes) {
  const auto parabola_at = [](double origin) {
    std::string rows = "t, y";
    for (int hour = -7; hour <= 7; ++hour)
      rows += fmt::format("\n{}, {}", origin + 3600 * hour, 9 - 0.1 * hour * hour + 0.02 * (hour * hour * hour % 5));
    return solve("param c in [-1e-6, 1e-6]\nparam b in [-1e3, 1e3]\nparam a in [-1e12, 1e12]\n" +
                 table("d", rows, "t = t\ny = y within 0.3") + "fit d: y = a + b*t + c*t^2 with quorum 13\n");
  };
  const Result centred = parabola_at(0);
  const Result far = parabola_at(1.7e9);
  EXPECT_LT(far.solution->boxes_tested, 3 * centred.solution->boxes_tested);
  EXPECT_NEAR(only_cluster(far).volume_estimate / only_cluster(centred).volume_estimate, 1, 0.04);
  EXPECT_TRUE(only_cluster(far).parameters[0].hull.contains(*only_cluster(centred).parameters[0].reached));
}

// A shear would slant the faces of the ranges, and linear programs could no longer find the limits on them.
TEST(Scale, RangesThatCutTheSolutionsOfAPolynomialCostLittle) {
  std::string rows = "x, y";
  for (int row = 0; row < 30; ++row) rows += fmt::format("\n{}, {}", row / 29.0, 1 + 0.02 * (row * 7 % 11 - 5));
  std::string parameters;
  std::string formula = "0";
  for (int power = 0; power < 8; ++power) {
    parameters += fmt::format("param c{} in [-100, 100]\n", power);
    formula += fmt::format(" + c{0}*x^{0}", power);
  }
  const Result result =
      solve(parameters + table("d", rows, "x = x\ny = y within 0.15") + "fit d: y = " + formula + " with quorum all\n",
            {.search = {.tolerance = 0.02, .effort = 0.02}});
  for (const auto& parameter : only_cluster(result).parameters)
    EXPECT_LT(parameter.hull.width(), 1.05 * parameter.reached->width());
}

// The solutions are a funnel from short lifetimes out to a straight line, and no one shear suits both ends.
TEST(Scale, ADecayThatMightBeALineCostsLittle) {
  std::string rows = "x, y";
  for (int row = 0; row < 20; ++row)
    rows += fmt::format("\n{}, {}", row / 2.0, 5 * std::exp(-row / 80.0) + 0.3 + 0.02 * (row * 7 % 11 - 5));
  const Result result = solve("param a in [-1e3, 1e6]\nparam tau in [0.01, 1e6]\nparam b in [-1e5, 100]\n" +
                                  table("d", rows, "x = x\ny = y +- 0.1") +
                                  "fit d: y = a*exp(-x/tau) + b with confidence 95%, noise normal\n",
                              {.search = {.effort = 0.02}});
  const auto& tau = only_cluster(result).parameters[1];
  EXPECT_GT(tau.reached->hi, 1e5);
  EXPECT_GT(tau.hull.lo, 0.8 * tau.reached->lo);
  EXPECT_LT(result.solution->boxes_tested, 2'000'000U);
}

// Evenly spaced rows cannot tell w from 2 pi n + w or 2 pi n - w.
TEST(Scale, HundredsOfRivalsCostNoMoreEachThanAFew) {
  std::string rows = "x, y";
  for (int x = 0; x < 20; ++x) rows += fmt::format("\n{}, {}", x, 2 * std::sin(1.1 * x) + 0.03 * (x * 7 % 11 - 5));
  const auto boxes_for_each = [&](std::size_t turns) {
    const Result result = solve(
        fmt::format("param a in [-10, 10]\nparam b in [-10, 10]\nparam w in [0.1, {}*2*pi]\n", turns) +
            table("d", rows, "x = x\ny = y +- 0.1") + "fit d: y = a*sin(w*x) + b*cos(w*x) with method least_squares\n",
        {.search = {.effort = 0.05}});
    EXPECT_EQ(result.solution->clusters.size(), 2 * turns);
    return result.solution->boxes_tested / turns;
  };
  EXPECT_LT(boxes_for_each(100), 5 * boxes_for_each(5));
}

TEST(Scale, LimitsThatSpanDecadesAreTightInRatio) {
  for (const char* range : {"[1, 1e20]", "[0, 1e20]"}) {
    const Result result =
        solve(fmt::format("param a in {}\nparam b in [-2, 2]\n", range) + "require (log10(a) - 10)^2/25 + b^2 <= 1\n");
    const Interval hull = only_cluster(result).parameters[0].hull;
    EXPECT_TRUE(hull.contains({1e5, 1e15}));
    EXPECT_TRUE((Interval{0.7e5, 1.011e15}.contains(hull))) << range;
  }
}

std::string decay(const std::string& parameters, const std::string& formula, int count = 40) {
  std::string rows = "x, y";
  for (int row = 0; row < count; ++row) {
    const double x = 8.0 * row / count;
    rows += fmt::format("\n{}, {}", x, 3 * std::exp(-x / 2) + 1 + 0.01 * (row * 7 % 11 - 5));
  }
  return parameters + table("d", rows, "x = x\ny = y within 0.1") +
         fmt::format("fit d: y = {} with quorum {}\n", formula, count * 7 / 8);
}

TEST(Scale, RangesIntoOverflowOrAcrossAPoleLeaveNoLitter) {
  const std::string linear = "param a in [-1e4, 1e4]\nparam c in [-1e4, 1e4]\n";
  for (const auto& [range, formula, truth] : {std::tuple{"[-900, 1000]", "a*exp(-k*x) + c", 0.5},
                                              {"[-90, 100]", "a*exp(-x/k) + c", 2.0},
                                              {"[-900, 1000]", "c - a*(1 - exp(-k*x))", 0.5}}) {
    SCOPED_TRACE(formula);
    const Result result = solve(decay(fmt::format("param k in {}\n", range) + linear, formula),
                                {.search = {.tolerance = 0.05, .effort = 0.01}});
    EXPECT_TRUE(only_cluster(result).confirmed);
    EXPECT_TRUE(only_cluster(result).parameters[0].hull.contains(truth));
  }
}

// At the middle of these ranges the amplitude is zero and the exponential has vanished, so neither seems to matter.
TEST(Scale, AnAmplitudeOfEitherSignIsStillCut) {
  std::string rows = "x, y";
  for (int x = 1; x <= 24; ++x) rows += fmt::format("\n{}, {}", x, 3 * std::exp(-x / 5.0) + 1);
  const Result result =
      solve("param k in [0, 500]\nparam a in [-1e5, 1e5]\nparam c in [-1e5, 1e5]\n" +
                table("d", rows, "x = x\ny = y within 0.1") + "fit d: y = a*exp(-k*x) + c with quorum 22\n",
            {.search = {.tolerance = 0.05, .memory_limit = 100'000'000}});
  EXPECT_TRUE(only_cluster(result).parameters[0].hull.contains(0.2));
}

TEST(Scale, TheSpreadAlongAnExactCurveIsCalledRough) {
  const std::string parameters = "param a in [1, 4]\nparam b in [0, 9]\nrequire a*b = 4\n";
  EXPECT_TRUE(only_cluster(solve(parameters)).rough_moments);
  EXPECT_FALSE(only_cluster(solve(parameters + "require a = b\n")).rough_moments);
}

TEST(OfferPoint, ConfirmsAClusterWithASolutionOnly) {
  // Neither samples nor descents find these two needles before the search is stopped.
  const Result result = solve(
      "param a in [0, 100]\nparam b in [0, 100]\n"
      "require (abs(a - 12.3) < 1e-9 or abs(a - 76.5) < 1e-9) and (abs(b - 45.6) < 1e-9 or b < -1)\n",
      {.search = {.memory_limit = 1}});
  Solution solution = *result.solution;
  ASSERT_FALSE(solution.clusters.at(0).confirmed);
  EXPECT_FALSE(offer_point(solution, std::array{76.6, 45.6}));
  EXPECT_FALSE(solution.clusters[0].confirmed);
  EXPECT_TRUE(offer_point(solution, std::array{76.5, 45.6}));
  EXPECT_TRUE(solution.clusters[0].confirmed);
  EXPECT_EQ(solution.clusters[0].parameters[0].best, 76.5);
  EXPECT_EQ(solution.clusters[0].parameters[1].reached, Interval::point(45.6));
}

}  // namespace
}  // namespace hullfit
