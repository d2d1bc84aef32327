// Seeded fits with noise and outliers, whose solution sets have ragged edges and thin sheets.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "runtime/search/vocabulary/random.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

/// By Box and Muller's method, since the standard library's differs between implementations.
double normal(SplitMix& random) {
  const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
  return radius * std::cos(2 * std::numbers::pi * random.uniform());
}

/// A search that goes astray ends at the memory limit.
Result solve_within(std::uint64_t boxes, const std::string& model) {
  Result result = solve(model, {.search = {.memory_limit = 200'000'000}});
  EXPECT_EQ(result.status, Status::Solved);
  EXPECT_LT(result.solution->boxes_tested, boxes);
  EXPECT_FALSE(warns(result, "loose_hull"));
  return result;
}

/// Twenty rows of a peak of height 20 and width 0.6 at 4, on the background 3 + 0.3 x.
std::string peak_model(std::uint64_t seed, const std::string& slope) {
  SplitMix random(seed);
  std::string rows = "x, y";
  for (int row = 0; row < 20; ++row) {
    const double x = (row + random.uniform()) / 2;
    const double y = 20 * std::exp(-std::pow((x - 4) / 0.6, 2) / 2) + 3 + 0.3 * x + 1.4 * normal(random);
    rows += fmt::format("\n{:.4f}, {:.4f}", x, y);
  }
  return "param A in [0, 100]\nparam m in [0, 10]\nparam w in [0.05, 5]\nparam B in [-10, 20]\n" + slope + "\n" +
         table("d", rows, "x = x\ny = y +- 1.4") +
         "fit d: y = A*exp(-((x - m)/w)^2/2) + B + C*x with extension 3, quorum 19\n";
}

// Only the few rows on the peak say that its width has to be cut; all others would have the background cut.
TEST(Outliers, APeakOfFewRowsIsSoonDone) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    const Result result = solve_within(2'000'000, peak_model(seed, "param C in [-2, 2]"));
    EXPECT_TRUE(result.solution->clusters.at(0).parameters[1].hull.contains(4));
  }
}

// The equation stays open however finely its two parameters are cut, and must not keep the others from being cut.
TEST(Outliers, APeakOfKnownAreaIsSoonDone) {
  const Result result = solve_within(2'000'000, peak_model(0, "const C = 0.3") + "require A*w = 12\n");
  const Interval centre = result.solution->clusters.at(0).parameters[1].hull;
  EXPECT_TRUE(centre.contains(4) && Interval({3.5, 4.5}).contains(centre));
}

// Likewise the first component, which has one parameter and, with an uncertain time, strips of one side only.
TEST(Outliers, ComponentsThatShareAnUncertainTimeAreSoonDone) {
  SplitMix random(1);
  std::string rows = "t, x, y";
  for (int row = 0; row < 30; ++row) {
    const double t = 0.1 * row + 0.05;
    rows += fmt::format("\n{:.4f}", t + 0.005 * normal(random));
    rows += fmt::format(", {:.4f}", 10 * t + (row % 10 == 3 ? 1 : 0.05 * normal(random)));
    rows += fmt::format(", {:.4f}", 15 * t - 4.9 * t * t + 0.05 * normal(random));
  }
  const Result result =
      solve_within(1'000'000, "param u in [0, 50]\nparam h in [-10, 10]\nparam v in [0, 50]\nparam g in [1, 30]\n" +
                                  table("d", rows, "t = t +- 0.005\nx = x +- 0.05\ny = y +- 0.05") +
                                  "fit d {\nx = u*t\ny = h + v*t - g*t^2/2\n} with extension 2.5, quorum 24\n");
  EXPECT_TRUE(result.solution->clusters.at(0).parameters[3].hull.contains(9.8));
}

struct Reading {
  double x;
  double y;
};

using Coefficients = std::array<double, 3>;

Coefficients parabola_through(const Reading& p, const Reading& q, const Reading& r) {
  const double slope = (q.y - p.y) / (q.x - p.x);
  const double bend = ((r.y - q.y) / (r.x - q.x) - slope) / (r.x - p.x);
  return {p.y - slope * p.x + bend * p.x * q.x, slope - bend * (p.x + q.x), bend};
}

/// The solution set of a linear model is a union of polytopes, so its limits are at parabolas through three ends of
/// bars. Each bar reaches 1 to either side. The last limits are of the parabola's value at 1.
std::array<Interval, 4> limits_of_vertices(const std::vector<Reading>& readings, int quorum) {
  std::vector<Reading> ends;
  for (const auto& [x, y] : readings) ends.insert(ends.end(), {{x, y - 1}, {x, y + 1}});
  std::array<Interval, 4> limits;
  limits.fill(Interval::nothing());
  const auto next_row = [](std::size_t end) { return end / 2 * 2 + 2; };
  for (std::size_t i = 0; i < ends.size(); ++i) {
    for (std::size_t j = next_row(i); j < ends.size(); ++j) {
      for (std::size_t k = next_row(j); k < ends.size(); ++k) {
        const Coefficients c = parabola_through(ends[i], ends[j], ends[k]);
        const auto is_hit = [&](const Reading& row) {
          return std::abs(c[0] + row.x * (c[1] + row.x * c[2]) - row.y) < 1 + 1e-11;
        };
        if (std::ranges::count_if(readings, is_hit) < quorum) continue;
        for (std::size_t n = 0; n < c.size(); ++n) limits[n] = hull(limits[n], Interval::point(c[n]));
        limits[3] = hull(limits[3], Interval::point(c[0] + c[1] + c[2]));
      }
    }
  }
  return limits;
}

// With few misses to spare, the search discards cells by counting conflicts between rows. The cubic term's narrow
// range hardly changes the solutions, but makes four parameters, with which conflicts are always looked for.
TEST(Outliers, TheLimitsOfALinearFitAreThoseOfItsVertices) {
  constexpr int kRows = 30;
  for (int seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    SplitMix random(seed);
    std::vector<Reading> readings;
    std::string text = "x, y";
    for (int row = 0; row < kRows; ++row) {
      readings.push_back({(row + 0.5 * random.uniform()) / 10 - 1.5, 1.9 * (random.uniform() - 0.5)});
      if (row % 11 == 3 && seed % 8 > 2) readings.back().y += 2 * normal(random);
      text += fmt::format("\n{}, {}", readings.back().x, readings.back().y);
    }
    const int quorum = kRows - 1 - seed % 8;
    const Result result = solve(
        "param a in [-9, 9]\nparam b in [-9, 9]\nparam c in [-9, 9]\nparam g in [0, 1e-6]\nderive v = a + b + c\n" +
        table("d", text, "x = x\ny = y within 1") +
        fmt::format("fit d: y = a + b*x + c*x^2 + g*x^3 with quorum {}\n", quorum));
    const std::array<Interval, 4> exact = limits_of_vertices(readings, quorum);
    for (std::size_t n = 0; n < exact.size(); ++n) {
      Interval found = Interval::nothing();
      for (const ClusterResult& cluster : result.clusters)
        found = hull(found, n < 3 ? cluster.region->parameters[n].hull : cluster.derived[0].hull);
      EXPECT_TRUE(found.contains({exact[n].lo + 1e-9, exact[n].hi - 1e-9}));
      EXPECT_NEAR(found.width() / exact[n].width(), 1, 0.025);
    }
  }
}

}  // namespace
}  // namespace hullfit
