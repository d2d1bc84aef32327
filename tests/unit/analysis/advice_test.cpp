// What the reports of counted hits say where a bare answer would mislead.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <random>
#include <utility>

#include "runtime/analysis/outliers.h"
#include "runtime/report/answer.h"
#include "runtime/report/text.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr const char* kLine = "param a in [-50, 50]\nparam b in [-50, 50]\n";
constexpr const char* kNormal = " with confidence 95%, noise normal\n";

/// Rows along x from 0 to 10, with normal noise of 1.
std::string noisy(int rows, const std::function<double(double)>& truth) {
  std::mt19937_64 random(3);
  std::normal_distribution noise;
  std::string text = "x, y";
  for (int row = 0; row < rows; ++row) {
    const double x = 10.0 * row / rows;
    text += fmt::format("\n{:.4f}, {:.3f}", x, truth(x) + noise(random));
  }
  return table("d", text, "x = x\ny = y +- 1");
}

TEST(Outliers, AreOnlyTheRowsTooFarOutForChance) {
  const auto truth = [](double x) { return 2 * x + (x == 5 ? 9 : 0); };
  const Result result = solve(kLine + noisy(1000, truth) + "fit d: y = a*x + b" + kNormal);
  EXPECT_GT(std::ranges::count(result.clusters.at(0).region->rows[0], RowState::Never), 10);
  EXPECT_EQ(result.clusters[0].least_squares->rows, 999);
  EXPECT_THAT(prose(result), HasSubstr("1 outlier: row 501."));
  EXPECT_THAT(prose(result), HasSubstr("not too far out for chance"));
  EXPECT_FALSE(warns(result, "misses_in_a_run"));
}

TEST(Outliers, IncludeARemoteRowThatThePavingLeftOpenOnlyIfNoSolutionHitsIt) {
  // Solutions span [-19, 1]. The last two rows are far from the best point, and only the first of them is never hit.
  const Result result = solve("param a in [-50, 50]\n" +
                              table("d", "y, s\n-9, 10\n-9, 10\n0, 1\n0, 1\n0, 1\n9, 1\n-15, 1", "y = y +- s") +
                              "fit d: y = a with quorum 2, extension 1");
  Solution solution = *result.solution;
  std::vector<RowState>& rows = solution.clusters.at(0).rows[0];
  std::ranges::fill(rows, RowState::Sometimes);
  settle_row_states(solution, result);
  EXPECT_EQ(rows[5], RowState::Never);
  EXPECT_EQ(rows[6], RowState::Sometimes);
}

TEST(MissedRuns, AreNamedUntilTheAdviceIsTaken) {
  const std::string model = "param h in [1, 99]\nparam m in [0, 10]\n" +
                            noisy(200, [](double x) { return x < 5.02 ? 0 : 40; }) +
                            "fit d: y = h*(1 + tanh(500*(x - m)))/2 with confidence 99.9%, noise normal";
  const Result skipping = solve(model);
  EXPECT_THAT(prose(skipping),
              testing::ContainsRegex("misses_in_a_run.: Some solutions miss [0-9]+ neighbouring rows, from x = [45]"));
  EXPECT_FALSE(warns(solve(model + ", quorum all"), "misses_in_a_run"));
}

TEST(ZeroBars, AreNamedAndBlamed) {
  const Result result = solve("param a in [1, 9]\n" + table("d", "n\n0\n4\n0", "n = n +- sqrt(n)") + "fit d: n = a");
  EXPECT_THAT(prose(result), HasSubstr("The error bars of rows 1, 3 are zero"));
  EXPECT_THAT(prose(result), HasSubstr("method poisson"));
  EXPECT_THAT(prose(result), Not(HasSubstr("check the units")));
}

TEST(JointCoverage, IsWarnedOfThoughEachFitMeetsItsOwn) {
  const auto four_fits = [](const std::string& options) {
    std::string model = "param a in [-9, 9]\n";
    for (const char* name : {"p", "q", "r", "s"})
      model += table(name, fmt::format("{}\n0", name), "y = $1 +- 1") +
               fmt::format("fit {}: y = a with {}\n", name, options);
    return solve(model);
  };
  EXPECT_THAT(prose(four_fits("confidence 95%, noise normal")), HasSubstr("cover only 81.4% for normal noise"));
  EXPECT_THAT(prose(four_fits("confidence 95%")), HasSubstr("'confidence 98.75%'"));
  EXPECT_FALSE(warns(four_fits("confidence 98.75%, noise normal"), "low_coverage"));
}

TEST(MeasuredConstants, SpendATenthOfTheRisk) {
  const std::string model =
      "param a in [-9, 9]\nconst c = 1 +- 0.1\n" + table("d", "y\n2", "y = y +- 0.1") + "fit d: y = a + c";
  const Result plain = solve(model);
  EXPECT_NEAR(plain.clusters.at(0).region->parameters[1].hull.hi, 1.3, 1e-9);
  EXPECT_NEAR(plain.coverage->unknown, plain.fits[0].rule.coverage->unknown * 8 / 9, 1e-9);
  EXPECT_FALSE(warns(plain, "boundary"));
  EXPECT_NEAR(plain.clusters[0].least_squares->sd[0], std::sqrt(0.02), 1e-9);

  const Result normal = solve(model + kNormal);
  EXPECT_NEAR(normal.clusters.at(0).region->parameters[1].hull.hi, 1.280703, 1e-5);
  EXPECT_THAT(normal.coverage->normal, testing::AllOf(testing::Ge(0.95), testing::Lt(0.9501)));
  EXPECT_NEAR(solve(model + " with confidence 95%").inputs->ranges[1].hi, 1 + 0.1 * std::sqrt(200), 1e-4);
}

TEST(Headline, IsTheLimitsWhereAMeanWouldDependOnTheRangesOrTheParameters) {
  const std::string data = table("d", "y\n1", "y = y +- 1");
  EXPECT_EQ(headline_of(solve("param a in [-9, 9]\n" + data + "fit d: y = a")), Headline::Mean);
  EXPECT_EQ(headline_of(solve("param a in [1e-9, 1e9]\n" + data + "fit d: y = log10(a)/3")), Headline::Limits);
  const Result cut = solve("param a in [0.2, 20]\n" + data + "fit d: y = a/20");
  EXPECT_THAT(render_text(cut), testing::StartsWith("a in [0.2, 20]\n"));
}

TEST(OpenRegions, AreSummedUpAndGetNoAdviceOfTheirOwn) {
  Result result = solve("param a in [0, 9]\nrequire abs(a - 2) <= 1 or abs(a - 5) <= 1 or a >= 8");
  Solution solution = *result.solution;
  for (Cluster& cluster : std::span(solution.clusters).last(2)) {
    cluster.confirmed = false;
    cluster.parameters[0].reached.reset();
  }
  result.solution = std::make_shared<const Solution>(std::move(solution));
  for (std::size_t index = 0; index < 3; ++index) result.clusters[index].region = &result.solution->clusters[index];
  result.status = Status::Stopped;
  result.warnings = find_warnings(result);
  EXPECT_THAT(prose(result), HasSubstr("has not ruled out 2 other regions, within a ["));
  EXPECT_THAT(prose(result), Not(HasSubstr("separate solutions")));
  ASSERT_EQ(result.warnings.size(), 1U);
  EXPECT_EQ(result.warnings[0].code, "stopped");
}

TEST(RoughFigures, AreCalledSo) {
  EXPECT_TRUE(
      warns(solve(std::string(kLine) + "require a^2 + b^2 = 1", {.search = {.effort = 0.05}}), "rough_moments"));
  EXPECT_FALSE(warns(solve("param a in [0, 9]\nrequire a^2 = 2"), "rough_moments"));

  Result result =
      solve(kLine + noisy(10, [](double x) { return x; }) + "fit d: y = a*x + b" + kNormal, {.predict = {{"x", {3}}}});
  EXPECT_FALSE(warns(result, "loose_band"));
  Quantity& value = result.clusters.at(0).predictions[0].values[0];
  value.hull.hi += value.reached.width();
  EXPECT_TRUE(has_warning(find_warnings(result), "loose_band"));

  Solution solution = *result.solution;
  solution.clusters[0].may_have_gaps = true;
  const auto original = std::exchange(result.solution, std::make_shared<const Solution>(std::move(solution)));
  EXPECT_TRUE(has_warning(find_warnings(result), "gaps_unsearched"));
}

}  // namespace
}  // namespace hullfit
