#include "runtime/figures/tracing.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace hullfit {

Path trace_curve(PointFormula formula, int variable, const Panel& panel) {
  Path path;
  double previous = NAN;
  for (int column = 0; column <= panel.area.width; ++column) {
    const double x = panel.area.left + column;
    formula.set(variable, panel.x.value(x));
    const double y = panel.y.pixel(formula.value());
    // A leap of more than the panel's height is a pole.
    if (!std::isnan(y)) std::abs(y - previous) < panel.area.height ? path.line({x, y}) : path.move({x, y});
    previous = y;
  }
  return path;
}

/// Marching squares on the difference of the two sides.
Path trace_contour(const Result& result, const EquationView& view, std::span<const double> point, const Panel& panel) {
  constexpr int kStep = 3;
  std::array sides{PointFormula(result, view.equation.left, point), PointFormula(result, view.equation.right, point)};
  const auto gap_at = [&](Pixel at) {
    for (PointFormula& side : sides) {
      side.set(view.across, panel.x.value(at.x));
      side.set(view.up, panel.y.value(at.y));
    }
    return sides[0].value() - sides[1].value();
  };
  Path path;
  for (int top = 0; top < panel.area.height; top += kStep) {
    for (int left = 0; left < panel.area.width; left += kStep) {
      const Pixel start{panel.area.left + left, panel.area.top + top};
      const std::array<Pixel, 4> corners{
          {start, {start.x + kStep, start.y}, {start.x + kStep, start.y + kStep}, {start.x, start.y + kStep}}};
      std::array<double, 4> gaps{};
      std::ranges::transform(corners, gaps.begin(), gap_at);
      std::vector<Pixel> crossings;
      for (int from = 0; from < 4; ++from) {
        const int to = (from + 1) % 4;
        const double share = gaps[from] / (gaps[from] - gaps[to]);
        if ((gaps[from] < 0) == (gaps[to] < 0) || !std::isfinite(share)) continue;
        const Pixel at{std::lerp(corners[from].x, corners[to].x, share),
                       std::lerp(corners[from].y, corners[to].y, share)};
        const bool is_pole = !(std::abs(gap_at(at)) <= 0.25 * std::abs(gaps[from] - gaps[to]));
        if (!is_pole) crossings.push_back(at);
      }
      for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) path.segment(crossings[i], crossings[i + 1]);
    }
  }
  return path;
}

}  // namespace hullfit
