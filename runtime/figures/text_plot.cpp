#include "runtime/figures/text_plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "runtime/analysis/point_formula.h"
#include "runtime/figures/fit_view.h"
#include "runtime/report/numbers.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr int kColumns = 64;
constexpr int kLines = 14;
constexpr int kPointsPerColumn = 8;  // so that a steep curve has no gaps

/// From values to the places 0 to `count - 1`; logarithmic if most values would otherwise crowd into the lowest tenth.
class TextAxis {
 public:
  TextAxis(std::vector<double> values, int count) : last_(count - 1) {
    std::ranges::sort(values);
    range_ = {values.front(), values.back()};
    is_logarithmic_ = range_.lo > 0 && range_.hi > 50 * range_.lo && values[values.size() / 2] < range_.hi / 10;
  }

  bool is_flat() const { return !(range_.width() > 0 && std::isfinite(range_.width())); }
  double place_of(double value) const {
    return last_ * (is_logarithmic_ ? std::log(value / range_.lo) / std::log(range_.hi / range_.lo)
                                    : (value - range_.lo) / range_.width());
  }
  double value_at(double place) const {
    return is_logarithmic_ ? range_.lo * std::pow(range_.hi / range_.lo, place / last_)
                           : range_.lo + range_.width() * place / last_;
  }
  std::string label(bool is_upper) const {
    const double value = is_upper ? range_.hi : range_.lo;
    return format_at_scale(value, is_logarithmic_ ? value : range_.width());
  }
  std::string title(const std::string& name) const {
    return excerpt(name, 30) + (is_logarithmic_ ? " (log scale)" : "");
  }

 private:
  double last_;
  Interval range_;
  bool is_logarithmic_ = false;
};

}  // namespace

std::string render_text_plot(const Result& result) {
  if (result.fits.empty() || result.clusters.empty()) return "";
  const FitView view(result, 0);
  if (view.equations.size() != 1 || view.equations.front().kind != EquationView::Kind::Curve) return "";
  const EquationView& curve = view.equations.front();
  std::vector<double> xs;
  std::vector<double> ys;
  for (std::size_t row = 0; row < view.size(); ++row) {
    xs.push_back(view.bar(curve.across, row).value);
    ys.push_back(view.bar(curve.up, row).value);
  }
  const TextAxis across(xs, kColumns);
  const TextAxis up(ys, kLines);
  if (across.is_flat() || up.is_flat()) return "";

  std::vector<std::string> grid(kLines, std::string(kColumns, ' '));
  const auto mark = [&](double x, double y, char sign) {
    const double line = std::round(up.place_of(y));
    if (line >= 0 && line < kLines) grid[kLines - 1 - std::lround(line)].at(std::lround(across.place_of(x))) = sign;
  };
  PointFormula formula(result, curve.formula, view.point);
  for (int step = 0; step <= (kColumns - 1) * kPointsPerColumn; ++step) {
    const double x = across.value_at(static_cast<double>(step) / kPointsPerColumn);
    formula.set(curve.across, x);
    mark(x, formula.value(), '.');
  }
  for (std::size_t row = 0; row < view.size(); ++row) mark(xs[row], ys[row], view.outliers[row] ? 'x' : 'o');

  const std::size_t margin = std::max(up.label(true).size(), up.label(false).size()) + 2;
  const bool has_outliers = std::ranges::count(view.outliers, true) > 0;
  std::string text = fmt::format("{:{}} {}    o data   . best fit{}\n", "", margin,
                                 up.title(view.name_of_variable(curve.up)), has_outliers ? "   x outlier" : "");
  for (int line = 0; line < kLines; ++line) {
    grid[line].erase(grid[line].find_last_not_of(' ') + 1);
    text += fmt::format("{:>{}} |{}\n", line == 0 || line == kLines - 1 ? up.label(line == 0) : "", margin, grid[line]);
  }
  text += fmt::format("{:{}} +{:-<{}}\n", "", margin, "", kColumns);
  return text + fmt::format("{:{}}  {:<14}{:^{}}{:>14}\n", "", margin, across.label(false),
                            across.title(view.name_of_variable(curve.across)), kColumns - 28, across.label(true));
}

}  // namespace hullfit
