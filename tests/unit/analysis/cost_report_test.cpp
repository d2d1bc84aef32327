// What users see of a fit by cost.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "runtime/report/csv.h"
#include "runtime/report/json.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kA = "param a in [-50, 50]\n";

std::string mean_of(const std::string& values, const std::string& bar, const std::string& options = "") {
  return kA + table("d", "y\n" + values, "y = y " + bar) + "fit d: y = a with method least_squares" + options + "\n";
}

TEST(CostReport, LeadsWithTheBestValueItsErrorAndTheLimits) {
  const Result result = solve(mean_of("1\n2\n3\n4", "+- 1") + "derive twice = 2*a");
  EXPECT_THAT(prose(result), testing::ContainsRegex("^a = 2.50.50. +limits .1.5[12], 3.4[89].\ntwice = 5.0.10."));
  EXPECT_THAT(prose(result), HasSubstr("Chi-square 5.00 for 3 degrees of freedom, p = 0.17.\nProved:"));
  EXPECT_THAT(prose(result), HasSubstr("This is exact"));
  EXPECT_TRUE(result.warnings.empty());
}

TEST(CostReport, IsJsonOfFormat2) {
  const Result result = solve(mean_of("1\n2\n3\n40", "+- 1", ", clip 3.5"));
  const json found = json::parse(render_json(result));
  EXPECT_EQ(found["format"], 2);
  EXPECT_EQ(found["fits"][0],
            json({{"data", "d"}, {"rows", 4}, {"method", "least_squares"}, {"clip", 3.5}, {"scale", nullptr}}));
  EXPECT_EQ(found["minimum"]["dof"], 2);
  EXPECT_EQ(found["clusters"][0]["outliers"]["d"], json({4}));
  EXPECT_NEAR(found["clusters"][0]["parameters"]["a"]["se"].get<double>(), std::sqrt(1.0 / 3), 1e-9);
  EXPECT_THAT(prose(result), HasSubstr("Chi-square 2.00 for 2 degrees of freedom, p = 0.37, without the outliers."));
  EXPECT_THAT(prose(result), HasSubstr("1 outlier: row 4."));
}

TEST(CostReport, GivesAPredictionItsStandardError) {
  const Result result =
      solve(std::string(kA) + "param b in [-50, 50]\n" + table("d", "x, y\n0, 1\n1, 3", "x = x\ny = y +- 1") +
                "param c in [1, 1]\nfit d: y = c*a*x + b with method least_squares, limits joint",
            {.predict = {{"x", {2}}}});
  const Quantity& value = result.clusters.at(0).predictions.at(0).values.at(0);
  EXPECT_NEAR(value.moments.mean, 5, 1e-6);
  EXPECT_NEAR(value.moments.sd, std::sqrt(5), 1e-6);
  EXPECT_NEAR(value.hull.hi, 5 + std::sqrt(5 * result.minimum->delta), 0.2);
  std::string csv;
  write_predictions_csv(result, [&](std::string_view line) { csv += line; });
  EXPECT_THAT(csv, HasSubstr("lo,hi,best,se\n"));
}

TEST(CostReport, ListsRivalsByCost) {
  const Result result = solve(kA + table("d", "x, y\n0, 4\n1, 4.1", "x = x\ny = y +- 0.1") +
                              "fit d: y = a^2 + 0.02*a*x with method least_squares");
  EXPECT_THAT(prose(result), HasSubstr("There are 2 separate solutions, the best first."));
  EXPECT_THAT(prose(result), HasSubstr("It costs 0.81 more than the best"));
}

TEST(CostReport, MarksWhatIsNotProved) {
  Result result = solve(mean_of("1\n2\n3\n4", "+- 1"));
  result.minimum->is_proved = false;
  result.warnings = find_warnings(result);
  EXPECT_TRUE(warns(result, "minimum_unproved"));
  EXPECT_THAT(prose(result),
              testing::ContainsRegex("^a = 2.50.50. +limits .1.5[2-4], 3.4[6-8]. +.not proved. +guaranteed"));
  EXPECT_THAT(prose(result), Not(HasSubstr("Proved:")));
}

TEST(CostWarnings, TellOfAPoorFit) {
  EXPECT_THAT(prose(solve(mean_of("1\n2\n9", "+- 1"))), HasSubstr("(poor_fit): The data scatter"));
  EXPECT_THAT(prose(solve(mean_of("1\n1.1\n9\n19\n29", "+- 0.1", ", clip 3"))), HasSubstr("clips 3 of the 5 rows"));
  const Result pulled = solve(std::string("const a = 0 +- 1\n") + table("d", "y\n5", "y = y +- 0.01") +
                              "fit d: y = a with method least_squares");
  EXPECT_THAT(prose(pulled), HasSubstr("The data pull 'a' 5 standard deviations"));
}

TEST(CostWarnings, TellOfExactDataIgnoredBarsAndParametersThatTradeOff) {
  EXPECT_THAT(solve(mean_of("0.1\n0.1\n0.1", "")).warnings,
              testing::ElementsAre(testing::Field(&Warning::code, "exact_data")));
  EXPECT_FALSE(warns(solve(mean_of("0.1\n0.2\n0.1", "")), "exact_data"));
  const std::string data = table("d", "y\n1\n2\n0", "y = y +- 1");
  EXPECT_TRUE(warns(solve(kA + data + "fit d: a = y with method poisson"), "bars_ignored"));
  const Result redundant = solve(kA + data + "param b in [0, 1]\nfit d: y = a + b with method least_squares");
  EXPECT_THAT(prose(redundant), HasSubstr("'a' and 'b' cannot be told apart"));
}

TEST(CostReport, ExplainsAnEmptyResult) {
  const std::string model = kA + table("d", "x, y\n1, 1\n-99, 2", "x = x\ny = y +- 1");
  EXPECT_THAT(prose(solve(model + "fit d: y = log(x + a) with method least_squares")),
              HasSubstr("at all points for row 2."));
  EXPECT_THAT(prose(solve(model + "require a > 60\nfit d: y = a with method least_squares")),
              HasSubstr("The constraints alone rule out every point."));
}

}  // namespace
}  // namespace hullfit
