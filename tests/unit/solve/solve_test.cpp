// Small models whose solution sets are known from algebra.

#include "tests/unit/analysis/solve.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <atomic>
#include <numbers>

namespace hullfit {
namespace {

using std::numbers::pi;

/// The first parameter's clusters, from left to right.
std::vector<const Cluster*> from_left(const Result& result) {
  std::vector<const Cluster*> clusters;
  for (const Cluster& cluster : result.solution->clusters) clusters.push_back(&cluster);
  std::ranges::sort(clusters, {}, [](const Cluster* cluster) { return cluster->parameters[0].hull.lo; });
  return clusters;
}

void expect_hull(const Interval& hull, const Interval& exact, double slack = 0.011) {
  const double rounding = 1e-12 * exact.magnitude() + (exact.is_point() ? 1e-12 : 0);
  EXPECT_LE(hull.lo, exact.lo + rounding);
  EXPECT_GE(hull.hi, exact.hi - rounding);
  EXPECT_GE(hull.lo, exact.lo - slack * exact.width() - rounding);
  EXPECT_LE(hull.hi, exact.hi + slack * exact.width() + rounding);
}

struct Case {
  const char* name;
  std::string model;
  std::vector<Interval> hulls;  // of the first parameter; each cluster must be confirmed
};

std::string one_row(const std::string& range, const std::string& bindings, const std::string& fit) {
  return "param a in " + range + "\n" + table("d", "x, y\n0.3, 2", bindings) + "fit d" + fit + "\n";
}

const std::string kBar = "x = x\ny = y within 0.5";

const std::vector<Case> kCases = {
    {"PoleOffTheGrid", one_row("[-20, 21]", kBar, ": y = 1/(a - x)"), {{0.7, 0.3 + 2.0 / 3}}},
    {"PolesOfTan",
     one_row("[0, 6]", kBar, ": y = tan(a)"),
     {{std::atan(1.5), std::atan(2.5)}, {pi + std::atan(1.5), pi + std::atan(2.5)}}},
    {"StepOverTheBar", one_row("[-1, 1]", kBar, ": y = if a < x then 0 else 4"), {}},
    {"CutOfAtan2", one_row("[-1, 1]", kBar, ": y = atan2(a - x, -1)"), {}},
    {"PoleInsideTheRow",
     one_row("[-9, 9]", "x = x within 0.5\ny = y within 0.5", ": y = 1/x + a"),
     {{-9, 1.25}, {6.5, 9}}},
    {"StepInsideTheRow",
     one_row("[-9, 9]", "x = x within 1\ny = y within 0.5", ": y = a + (if x < 0 then 0 else 5)"),
     {{-3.5, -2.5}, {1.5, 2.5}}},
    {"CrestInsideTheRow", one_row("[-9, 9]", "x = x within 2\ny = y", ": y = a + sin(x)"), {{1, 3}}},
    {"DomainEndsInsideTheRow",
     one_row("[-9, 9]", "x = x within 0.7\ny = y within 0.5", ": y = a + sqrt(x)"),
     {{0.5, 2.5}}},
    {"ComponentsShareAWitness",
     one_row("[0, 9]", "t in [1, 2]\nu = y within 0.1\nv = y within 0.1", " {\nu = a*t\nv = 2/t\n}"),
     {{1.805, 2.1}}},
    {"CellEqualToTheBreak",
     one_row("[-9, 9]", kBar, ": y = a + (if x < 0.3 then 5 else 0) + sqrt(x - 0.3)"),
     {{1.5, 2.5}}},
    {"ConstantInLimits", "const c in [1, 4]\nparam a in [0, 9]\nrequire a^2 = c\n", {{1, 2}}},
    {"Either", "param a in [-4, 4]\nrequire a < -3 or log(a) > 1\n", {{-4, -3}, {std::numbers::e, 4}}},
    {"Negation", "param a in [-4, 4]\nrequire not (sqrt(a) > 1)\n", {{0, 1}}},
    {"IrrationalRoots",
     "param a in [-2, 2]\nrequire a^2 = 2\n",
     {Interval::point(-std::sqrt(2)), Interval::point(std::sqrt(2))}},
    {"RootAtZero",
     "param a in [-1, 2]\nparam b in [-1, 2]\nrequire sin(a) = b - 1\nrequire b = exp(-a)\n",
     {Interval::point(0)}},
    {"ExactData",
     "param a in [-9, 9]\nparam b in [-9, 9]\n" + table("d", "x, y\n1, 0.4\n4, 0.5", "x = x\ny = y") +
         "fit d: y = a*x + b\n",
     {Interval::point(0.1 / 3)}},
    {"Curve", "param a in [-2, 2]\nparam b in [-2, 2]\nrequire a^2 + b^2 = 2\n", {{-std::sqrt(2), std::sqrt(2)}}},
    {"Surface", "param a in [-2, 2]\nparam b in [-2, 2]\nparam c in [-2, 2]\nrequire a^2 + b^2 + c^2 = 1\n", {{-1, 1}}},
    {"NarrowGapInThreeDimensions",
     "param a in [-9, 9]\nparam b in [-9, 9]\nparam c in [-9, 9]\nrequire a^2 + b^2 + c^2 <= 1 and abs(a - 0.3) >= "
     "0.012\n",
     {{-1, 0.288}, {0.312, 1}}},
    {"WidestRange", one_row("[-1.7e308, 1.7e308]", kBar, ": y = a"), {{1.5, 2.5}}},
    {"TinyUnits", one_row("[0, 1e-200]", kBar, ": y = a*1e250"), {{1.5e-250, 2.5e-250}}},
    {"NearUnderflow", one_row("[0, 1e-290]", kBar, ": y = a*1e300"), {{1.5e-300, 2.5e-300}}},
    {"RootsAtRoundNumbers",
     "param a in [-4, 4.1]\nrequire sqrt(a) = 0 or a = 1.5\n",
     {Interval::point(0), Interval::point(1.5)}},
    {"UnusedParameter", one_row("[-9, 9]", kBar, ": y = a") + "param b in [0, 1]\n", {{1.5, 2.5}}},
    {"OnlyAFixedParameter", one_row("[2, 2]", kBar, ": y = a"), {Interval::point(2)}},
};

class KnownSet : public testing::TestWithParam<Case> {};

TEST_P(KnownSet, IsFound) {
  const Result result = solve(GetParam().model);
  const std::vector<const Cluster*> clusters = from_left(result);
  ASSERT_EQ(clusters.size(), GetParam().hulls.size());
  for (std::size_t index = 0; index < clusters.size(); ++index) {
    EXPECT_TRUE(clusters[index]->confirmed);
    EXPECT_FALSE(clusters[index]->loose_hull);
    expect_hull(clusters[index]->parameters[0].hull, GetParam().hulls[index]);
  }
}

INSTANTIATE_TEST_SUITE_P(Solve, KnownSet, testing::ValuesIn(kCases), [](const auto& info) { return info.param.name; });

/// p[0] to p[n - 1], and the squared length of an invertible mix of them with determinant 1.
std::string slanted_ball(int size, double slant) {
  std::string model;
  std::string length = "p0^2";
  for (int k = 0; k < size; ++k) {
    model += fmt::format("param p{} in [-{}, {}]\n", k, 7 * slant, 9 * slant);
    if (k > 0) length += fmt::format(" + (p{} - {}*p0)^2", k, slant);
  }
  return model + "require " + length + " <= 1\n";
}

TEST(Solve, MomentsAndVolumeOfABallAreGoodToTwoPercent) {
  for (const auto& [size, slant, volume] : {std::tuple{2, 1.0, pi}, {3, 2.0, 4 * pi / 3}, {5, 1.0, 8 * pi * pi / 15}}) {
    const Result result = solve(slanted_ball(size, slant));
    ASSERT_EQ(result.solution->clusters.size(), 1U);
    const Cluster& ball = result.solution->clusters[0];
    const double sd = 1 / std::sqrt(size + 2);
    const double stretch = std::hypot(1, slant);
    EXPECT_NEAR(ball.volume_estimate, volume, 0.02 * volume);
    EXPECT_TRUE(ball.volume_lower <= volume && volume <= ball.volume_upper);
    EXPECT_NEAR(ball.parameters[0].moments.mean, 0, 0.02 * sd);
    EXPECT_NEAR(ball.parameters[1].moments.sd, stretch * sd, 0.02 * stretch * sd);
    EXPECT_NEAR(ball.correlation[0][1], slant / stretch, 0.02);
    expect_hull(ball.parameters[1].hull, {-stretch, stretch});
  }
}

// The cross section at a is a cube of edge 2/(1 + a), so the density of 1 + a falls as its inverse cube.
TEST(Solve, ALongThinTailHasTheRightStandardDeviation) {
  for (const double end : {21.0, 41.0, 61.0, 81.0, 101.0}) {
    const Result result =
        solve(fmt::format("param a in [0, {}]\nparam b in [-2, 2]\nparam c in [-2, 2]\nparam g in [-2, 2]\n"
                          "require max(max(abs(b), abs(c)), abs(g))*(1 + a) <= 1\n",
                          end - 1));
    const double mass = (1 - 1 / (end * end)) / 2;
    const double mean = (1 - 1 / end) / mass;
    const double sd = std::sqrt(std::log(end) / mass - mean * mean);
    const Cluster& cluster = result.solution->clusters.at(0);
    EXPECT_NEAR(cluster.parameters[0].moments.sd / sd, 1, 0.02) << end;
    EXPECT_FALSE(cluster.rough_moments) << end;
  }
}

TEST(Solve, ALineFarFromTheOriginCostsWhatACentredOneDoes) {
  const auto line_at = [](double origin) {
    std::string rows = "x, y";
    for (int x = 0; x < 41; ++x)
      rows += fmt::format("\n{}, {}", origin + x, 0.5 * x + (x % 4 == 0 ? 30 : 0.1 * (x * 7 % 11)));
    return solve("param a in [-10, 10]\nparam b in [-1e8, 1e8]\n" + table("d", rows, "x = x\ny = y within 1") +
                 "fit d: y = a*x + b\n");
  };
  const Result centred = line_at(-20);
  const Result far = line_at(2e6);
  const Cluster& cluster = far.solution->clusters.at(0);
  EXPECT_LT(far.solution->boxes_tested, 3 * centred.solution->boxes_tested);
  EXPECT_NEAR(cluster.volume_estimate / centred.solution->clusters.at(0).volume_estimate, 1, 0.02);
  EXPECT_GT(cluster.volume_lower, 0.9 * cluster.volume_estimate);
  expect_hull(cluster.parameters[0].hull, *centred.solution->clusters[0].parameters[0].reached, 0.021);
}

// With u = log(a) + b and v = a + c held within thin bars, the set is a curved thread along which a is uniform
// and the cross section's area is that of the two bars.
TEST(Solve, AThinCurvedThreadHasTheRightMoments) {
  const Result result = solve("param a in [1, 4]\nparam b in [-9, 9]\nparam c in [-99, 99]\n" +
                              table("d", "u, v\n0, 0", "u = u within 1e-4\nv = v within 1e-4") +
                              "fit d {\nu = log(a) + b\nv = a^2 + c\n}\n");
  ASSERT_EQ(result.solution->clusters.size(), 1U);
  const Cluster& thread = result.solution->clusters[0];
  EXPECT_FALSE(thread.rough_moments);
  EXPECT_NEAR(thread.volume_estimate / (3 * 4e-8), 1, 0.02);
  EXPECT_NEAR(thread.parameters[0].moments.mean, 2.5, 0.02 * std::sqrt(0.75));
  EXPECT_NEAR(thread.parameters[0].moments.sd, std::sqrt(0.75), 0.02 * std::sqrt(0.75));
}

TEST(Solve, MirroredSolutionsInFourDimensionsAreToldApart) {
  std::string rows = "t, y";
  for (int t = 0; t < 16; ++t) rows += fmt::format("\n{}, {}", t, 3 * std::exp(-0.1 * t) + 5 * std::exp(-0.9 * t));
  const Result result =
      solve("param k in [0.01, 3]\nparam a in [1, 9]\nparam m in [0.01, 3]\nparam b in [1, 9]\n" +
            table("d", rows, "t = t\ny = y within 0.02") + "fit d: y = a*exp(-k*t) + b*exp(-m*t) with quorum 15\n");
  std::vector<double> rates;
  for (const Cluster* cluster : from_left(result)) {
    if (cluster->hits == 16) rates.push_back(cluster->parameters[0].best);
  }
  ASSERT_EQ(rates.size(), 2U);
  EXPECT_NEAR(rates[0], 0.1, 0.01);
  EXPECT_NEAR(rates[1], 0.9, 0.05);
}

TEST(Solve, AThinSpeckBesideASolutionInFourDimensionsIsSoonDone) {
  const Result result = solve(
      "param a in [-3, 3]\nparam b in [-3, 3]\nparam c in [-3, 3]\nparam g in [-3, 3]\nlet u = a - 1.3\n"
      "require a^2 + b^2 + c^2 + g^2 <= 1 or abs(u) + (abs(b - u) + abs(c + u) + abs(g - u))/0.03 <= 0.03\n",
      {.search = {.memory_limit = 200'000'000}});
  ASSERT_EQ(result.status, Status::Solved);
  EXPECT_LT(result.solution->boxes_tested, 1'000'000U);
  ASSERT_EQ(result.solution->clusters.size(), 2U);
  EXPECT_TRUE(result.solution->clusters[1].is_speck);
  expect_hull(result.solution->clusters[1].parameters[0].hull, {1.27, 1.33});
}

TEST(Solve, AnEquationThatHoldsOnAPlateauHasVolume) {
  const Result result = solve("param a in [-3, 5]\nrequire max(a, 0) = 0\n");
  EXPECT_NEAR(result.solution->clusters.at(0).volume_estimate, 3, 1e-5);
  EXPECT_NEAR(result.solution->clusters.at(0).parameters[0].moments.mean, -1.5, 1e-5);
}

TEST(Solve, LongNumeralsThatShareAnEnclosureAreNotTakenForEqual) {
  const Result result = solve("param a in [-9, 9]\n" + table("d", "x, y\n0.29999999999999999999, 2", kBar) +
                              "fit d: y = a + (if x < 0.3 then 5 else 0)\n");
  EXPECT_TRUE(from_left(result).at(0)->parameters[0].hull.contains({-3.5, -2.5}));
}

TEST(Solve, BarsThatOnlyTouchPinOneParameterAndLeaveTheOtherFree) {
  const Result result = solve("param a in [-5, 5]\nparam b in [-5, 5]\n" +
                                  table("d", "x, y\n0, 0.2\n0, 0.4\n1, 1", "x = x\ny = y within 0.1") +
                                  "fit d: y = a + b*x with quorum all\n",
                              {.search = {.memory_limit = 50'000'000}});
  ASSERT_EQ(result.status, Status::Solved);
  expect_hull(result.solution->clusters.at(0).parameters[0].hull, Interval::point(0.3));
  expect_hull(result.solution->clusters.at(0).parameters[1].hull, {0.6, 0.8});
}

TEST(Solve, ALongNumeralSetAfterCompilingIsNotTakenForTheWrittenOne) {
  const CompiledModel model =
      compile_model({"model.fit", "const c = 0.3\n" + one_row("[1, 3]", kBar, ": y = if x < c then a else a + 5")});
  EXPECT_EQ(analyse(model, {}).status, Status::Empty);
  const Result result = analyse(model, {.constants = {{"c", "0.30000000000000001"}}});
  EXPECT_TRUE(result.solution->clusters.at(0).parameters[0].hull.contains({1.5, 2.5}));
}

TEST(Solve, EachOfManyClustersKeepsFewSamples) {
  const Result result = solve("param a in [0, 12566]\nrequire sin(a) > 0.5\n");
  ASSERT_EQ(result.solution->clusters.size(), 2000U);
  for (const Cluster& cluster : result.solution->clusters) {
    ASSERT_LT(cluster.samples.size(), 200U);
    ASSERT_NEAR(cluster.parameters[0].moments.sd, 2 * pi / 3 / std::sqrt(12), 1e-5);
  }
}

TEST(Solve, AStopAfterTheSearchIsReported) {
  const Result empty = solve(one_row("[5, 6]", "y = y +- 0.1", ": y = a"), {.search = {.time_limit = 0}});
  EXPECT_EQ(empty.status, Status::Empty);
  EXPECT_TRUE(warns(empty, "stopped"));

  const Result cut = solve(one_row("[0, 9]", kBar, ": y = a*x"),
                           {.predict = {{"x", std::vector(1000, 2.0)}}, .search = {.time_limit = 0}});
  EXPECT_EQ(cut.stop, StopReason::TimeLimit);
  const Quantity& last = cut.clusters.at(0).predictions.at(0).values.back();
  EXPECT_TRUE(last.hull.contains({10, 16.6}));
  EXPECT_TRUE(std::isnan(last.moments.mean));
}

TEST(Solve, AnAmplitudeFromZeroBesideAHugeExponentialIsSoonDone) {
  std::string rows = "t, y";
  for (int t = 0; t < 50; ++t) rows += fmt::format("\n{}, {}", t, 90 * std::exp(-0.1 * t) + 5);
  for (const char* rates : {"[-5, 5]", "[-50, 50]"}) {
    const Result result =
        solve(fmt::format("param k in {}\nparam a in [-1000, 1000]\nparam b in [-50, 50]\n", rates) +
                  table("d", rows, "t = t\ny = y within 1") + "fit d: y = a*exp(k*t) + b with quorum 40\n",
              {.search = {.tolerance = 0.05, .memory_limit = 100'000'000}});
    ASSERT_EQ(result.status, Status::Solved);
    EXPECT_TRUE(result.solution->clusters.at(0).parameters[0].hull.contains(-0.1));
    for (const Cluster& cluster : result.solution->clusters) {
      EXPECT_TRUE(cluster.confirmed || cluster.parameters[1].hull.magnitude() < 1e-280);
    }
  }
}

TEST(Solve, AResolutionPavesTheWholeBoundary) {
  const Result result =
      solve("param a in [-2, 2] resolution 0.01\nparam b in [-2, 2] resolution 0.1\nrequire a^2 + b^2 <= 1\n");
  int boundary_boxes = 0;
  for_each_box(*result.solution, [&](const PavingBox& box) {
    EXPECT_TRUE(box.inner || (box.limits[0].width() <= 0.01 && box.limits[1].width() <= 0.1));
    boundary_boxes += box.inner ? 0 : 1;
  });
  EXPECT_GT(boundary_boxes, 400);
}

TEST(Solve, EveryWayOfStoppingStillCoversTheSet) {
  const std::atomic<bool> interrupted = true;
  const std::vector<std::pair<SearchOptions, StopReason>> ways = {
      {{.time_limit = 0}, StopReason::TimeLimit},
      {{.memory_limit = 20'000}, StopReason::MemoryLimit},
      {{.interrupt = &interrupted}, StopReason::Interrupted}};
  for (const auto& [options, reason] : ways) {
    const Result result = solve(slanted_ball(3, 2), {.search = options});
    EXPECT_EQ(result.stop, reason);
    Interval whole = Interval::nothing();
    for (const Cluster& cluster : result.solution->clusters) whole = hull(whole, cluster.parameters[0].hull);
    EXPECT_TRUE(whole.contains({-1, 1}));
  }
}

TEST(Solve, ASumOfFiveThousandTermsWorks) {
  std::string sum = "a";
  double total = 0;
  for (int k = 1; k <= 5000; ++k) {
    sum += fmt::format(" + abs(a + {})/{}", k, k);
    total += 1.0 / k;
  }
  const Result result = solve("param a in [0, 1]\nrequire " + sum + " <= 5001\n");
  ASSERT_EQ(result.solution->clusters.size(), 1U);
  expect_hull(result.solution->clusters[0].parameters[0].hull, {0, 1 / (1 + total)});
}

}  // namespace
}  // namespace hullfit
