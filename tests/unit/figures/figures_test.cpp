#include "runtime/figures/figures.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <atomic>
#include <random>

#include "runtime/analysis/point_formula.h"
#include "runtime/figures/band.h"
#include "runtime/figures/fit_view.h"
#include "runtime/figures/shadow.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

const std::string kRows = table("d", "x, y\n1, 1.1\n2, 1.9\n3, 3.1\n4, 3.9\n5, 5.1", "x = x\ny = y within 1.5");
const std::string kUnknowns = "param a in [0.1, 3]\nparam b in [0.1, 3]\n";

std::vector<std::string> names_of(const Result& result) {
  std::vector<std::string> names;
  for (const Figure& figure : draw_figures(result)) {
    EXPECT_THAT(figure.svg, Not(testing::ContainsRegex("[ ML\"-](nan|inf)"))) << figure.name;
    EXPECT_TRUE(is_figure_name(figure.name));
    names.push_back(figure.name);
  }
  return names;
}

bool covers(const Mask& mask, Pixel at) {
  const Pixel cell = mask.in_cells(at);
  return mask.has(static_cast<int>(cell.y), static_cast<int>(cell.x));
}

TEST(Ticks, AreRoundAndShort) {
  const struct {
    Scale scale;
    std::vector<std::string> labels;
    std::string title;
  } cases[] = {
      {{"t", "s", {-0.3, 10.4}}, {"0", "2", "4", "6", "8", "10"}, "t (s)"},
      {{"x", "", {-0.12, 0.11}}, {"−0.10", "−0.05", "0.00", "0.05", "0.10"}, "x"},
      {{"q", "C", {0.9e-19, 5.2e-19}}, {"1", "2", "3", "4", "5"}, "q (10⁻¹⁹ C)"},
      {{"f", "Hz", {9192631768.9, 9192631773.1}}, {"−1", "0", "1", "2", "3"}, "f − 9192631770 (Hz)"},
      {{"n", "", {0.5, 2000}, true}, {"1", "10", "100", "1000"}, "n"},
      {{"row", "", {0.9, 3.1}, false, true}, {"1", "2", "3"}, "row"},
  };
  for (const auto& [scale, labels, title] : cases) {
    const Ticks ticks = choose_ticks(scale, 5);
    EXPECT_EQ(ticks.labels, labels) << title;
    EXPECT_EQ(ticks.title, title);
  }
}

TEST(Ticks, ExistForEveryRange) {
  for (const Interval range : {Interval::nothing(), Interval::entire(), Interval::point(0), Interval::point(-1e308),
                               Interval{1, 1 + 3e-16}, Interval{0, 5e-324}, Interval{-1e308, 1e308}}) {
    const Ticks ticks = choose_ticks({"x", "", padded(range, 0.05)}, 4);
    EXPECT_THAT(ticks.labels.size(), testing::AllOf(testing::Ge(2), testing::Le(7))) << range.lo << " " << range.hi;
  }
}

TEST(Mask, JoinsEqualRuns) {
  Mask mask({10, 20, 8, 6}, 2);
  mask.set(0, 1, 3);
  mask.set(1, 1, 3);
  mask.set(2, 0, 4);
  EXPECT_EQ(mask.outline().data(), "M12 20h4v4h-4zM10 24h8v2h-8z");
}

TEST(Band, HoldsEverySampledCurveBetweenItsGridPoints) {
  // Smooth; faster than the strips; with a corner; with a jump; with a narrow spike; undefined in part.
  for (const char* formula : {"a*x^2/5 + b", "a*x + b*sin(300*x)", "a*abs(x - b) + 1", "if x < 2.5 then a else b + 2",
                              "a*x + b*exp(-1e6*(x - 2.345)^2)", "a*sqrt(x - b)"}) {
    const Result result = solve(kUnknowns + kRows + "fit d: y = " + formula + " with quorum all");
    const EquationView view = FitView(result, 0).equations.at(0);
    const Panel panel({0, 0, 540, 340}, {"x", "", {0, 6}}, {"y", "", {-2, 9}});
    const std::vector<BandStrip> band = curve_band(result, 0, view.formula, view.across, panel, 0.05);
    const std::vector<Sample>& samples = result.clusters.at(0).region->samples;
    int checked = 0;
    for (std::size_t i = 0; i < samples.size(); i += 1 + samples.size() / 40) {
      PointFormula curve(result, view.formula, samples[i].parameters);
      for (const auto& [x, left, right] : band) {
        for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) {
          curve.set(view.across, std::lerp(x.lo, x.hi, share));
          const double y = curve.value();
          if (std::isnan(y)) continue;
          ASSERT_GE(y, std::lerp(left.lo, right.lo, share) - 1e-12) << formula << " at " << x.lo;
          ASSERT_LE(y, std::lerp(left.hi, right.hi, share) + 1e-12) << formula << " at " << x.lo;
          ++checked;
        }
      }
    }
    EXPECT_GT(checked, 1000) << formula;
  }
}

TEST(Band, IsTightAndAllowsForSag) {
  const Result result =
      solve("param a in [0, 3]\n" + table("d", "x, y\n0, 1", "x = x\ny = y within 0.5") + "fit d: y = a - x^2");
  const EquationView view = FitView(result, 0).equations.at(0);
  const Panel panel({0, 0, 540, 340}, {"x", "", {0, 6}}, {"y", "", {-40, 2}});
  for (const auto& [x, left, right] : curve_band(result, 0, view.formula, view.across, panel, 1)) {
    EXPECT_GE((left.hi + right.hi) / 2, 1.5 - x.mid() * x.mid() - 1e-12);
    EXPECT_LT(left.width(), 1.05);
  }
}

TEST(Band, ShowsTheSampledPartOnlyIfThatIsMuchNarrower) {
  const Result result = solve(kUnknowns + kRows + "fit d: y = a*x + b with quorum all");
  const EquationView view = FitView(result, 0).equations.at(0);
  const Panel panel({0, 0, 540, 340}, {"x", "", {0, 6}}, {"y", "", {-2, 9}});
  const std::vector<BandStrip> tight = curve_band(result, 0, view.formula, view.across, panel, 0.1);
  EXPECT_TRUE(sampled_part(tight, result, 0, view.formula, view.across, panel).empty());
  const std::vector<BandStrip> loose{{{0, 6}, Interval::entire(), Interval::entire()}};
  const Interval at_zero = sampled_part(loose, result, 0, view.formula, view.across, panel).at(0).left;
  EXPECT_TRUE(tight.front().left.contains(at_zero));
  EXPECT_GT(at_zero.width(), 0.8 * tight.front().left.width());
}

TEST(Band, InThePlaneHoldsEveryCircleAndLittleElse) {
  const Result result =
      solve(kUnknowns + table("d", "x, y\n3, 0\n-1, 0\n1, 2\n1, -2", "x = x within 0.1\ny = y within 0.1") +
            "fit d: (x - a)^2 + y^2 = b^2 with quorum all");
  const EquationView view = FitView(result, 0).equations.at(0);
  const Panel panel({0, 0, 200, 200}, {"x", "", {-2, 4}}, {"y", "", {-3, 3}});
  const Mask band = plane_band(result, 0, view.equation, view.across, view.up, panel, 1);
  for (const Sample& sample : result.clusters.at(0).region->samples) {
    const double radius = sample.parameters[1];
    for (int angle = 0; angle < 20; ++angle)
      ASSERT_TRUE(covers(band, panel.at(sample.parameters[0] + radius * std::cos(angle), radius * std::sin(angle))));
  }
  EXPECT_FALSE(covers(band, panel.at(2.8, 0)));
  EXPECT_FALSE(covers(band, panel.at(3.2, 0)));
}

TEST(Shadow, HoldsASlantedCellAndNotItsBoundingBox) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const Panel panel({0, 0, 120, 90}, {"a", "", {-4, 4}}, {"b", "", {-5, 5}});
  const std::vector<Interval> limits(3, {-4, 4});
  const std::vector<double> centre{0.5, 0, -0.5};
  for (int trial = 0; trial < 30; ++trial) {
    std::vector<double> edges(9);
    for (double& edge : edges) edge = uniform(random);
    Mask mask(panel.area, 0.5);
    cast_shadow({0, false, true, 1, limits, centre, edges}, 0, 2, panel, Rounding::Outward, mask);
    for (int point = 0; point < 200; ++point) {
      const std::array t{point % 2 == 0 ? 1.0 : -1.0, uniform(random), std::copysign(1.0, uniform(random))};
      const auto along = [&](int i) {
        return centre[i] + edges[3 * i] * t[0] + edges[3 * i + 1] * t[1] + edges[3 * i + 2] * t[2];
      };
      ASSERT_TRUE(covers(mask, panel.at(along(0), along(2))));
    }
    EXPECT_FALSE(covers(mask, panel.at(-3.9, 3.9)));
  }
}

TEST(Figures, SuitEachKindOfModel) {
  const std::string wide = table("d", "x, z, y\n1, 1, 2\n2, 1, 3\n1, 2, 3", "x = x\nz = z\ny = y within 0.2");
  const std::pair<std::string, std::vector<std::string>> cases[] = {
      {kRows + "fit d: y = a*x + b", {"fit-d", "residuals-d", "corner"}},
      {kRows + "fit d: y = b - a*x with quorum all", {"fit-d", "residuals-d"}},
      {kRows + "fit d: y = a*x + b + 100", {"fit-d"}},  // no point hits a row, so there is no nearest miss
      {kRows + "fit d: y = a*x\nfit d: y = b*x", {"fit-d", "residuals-d", "fit-d-2", "residuals-d-2", "corner"}},
      {wide + "fit d: y = a*x + b*z", {"fit-d", "residuals-d", "corner"}},
      {wide + "fit d: y - a*x = b*z", {"residuals-d", "corner"}},
      {"require (a - 1)^2 + (abs(b - 1.5) - 1)^2 < 0.01", {"corner", "corner-1", "corner-2"}},
      {"require a > 5", {}},
  };
  for (const auto& [model, names] : cases) EXPECT_EQ(names_of(solve(kUnknowns + model)), names) << model;
}

TEST(Page, SaysWhyThereIsNoSolution) {
  const Result result = solve("param a in [0, 9]\n" + table("d", "y\n1\n4\n8", "y = y +- 0.1") + "fit d: y = a");
  EXPECT_THAT(render_html(result),
              testing::AllOf(HasSubstr("No solution"), HasSubstr("nearest miss"), HasSubstr("quorum 2")));
  EXPECT_THAT(render_latex(result), HasSubstr("no solution"));
}

TEST(Page, ShowsWhatProvedSolutionsReachOnlyBesideLooseLimits) {
  const std::string model = kUnknowns + kRows + "fit d: y = a*x + b";
  EXPECT_THAT(render_html(solve(model)), testing::Not(HasSubstr("<th>reached</th>")));
  const Result loose = solve(model, {.search = {.tolerance = 1e-9, .effort = 1e-4}});
  ASSERT_TRUE(loose.solution->clusters.at(0).loose_hull);
  EXPECT_THAT(render_html(loose), HasSubstr("<th>reached</th>"));
}

TEST(Page, SaysThatARunWasStopped) {
  const std::atomic<bool> interrupt = true;
  AnalysisOptions options;
  options.search.interrupt = &interrupt;
  const Result result = solve(kUnknowns + kRows + "fit d: y = a*x + b", options);
  EXPECT_THAT(names_of(result), ElementsAre("fit-d", "residuals-d", "corner"));
  EXPECT_THAT(render_html(result), HasSubstr("Stopped early"));
  EXPECT_THAT(render_latex(result), HasSubstr("Stopped early"));
}

TEST(Page, StaysSmallWithManyRows) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> noise(-1, 1);
  std::string rows = "x, y";
  for (int row = 0; row < 50'000; ++row) rows += fmt::format("\n{}, {:.3f}", row, 2 + noise(random));
  const Result result = solve("param a in [0, 9]\n" + table("d", rows, "x = x\ny = y within 1.1") +
                              "fit d: y = a + x/1e9 with quorum all");
  const std::string page = render_html(result);
  EXPECT_LT(page.size(), 1'000'000);
  EXPECT_THAT(page,
              testing::AllOf(HasSubstr("(density)"), HasSubstr("lines are left out"), HasSubstr("with quorum all")));
}

TEST(Latex, SetsNamesUnitsAndPowersOfTen) {
  const Result result =
      solve("param τ_0 in [1.6e-19, 1.6e-19] unit \"µm^-2 s⁻¹ 5% & {x}\"\nparam a in [1, 2]\nrequire a > 0");
  EXPECT_THAT(render_latex(result),
              HasSubstr(R"($\tau$\_0 & $1.6\times 10^{-19}$ & fixed & $\mu$m$^{-2}$ s$^{-1}$ 5\% \& \{x\} \\)"
                        "\n"
                        R"($a$ & $1.5$ & $[1,\ 2]$ &  \\)"));
}

}  // namespace
}  // namespace hullfit
