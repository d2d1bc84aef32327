// Fits by cost as people type them. Each must be proved, and within a count of boxes.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "runtime/search/cover/outline.h"
#include "runtime/search/local/cost_descent.h"
#include "runtime/search/vocabulary/random.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

/// Forty rows with x from 5 to 44. `measure` gets x, and noise with a standard deviation of 1.
std::string rows_of(const std::function<double(double, double)>& measure, const std::string& bar) {
  SplitMix random(1);
  std::string rows = "x, y";
  for (int x = 5; x < 45; ++x) {
    double noise = -6;
    for (int term = 0; term < 12; ++term) noise += random.uniform();
    rows += fmt::format("\n{}, {:.5f}", x, measure(x, noise));
  }
  return table("d", rows, "x = x\ny = y" + bar);
}

double decay(double x, double noise) { return 5 * std::exp(-x / 12) + 0.3 + 0.05 * noise; }

Result proved(const std::string& model, std::uint64_t boxes = 20'000) {
  Result result = solve(model, {.search = {.effort = 0.1}});
  EXPECT_TRUE(result.minimum->is_proved);
  EXPECT_EQ(result.clusters.size(), 1U);
  EXPECT_FALSE(warns(result, "loose_hull"));
  EXPECT_LT(result.solution->boxes_tested, boxes);
  return result;
}

const std::vector<ParameterSummary>& figures(const Result& result) {
  return result.solution->clusters.at(0).parameters;
}

constexpr const char* kCarelessRanges = "param A in [-1e9, 1e9]\nparam k in [-1000, 1000]\nparam c in [-1e9, 1e9]\n";

// For most k the exponential overflows on every row.
TEST(LeastCost, CarelessRangesGiveTheAnswerOfCarefulOnes) {
  for (const std::string formula : {"A*exp(-k*x) + c", "A*exp(-x/k) + c", "A*(1 - exp(-k*x)) + c", "A*x^k + c"}) {
    SCOPED_TRACE(formula);
    const std::string fit = rows_of(decay, " +- 0.05") + "fit d: y = " + formula + " with method least_squares\n";
    const Result careless = proved(kCarelessRanges + fit);
    const Result careful =
        proved(fmt::format("param A in [-500, 500]\nparam k in [{}, {}]\nparam c in [-500, 500]\n",
                           figures(careless)[1].hull.lo - 0.05, figures(careless)[1].hull.hi + 0.05) +
               fit);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const ParameterSummary& expected = figures(careful)[axis];
      EXPECT_NEAR(figures(careless)[axis].best, expected.best, 1e-4 * expected.moments.sd);
      EXPECT_TRUE(figures(careless)[axis].hull.contains(*expected.reached));
    }
  }
}

TEST(LeastCost, CountsAreFittedWhereMostMeansAreNegative) {
  const auto counts = [](double x, double noise) {
    const double mean = 40 * std::exp(-x / 8) + 1;
    return std::max(0.0, std::round(mean + std::sqrt(mean) * noise));
  };
  const Result result =
      proved(kCarelessRanges + rows_of(counts, "") + "fit d: y = A*exp(-x/k) + c with method poisson\n");
  EXPECT_NEAR(figures(result)[1].best, 8, 3 * figures(result)[1].moments.sd);
}

TEST(LeastCost, PolesInTheRangesLeaveNothingBehind) {
  const auto ratio = [](double x, double noise) {
    return (2 + 0.5 * x) / (1 - 0.06 * x + 0.002 * x * x) + 0.02 * noise;
  };
  const Result result =
      proved("param a in [-100, 100]\nparam b in [-100, 100]\nparam p in [-1, 1]\nparam q in [-1, 1]\n" +
             rows_of(ratio, "") + "fit d: y = (a + b*x)/(1 + p*x + q*x^2) with method least_squares\n");
  EXPECT_NEAR(figures(result)[3].best, 0.002, 4 * figures(result)[3].moments.sd);
}

// With the outliers evenly from 5 standard deviations up, each that is let in would let in the next.
TEST(LeastCost, NearOutliersDoNotWidenAnUnknownScale) {
  const auto spoilt = [](double x, double noise) { return decay(x, static_cast<int>(x) % 3 == 0 ? 3 + x / 2 : noise); };
  const Result result = proved("param A in [0, 50]\nparam k in [1, 100]\nparam c in [-5, 5]\n" + rows_of(spoilt, "") +
                                   "fit d: y = A*exp(-x/k) + c with method least_squares, clip 3.5\n",
                               100'000);
  EXPECT_NEAR(result.minimum->scale.value(), 0.05, 0.02);
}

TEST(CostDescent, EndsWhenOverdueOnlyOnALongTable) {
  for (const int size : {100, 20'000}) {
    std::string rows = "x, y";
    for (int row = 0; row < size; ++row) rows += fmt::format("\n{}, {}", 1.0 * row / size, std::exp(-2.0 * row / size));
    const Result result = solve("param k in [0.1, 10]\n" + table("d", rows, "x = x\ny = y +- 0.1") +
                                "fit d: y = exp(-k*x) with method least_squares");
    InclusionTest inclusion(result.solution->paving->paving->criteria);
    inclusion.is_overdue = [] { return true; };
    const CostDescent::Start start{{5}};
    const CostModel end = CostDescent(inclusion).minimise({&start, 1}, kFullAccuracy, 100).front();
    EXPECT_TRUE(end.is_usable());
    EXPECT_NEAR(end.point[0], size == 100 ? 2 : 5, 1e-6);
  }
}

}  // namespace
}  // namespace hullfit
