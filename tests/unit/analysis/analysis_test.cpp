#include <fmt/core.h>
#include <gmock/gmock.h>

#include <atomic>
#include <cmath>

#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

using Constraints = Emptiness::Constraints;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;
using testing::ThrowsMessage;

constexpr const char* kA = "param a in [-50, 50]\n";
constexpr const char* kAB = "param a in [-50, 50]\nparam b in [-50, 50]\n";

std::string constant_fit(const std::string& values, const std::string& bar, const std::string& options = "") {
  return kA + table("d", "y\n" + values, "y = y " + bar) + "fit d: y = a" +
         (options.empty() ? "" : " with " + options) + "\n";
}

/// `count` values spread evenly over [-reach, reach].
std::string spread(int count, double reach) {
  std::string values;
  for (int i = 0; i < count; ++i) values += fmt::format("{:.4f}\n", reach * (2.0 * i / (count - 1) - 1));
  return values;
}

void expect_tight(const Interval& found, double lo, double hi) {
  EXPECT_TRUE(found.contains({lo, hi})) << found.lo << " " << found.hi;
  EXPECT_LT(found.width(), 1.1 * (hi - lo));
}

TEST(QuorumBest, FindsTheMostHitsAndTheirWholeRegion) {
  const Result result = solve(constant_fit("1\n2\n2.5\n3\n3.2\n3.4\n20", "within 1", "quorum best"));
  EXPECT_EQ(result.fits[0].rule.quorum, 5);
  EXPECT_TRUE(result.fits[0].quorum_is_proved_best);
  EXPECT_FALSE(result.coverage);
  ASSERT_EQ(result.clusters.size(), 1U);
  expect_tight(result.clusters[0].region->parameters[0].hull, 2.4, 3);
  EXPECT_EQ(std::ranges::count(result.clusters[0].region->rows[0], RowState::Always), 5);
}

TEST(QuorumBest, KeepsAPointWhereBarsOnlyTouch) {
  const Result result = solve(constant_fit("0.1\n0.15\n0.3", "within 0.1", "quorum best"));
  EXPECT_TRUE(result.fits[0].rule.quorum == 3 || warns(result, "quorum_unproved"));
  EXPECT_TRUE(result.clusters.at(0).region->parameters[0].hull.contains({0.19999999999999998, 0.2}));
}

TEST(QuorumBest, NeverSettlesForLessThanAMajority) {
  const Result result = solve(constant_fit("1\n1\n10\n20\n30", "within 1", "quorum best"));
  ASSERT_EQ(result.status, Status::Empty);
  EXPECT_EQ(result.empty->hits, 2);
}

TEST(Emptiness, GivesTheMostHitsTheSmallestExtensionAndTheRowsAtOdds) {
  const Result result = solve(constant_fit("0\n0.5\n7\n-20\n30", "+- 1", "extension 1"));
  const Emptiness& empty = result.empty.value();
  EXPECT_EQ(empty.hits, 2);
  EXPECT_EQ(empty.hits_at_most, 2);
  EXPECT_TRUE((Interval{-0.5, 1}.contains(empty.point[0])));
  EXPECT_TRUE(empty.extension_is_sharp());
  EXPECT_TRUE((Interval{3.5, 3.51}.contains(*empty.extension)));
  EXPECT_LE(*empty.extension_too_small, 3.5);
  EXPECT_NEAR(empty.extension_point[0], 3.5, 0.01);
  ASSERT_EQ(empty.rows_at_odds.size(), 3U);
  EXPECT_EQ(empty.rows_at_odds[0].row, 4U);
  EXPECT_NEAR(empty.rows_at_odds[0].residual, 30 - empty.point[0], 1e-9);
  EXPECT_TRUE(empty.faces.empty());
}

TEST(Emptiness, NoticesARangeThatEndsTooSoon) {
  const Emptiness empty = solve(constant_fit("60\n61\n62", "+- 1")).empty.value();
  EXPECT_EQ(empty.hits_at_most, 0);
  EXPECT_NEAR(*empty.extension, 11, 0.03);
  ASSERT_EQ(empty.faces.size(), 1U);
  EXPECT_TRUE(empty.faces[0].upper);
  EXPECT_TRUE(solve(constant_fit("1\n9", "+- 1") + "const c = 0\nparam pinned in [-c, c]").empty->faces.empty());
}

TEST(Emptiness, TellsWhetherTheConstraintsAreToBlame) {
  const std::string fit = constant_fit("1", "within 1");
  EXPECT_EQ(solve(fit + "require a^2 < -1").empty->constraints, Constraints::Contradictory);
  EXPECT_EQ(solve(std::string(kA) + "require a > 70").empty->constraints, Constraints::Contradictory);
  EXPECT_EQ(solve(fit + "require a > 5").empty->constraints, Constraints::Conflicting);
  const Emptiness data_alone = solve(constant_fit("1\n9", "within 1") + "require a > 5").empty.value();
  EXPECT_EQ(data_alone.constraints, Constraints::NotToBlame);
  EXPECT_FALSE(data_alone.extension);
}

TEST(Emptiness, CountsHitsOverAllFitsAtOnePoint) {
  // Each fit is best on its own, at 0 or at 20, but together they do best at 10.
  const Result result = solve(kA + table("p", "y\n0\n0\n0\n10\n10", "y = y within 1") +
                              table("q", "y\n20\n20\n20\n10\n10", "y = y within 1") + "fit p: y = a\nfit q: y = a");
  EXPECT_EQ(result.empty->hits, 4);
  EXPECT_EQ(result.empty->hits_at_most, 4);
  EXPECT_NEAR(result.empty->point[0], 10, 1);
}

TEST(Derived, UsesCorrelationsAndDrawsConstantsInLimits) {
  const Result result = solve(kAB + table("d", "y\n3", "y = y within 0.5") +
                              "fit d: y = a - b\nconst c in [0, 6]\n"
                              "derive gap = a - b\nderive shifted = a - b + c\nderive nowhere = log(b - a)");
  const std::vector<Quantity>& derived = result.clusters.at(0).derived;
  EXPECT_TRUE(derived[0].hull.contains({2.5, 3.5}));
  EXPECT_LT(derived[0].hull.width(), 1.25);
  EXPECT_NEAR(derived[0].moments.sd, std::sqrt(1.0 / 12), 0.01);
  EXPECT_TRUE(derived[1].hull.contains({2.5, 9.5}));
  EXPECT_NEAR(derived[1].moments.mean, 6, 0.04);
  EXPECT_NEAR(derived[1].moments.sd, std::sqrt(37.0 / 12), 0.04);
  EXPECT_TRUE(derived[2].hull.is_empty());
  EXPECT_TRUE(std::isnan(derived[2].moments.mean));
}

TEST(Prediction, GivesTheBandOfALine) {
  const std::string line = kAB + table("d", "x, y\n0, 1\n2, 5", "x = x\ny = y within 1") + "fit d: a*x + b = y";
  const Prediction band = solve(line, {.predict = {{"x", {1, 4}}}}).clusters.at(0).predictions.at(0);
  // The values at x = 0 and x = 2 are independent and uniform.
  expect_tight(band.values[0].hull, 2, 4);
  expect_tight(band.values[1].hull, 6, 12);
  EXPECT_NEAR(band.values[1].moments.mean, 9, 0.03);
  EXPECT_NEAR(band.values[1].moments.sd, std::sqrt(5.0 / 3), 0.03);
  EXPECT_THAT([&] { solve(line, {.predict = {{"t", {1}}}}); },
              ThrowsMessage<InputError>(HasSubstr("'y' needs values of x")));
}

TEST(Prediction, SpansAGridAndRefusesImplicitModels) {
  const std::string data = kA + table("d", "u, v, y\n1, 1, 2", "u = u\nv = v\ny = y within 1");
  const AnalysisOptions options{.predict = {{"u", {1, 2}}, {"v", {10, 20, 30}}}};
  const Prediction grid = solve(data + "fit d: y = a*u + v - 1", options).clusters.at(0).predictions.at(0);
  ASSERT_EQ(grid.values.size(), 6U);
  expect_tight(grid.values[4].hull, 21, 25);
  EXPECT_THAT([&] { solve(data + "fit d: y^2 = a*u*v", options); },
              ThrowsMessage<InputError>(HasSubstr("no explicit equation")));
}

TEST(LeastSquares, IsTheWeightedMeanOfTheRowsThatAreNotOutliers) {
  const Result result = solve(kA + table("d", "y, s\n1, 1\n2, 0.5\n40, 1", "y = y +- s") + "fit d: y = a");
  const ClusterResult& cluster = result.clusters.at(0);
  EXPECT_NEAR(cluster.least_squares->values[0], 1.8, 1e-12);
  EXPECT_NEAR(cluster.least_squares->sd[0], std::sqrt(0.2), 1e-12);
  EXPECT_NEAR(cluster.least_squares->chi2, 0.8, 1e-12);
  EXPECT_EQ(cluster.least_squares->dof, 1);
  const double mean = cluster.region->parameters[0].moments.mean;
  EXPECT_THAT(cluster.residuals[0].values, Pointwise(DoubleNear(1e-9), {1 - mean, (2 - mean) / 0.5, 40 - mean}));
}

TEST(LeastSquares, TakesTheLowerOfTwoMinimaInOneCluster) {
  std::string rows = "x, y";
  for (int row = 0; row < 20; ++row) {
    const double x = row / 2.0;
    rows += fmt::format("\n{}, {}", x, 0.9 * std::exp(-(x - 2) * (x - 2)) + std::exp(-(x - 7) * (x - 7)));
  }
  for (const int most : {3, 4}) {
    const Result result =
        solve(fmt::format("param a in [0, {}]\nparam m in [0, 10]\nparam b in [-2, 2]\n", most) +
              table("d", rows, "x = x\ny = y +- 1") + "fit d: y = a*exp(-(x - m)^2) + b with quorum all, extension 2");
    EXPECT_NEAR(result.clusters.at(0).least_squares.value().values[1], 7, 1e-3) << most;
  }
}

TEST(LeastSquares, MeasuresAnImplicitEquationByOrthogonalDistance) {
  // The points are 5, 5.5, 4.5 and 5.2 from the origin.
  const Result result = solve("param r in [1, 10]\n" +
                              table("d", "x, y\n3, 4\n-3.3, 4.4\n0, -4.5\n2, -4.8", "x = x +- 0.5\ny = y +- 0.5") +
                              "fit d: x^2 + y^2 = r^2");
  const LeastSquares fit = result.clusters.at(0).least_squares.value();
  EXPECT_NEAR(fit.values[0], 5.05, 1e-9);
  EXPECT_NEAR(fit.sd[0], 0.25, 1e-9);
  EXPECT_NEAR(fit.chi2, 2.12, 1e-8);
}

TEST(LeastSquares, SharesAnUncertainVariableBetweenComponents) {
  // u - v = a whatever t is, so each row measures a with a variance of 2.
  const Result result = solve(kAB + table("d", "t, u, v\n0, 3, 1\n5, 10, 6", "t = t +- 3\nu = u +- 1\nv = v +- 1") +
                              "fit d {\nu = t + a + b\nv = t + b\n}");
  const LeastSquares fit = result.clusters.at(0).least_squares.value();
  EXPECT_THAT(fit.values, Pointwise(DoubleNear(1e-9), {3.0, 1.0}));
  EXPECT_THAT(fit.sd, Pointwise(DoubleNear(1e-9), {1.0, std::sqrt(5.0)}));
  EXPECT_EQ(fit.dof, 2);
}

TEST(LeastSquares, UsesTheArmThatFacesTheModel) {
  // (a - 0)^2/2^2 + (5 - a)^2/1^2 is least at 4.
  const Result result = solve(constant_fit("0\n5", "+- (1, 2)", "extension 3"));
  EXPECT_NEAR(result.clusters.at(0).least_squares->values[0], 4, 1e-9);
  EXPECT_THAT(result.fits[0].approximation, HasSubstr("asymmetric"));
}

TEST(LeastSquares, CopesWithADerivativeWhoseFormulaIsUndefined) {
  const Result result =
      solve("param b in [0.5, 4]\n" + table("d", "x, y\n0, 0\n2, 8\n3, 27", "x = x\ny = y +- 0.1") + "fit d: y = x^b");
  EXPECT_NEAR(result.clusters.at(0).least_squares.value().values[0], 3, 1e-9);
}

TEST(LeastSquares, SaysWhyItIsAbsent) {
  const std::string sum = kAB + table("d", "y\n1\n2", "y = y +- 1") + "fit d: y = a + b\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {constant_fit("1", "within 1"), "standard deviation"},
      {constant_fit("1", "+- 1") + "require a > 1.5", "breaks a 'require'"},
      {sum, "do not determine"},
      {sum + "require a = b", "equality"},
      {std::string(kA) + "require a > 1", "no data"},
  };
  for (const auto& [model, reason] : cases) {
    const ClusterResult cluster = solve(model).clusters.at(0);
    EXPECT_FALSE(cluster.least_squares);
    EXPECT_THAT(cluster.why_no_least_squares, HasSubstr(reason));
  }
}

TEST(Coverage, MultipliesForSeparateRowsAndAddsRisksForSharedOnes) {
  const std::string rows = "y, set\n0, 1\n0, 2";
  const std::string rule = ": y = a with extension 4\n";
  const Result separate = solve(kA + table("p", rows, "y = y +- 1\nwhere set = 1") +
                                table("q", rows, "y = y +- 1\nwhere set = 2") + "fit p" + rule + "fit q" + rule);
  EXPECT_DOUBLE_EQ(separate.coverage->unknown, 15.0 / 16 * 15 / 16);
  const Result shared = solve(kA + table("p", "y\n0", "y = y +- 1") + "fit p" + rule + "fit p" + rule);
  EXPECT_DOUBLE_EQ(shared.coverage->unknown, 14.0 / 16);
}

TEST(Coverage, IsApproximateForBarsMadeFromTheValue) {
  EXPECT_THAT(solve(constant_fit("9\n11", "+- sqrt(y)")).fits[0].approximation, HasSubstr("computed from"));
  EXPECT_EQ(solve(constant_fit("9\n11", "+- 3")).fits[0].approximation, "");
}

TEST(Warnings, JudgeTheRule) {
  const Result clean = solve(constant_fit(spread(100, 1.7), "+- 1"));
  EXPECT_FALSE(warns(clean, "low_coverage"));
  EXPECT_TRUE(warns(clean, "wide_region"));
  EXPECT_TRUE(solve(constant_fit(spread(100, 1.7), "+- 1", "confidence 95%, noise normal")).warnings.empty());
  EXPECT_TRUE(warns(solve(constant_fit(spread(100, 1.7), "+- 1", "outliers 40%")), "low_coverage"));

  const Result overconfident = solve(constant_fit(spread(100, 2.5), "+- 1"));
  EXPECT_THAT(overconfident.warnings.at(0).message, HasSubstr("because the data disagree"));
  EXPECT_FALSE(warns(overconfident, "wide_region"));
}

TEST(Limits, StopEverySearchAndLoseNothing) {
  const std::atomic<bool> interrupted{true};
  const std::string model = constant_fit("1\n2\n2.5\n20", "within 1", "quorum best");
  for (const SearchOptions& limits : {SearchOptions{.time_limit = 0}, SearchOptions{.interrupt = &interrupted}}) {
    const Result result = solve(model, {.search = limits});
    EXPECT_EQ(result.status, Status::Stopped);
    EXPECT_TRUE(warns(result, "stopped"));
    EXPECT_TRUE(result.clusters.at(0).region->parameters[0].hull.contains({1.5, 2}));
  }
}

TEST(Limits, SpareAVeryLongTableTheClassicalFit) {
  for (const int size : {1000, 200'001}) {
    std::string rows = "1";
    for (int row = 1; row < size; ++row) rows += row % 2 == 0 ? "\n1" : "\n2";
    const Result result = solve(constant_fit(rows, "+- 1", "quorum all"), {.search = {.time_limit = 0}});
    EXPECT_EQ(result.status, Status::Stopped);
    EXPECT_EQ(result.clusters.at(0).least_squares.has_value(), size == 1000);
  }
}

TEST(Constants, CanBeSetWithoutCompilingAgainUnlessTheyShapedTheCode) {
  const CompiledModel model =
      compile_model({"model.fit", "const c = 1\nconst n = 3\nparam a in [0, 9]\nrequire a^n <= c"});
  expect_tight(analyse(model, {.constants = {{"c", "8"}}}).clusters.at(0).region->parameters[0].hull, 0, 2);
  EXPECT_THAT([&] { analyse(model, {.constants = {{"n", "2"}}}); },
              ThrowsMessage<InputError>(HasSubstr("compile the model again")));
  EXPECT_THAT([&] { analyse(model, {.constants = {{"z", "2"}}}); },
              ThrowsMessage<InputError>(HasSubstr("no 'const' named 'z'")));
}

}  // namespace
}  // namespace hullfit
