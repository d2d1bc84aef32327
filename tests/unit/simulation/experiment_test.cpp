#include "runtime/simulation/experiment.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "compiler/driver/driver.h"
#include "tests/unit/support/scratch_folder.h"

namespace hullfit {
namespace {

using testing::HasSubstr;

constexpr int kDraws = 4000;
/// Four standard errors of a mean of so many draws of size 1.
const double kSlack = 4 / std::sqrt(kDraws);

/// A model with one parameter `a`, whose table has the columns x and y.
Result design_of(const std::string& bindings, const std::string& fit, const AnalysisOptions& options = {}) {
  const std::string text = fmt::format(
      "const share = 0.1\nparam a in [0, 100]\ndata d from \"\"\"\nx y\n1 0\n2.5 1\n4 1\n\"\"\" {{\n{}\n}}\nfit d: "
      "{}\n",
      bindings, fit);
  const Description model = describe_model({"model.fit", text}, {.rewrite = false});
  return {std::make_shared<const CompiledModel>(CompiledModel{model}),
          std::make_shared<const Inputs>(load_inputs(model, options))};
}

struct Draws {
  Draws(const Result& design, double truth, const NoiseOptions& noise = {})
      : names(names_of(design.model().variables)) {
    const Experiment experiment(design, std::array{truth}, noise);
    Generator random(1);
    for (int draw = 0; draw < kDraws; ++draw) tables.push_back(experiment.draw(random).data[0]);
  }

  const Measurements& column(const DataSet& table, const char* name) const {
    return table.variables[std::ranges::find(names, name) - names.begin()];
  }
  double mean(const std::function<double(const DataSet&)>& value) const {
    double sum = 0;
    for (const DataSet& table : tables) sum += value(table);
    return sum / kDraws;
  }
  double moment(const char* name, std::size_t row, double centre, int power) const {
    return mean([&](const DataSet& table) { return std::pow(column(table, name).value[row].mid() - centre, power); });
  }

  std::vector<std::string> names;
  std::vector<DataSet> tables;
};

TEST(Experiment, AddsNoiseOfTheBarsSizeToEachUncertainVariable) {
  const Result design = design_of("x = x +- 0.5\ny = y +- 2", "y = a*x");
  for (const NoiseShape shape : {NoiseShape::Normal, NoiseShape::Uniform}) {
    const Draws draws(design, 3, {.shape = shape, .scale = 0.5});
    EXPECT_NEAR(draws.moment("y", 2, 12, 1), 0, kSlack);
    EXPECT_NEAR(draws.moment("y", 2, 12, 2), 1, 1.5 * kSlack);
    EXPECT_NEAR(draws.moment("y", 2, 12, 4), shape == NoiseShape::Normal ? 3 : 1.8, 10 * kSlack);
    EXPECT_NEAR(draws.moment("x", 2, 4, 2), 0.0625, 0.1 * kSlack);
  }
}

TEST(Experiment, HasStudentsHeavyTails) {
  const Draws draws(design_of("y = y +- 1", "y = a"), 0, {.shape = NoiseShape::HeavyTailed});
  // The 95% point of Student's distribution with three degrees of freedom, whose variance is 3.
  const auto is_beyond = [&](const DataSet& table) {
    return std::abs(draws.column(table, "y").value[0].mid()) > 3.182 / std::sqrt(3);
  };
  EXPECT_NEAR(draws.mean(is_beyond), 0.05, 0.22 * kSlack);
}

TEST(Experiment, KeepsTheTruthWithinGuaranteedLimits) {
  const Draws draws(design_of("y = y within (1, 3)", "y = a"), 10);
  for (const DataSet& table : draws.tables) ASSERT_TRUE((Interval{7, 11}.contains(draws.column(table, "y").value[0])));
  EXPECT_NEAR(draws.moment("y", 0, 9, 2), 4.0 / 3, 1.2 * kSlack);
}

TEST(Experiment, RecomputesABarThatDependsOnTheValueAlone) {
  const Draws draws(design_of("x = x +- y + 1\ny = y +- share*y", "y = a"), 50);
  EXPECT_NEAR(draws.moment("y", 1, 50, 2), 25, 36 * kSlack);
  const DataSet& table = draws.tables[0];
  EXPECT_DOUBLE_EQ(draws.column(table, "y").above[1].mid(), 0.1 * draws.column(table, "y").value[1].mid());
  EXPECT_EQ(draws.column(table, "x").above[1].mid(), 2);
}

TEST(Experiment, MovesARowOntoAnImplicitCurve) {
  const Result design = design_of("x = x +- 0.1\ny = y +- 0.1", "hypot(x, y) = a");
  const std::vector<std::vector<double>> rows = true_rows(design, std::array{2.0});
  EXPECT_NEAR(std::hypot(rows[0][2], rows[1][2]), 2, 1e-6);
  EXPECT_NEAR(rows[0][2] / rows[1][2], 4, 1e-3);
  const Result undefined = design_of("x = x\ny = y +- 1", "y = sqrt(a - x)");
  EXPECT_THAT(error_of([&] { true_rows(undefined, std::array{3.0}); }), HasSubstr("cannot simulate row 3"));
}

TEST(Experiment, MakesJustSoManyOutliersInAnyRow) {
  const Draws draws(design_of("y = y +- 2", "y = a"), 0, {.outliers = {34, true}, .outlier_size = {100, 200}});
  for (const DataSet& table : draws.tables) {
    ASSERT_EQ(std::ranges::count_if(draws.column(table, "y").value, [](const Interval& y) { return y.lo > 100; }), 1);
  }
  for (const int row : {0, 2}) EXPECT_NEAR(draws.moment("y", row, 0, 1), 100, 150 * kSlack);
}

TEST(Experiment, DrawsCounts) {
  const Draws draws(design_of("x = x\ny = y", "y = a*x with method poisson"), 2);
  EXPECT_NEAR(draws.moment("y", 2, 8, 1), 0, 3 * kSlack);
  EXPECT_NEAR(draws.moment("y", 2, 8, 2), 8, 12 * kSlack);
  EXPECT_NEAR(draws.mean([&](const DataSet& table) { return draws.column(table, "y").value[0].hi == 0; }), std::exp(-2),
              kSlack / 2);
}

TEST(Experiment, DrawsCorrelatedRows) {
  const AnalysisOptions options{.covariances = {{"c", BytesSource{"c", "4 -1.5 0\n-1.5 1 0\n0 0 1\n"}}}};
  const Draws draws(design_of("y = y", "y = a with method least_squares, covariance \"c\"", options), 0);
  const auto product = [&](const DataSet& table) {
    return draws.column(table, "y").value[0].mid() * draws.column(table, "y").value[1].mid();
  };
  EXPECT_NEAR(draws.mean(product), -1.5, 2.5 * kSlack);
  EXPECT_NEAR(draws.moment("y", 1, 0, 2), 1, 1.5 * kSlack);
}

TEST(Experiment, FindsWhereADensityIsNormalised) {
  EXPECT_NEAR(Draws(design_of("x = x", "exp(-x/a)/a with method likelihood"), 2).moment("x", 0, 0, 1), 2, 2 * kSlack);
  const Draws coin(design_of("x = x\ny = y", "y*a*x + (1 - y)*(1 - a*x) with method likelihood"), 0.2);
  EXPECT_NEAR(coin.moment("y", 2, 0, 1), 0.8, kSlack / 2);

  const Result flat = design_of("x = x", "1/a + 0*x with method likelihood");
  EXPECT_THAT(error_of([&] { Draws(flat, 20); }), HasSubstr("--over x=0:10"));
  EXPECT_NEAR(Draws(flat, 20, {.support = Support{"x", {0, 20}}}).moment("x", 0, 0, 1), 10, 6 * kSlack);
}

}  // namespace
}  // namespace hullfit
