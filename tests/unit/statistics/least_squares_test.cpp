#include "runtime/statistics/least_squares.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace hullfit {
namespace {

using Outcome = LocalMinimum::Outcome;
using Point = std::span<const double>;

/// A line through `count` points with unit errors, which lie alternately half a unit above and below y = 3 + 2 (x -
/// x0).
ResidualFunction line_near(double x0, int count) {
  return [=](Point p, const ResidualSink& sink) {
    for (int i = 0; i < 2 * count; ++i) {
      const int step = i / 2;
      const double x = x0 + step;
      sink(3 + 2 * step + (i % 2 == 0 ? 0.5 : -0.5) - (p[0] * x + p[1]), std::array{-x, -1.0});
    }
    return true;
  };
}

TEST(LeastSquares, MatchesTheClosedFormOfALineFarFromTheOrigin) {
  constexpr int kCount = 400;
  constexpr double kOrigin = 1e8;
  const LocalMinimum minimum = minimise_squares(line_near(kOrigin, kCount), std::array{0.0, 0.0}, 100);
  ASSERT_EQ(minimum.outcome, Outcome::Converged);
  const double spread = 2 * kCount * (kCount * kCount - 1.0) / 12;
  const double centre = kOrigin + (kCount - 1) / 2.0;
  EXPECT_NEAR(minimum.point[0], 2, 1e-9);
  EXPECT_NEAR(minimum.sd[0] * std::sqrt(spread), 1, 1e-8);
  EXPECT_NEAR(minimum.sd[1] / std::sqrt(0.5 / kCount + centre * centre / spread), 1, 1e-8);
  EXPECT_NEAR(minimum.correlation[0][1], -1, 1e-9);
  EXPECT_NEAR(minimum.chi2, kCount / 2.0, 1e-4);
  EXPECT_EQ(minimum.residuals, 2 * kCount);
}

// Meyer's thermistor data, NIST's Statistical Reference Dataset MGH10, from NIST's second starting point.
TEST(LeastSquares, ReachesCertifiedValuesAlongACurvedRidge) {
  const std::array<double, 16> y{34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744,
                                 8261,  7030,  6005,  5147,  4427,  3820,  3307,  2872};
  constexpr double kSd = 2.6009740065;
  const auto residuals = [&](Point b, const ResidualSink& sink) {
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double t = 50 + 5 * i + b[2];
      const double f = b[0] * std::exp(b[1] / t) / kSd;
      sink(f - y.at(i) / kSd, std::array{f / b[0], f / t, -f * b[1] / (t * t)});
    }
    return true;
  };
  const LocalMinimum minimum = minimise_squares(residuals, std::array{0.02, 4000.0, 250.0}, 5000);
  ASSERT_EQ(minimum.outcome, Outcome::Converged);
  EXPECT_NEAR(minimum.point[0] / 5.6096364710e-3, 1, 1e-8);
  EXPECT_NEAR(minimum.point[1] / 6.1813463463e3, 1, 1e-8);
  EXPECT_NEAR(minimum.point[2] / 3.4522363462e2, 1, 1e-8);
  EXPECT_NEAR(minimum.sd[0] / 1.5687892471e-4, 1, 1e-7);
}

TEST(LeastSquares, StepsBackFromWhereTheModelIsUndefined) {
  const auto residuals = [](Point p, const ResidualSink& sink) {
    if (p[0] > 0) sink(std::log(p[0]) + 5, std::array{1 / p[0]});
    return p[0] > 0;
  };
  const LocalMinimum minimum = minimise_squares(residuals, std::array{1.0}, 500);
  ASSERT_EQ(minimum.outcome, Outcome::Converged);
  EXPECT_NEAR(minimum.point[0], std::exp(-5), 1e-12);
  EXPECT_EQ(minimise_squares(residuals, std::array{-1.0}, 500).outcome, Outcome::Undefined);
  EXPECT_EQ(minimise_squares(residuals, std::array{1.0}, 2).outcome, Outcome::NotConverged);
}

TEST(LeastSquares, NoticesAnUndeterminedDirection) {
  EXPECT_EQ(minimise_squares(line_near(7, 1), std::array{1.0, 1.0}, 100).outcome, Outcome::Singular);
}

}  // namespace
}  // namespace hullfit
