#include "runtime/figures/marks.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

namespace hullfit {
namespace {

using Symbol = LegendEntry::Symbol;

constexpr std::size_t kMostMarksWithBars = 1500;
constexpr double kDensityCell = 2;
/// Outliers are shown up to so many widths of the other rows away.
constexpr double kReach = 2;

bool wants_logarithm(std::span<const Mark> marks, Bar Mark::* coordinate, Interval values) {
  if (!(values.lo > 1e-290 && values.hi > 300 * values.lo && values.hi < 1e290)) return false;
  const std::size_t crowded =
      std::ranges::count_if(marks, [&](const Mark& mark) { return (mark.*coordinate).value < values.hi / 15; });
  return 2 * crowded > marks.size();
}

/// The median length.
double typical_bar(std::span<const Mark> marks, Bar Mark::* coordinate) {
  std::vector<double> lengths;
  for (const Mark& mark : marks) {
    if (const double length = (mark.*coordinate).extended.width(); std::isfinite(length)) lengths.push_back(length);
  }
  if (lengths.empty()) return 0;
  std::ranges::nth_element(lengths, lengths.begin() + lengths.size() / 2);
  return lengths[lengths.size() / 2];
}

void add_bars(Path& path, const Panel& panel, const Mark& mark, Interval Bar::* kind) {
  const Interval x = mark.x.*kind;
  const Interval y = mark.y.*kind;
  if (!x.is_point()) path.segment(panel.at(x.lo, mark.y.value), panel.at(x.hi, mark.y.value));
  if (!y.is_point()) path.segment(panel.at(mark.x.value, y.lo), panel.at(mark.x.value, y.hi));
}

bool is_defined(const Mark& mark) { return !std::isnan(mark.x.value) && !std::isnan(mark.y.value); }
bool is_extended(const Mark& mark) { return mark.x.stated != mark.x.extended || mark.y.stated != mark.y.extended; }
const char* colour_of(bool outliers) { return outliers ? colour::kOutlier : colour::kInk; }
Pen extended_pen(bool outliers, double size) { return {colour_of(outliers), 4.5 * size, 0.2}; }

void draw_with_bars(Panel& panel, std::span<const Mark> marks, bool outliers) {
  const double size = std::clamp(std::sqrt(50.0 / marks.size()), 0.4, 1.0);
  Path extended;
  Path stated;
  Path points;
  for (const Mark& mark : marks) {
    if (mark.is_outlier != outliers || !is_defined(mark)) continue;
    if (is_extended(mark)) add_bars(extended, panel, mark, &Bar::extended);
    add_bars(stated, panel, mark, &Bar::stated);
    if (!panel.shows(mark.x.value, mark.y.value)) continue;
    const Pixel at = panel.at(mark.x.value, mark.y.value);
    outliers ? points.cross(at, 3.3 * size) : points.circle(at, 2.8 * size);
  }
  panel.inside.stroke(extended, extended_pen(outliers, size));
  panel.inside.stroke(stated, {colour_of(outliers), 1.1 * size});
  outliers ? panel.inside.stroke(points, {colour::kOutlier, 1.6 * size}) : panel.inside.fill(points, colour::kInk);
}

/// One translucent layer for each factor of four in the number of rows in a cell.
void draw_density(Panel& panel, std::span<const Mark> marks, bool outliers) {
  const Mask grid(panel.area, kDensityCell);
  std::vector<std::uint32_t> counts(grid.rows() * grid.columns());
  for (const Mark& mark : marks) {
    if (mark.is_outlier != outliers || !panel.shows(mark.x.value, mark.y.value)) continue;
    const Pixel cell = grid.in_cells(panel.at(mark.x.value, mark.y.value));
    ++counts[std::min<int>(cell.y, grid.rows() - 1) * grid.columns() + std::min<int>(cell.x, grid.columns() - 1)];
  }
  for (std::uint32_t least = 1; least <= 256; least *= 4) {
    Mask layer = grid;
    for (int cell = 0; cell < std::ssize(counts); ++cell) {
      if (counts[cell] >= least) layer.set(cell / grid.columns(), cell % grid.columns(), cell % grid.columns() + 1);
    }
    panel.inside.fill(layer.outline(), outliers ? colour::kOutlier : colour::kGrey, least == 1 ? 0.45 : 0.3);
  }
}

/// Points at the rows beyond the frame from its edge. Returns whether there are any.
bool draw_arrows(Panel& panel, std::span<const Mark> marks, bool outliers) {
  const Rectangle& area = panel.area;
  std::set<std::pair<int, int>> taken;
  Path arrows;
  for (const Mark& mark : marks) {
    if (mark.is_outlier != outliers || !is_defined(mark) || panel.shows(mark.x.value, mark.y.value)) continue;
    const Pixel at = panel.at(mark.x.value, mark.y.value);
    const Pixel tip{std::clamp(at.x, area.left + 1, area.right() - 1),
                    std::clamp(at.y, area.top + 1, area.bottom() - 1)};
    const double distance = std::hypot(at.x - tip.x, at.y - tip.y);
    if (distance == 0 || !taken.emplace(tip.x / 4, tip.y / 4).second) continue;
    arrows.arrowhead(tip, {(at.x - tip.x) / distance, (at.y - tip.y) / distance});
  }
  panel.inside.fill(arrows, colour_of(outliers));
  return !taken.empty();
}

}  // namespace

Scale scale_for(std::span<const Mark> marks, Bar Mark::* coordinate, std::string name, bool may_be_logarithmic,
                Interval wanted) {
  const bool only_outliers = std::ranges::all_of(marks, &Mark::is_outlier);
  Interval values = Interval::nothing();
  Interval all_values = Interval::nothing();
  for (const Mark& mark : marks) {
    const double value = (mark.*coordinate).value;
    if (!std::isfinite(value)) continue;
    all_values = hull(all_values, Interval::point(value));
    if (only_outliers || !mark.is_outlier) values = hull(values, Interval::point(value));
  }
  if (may_be_logarithmic && all_values.lo > 1e-290 && wants_logarithm(marks, coordinate, values)) {
    return {std::move(name), "", padded(all_values, 0.06, true), true};
  }
  Interval range = hull(values, wanted);
  const double width = std::max(range.width(), 2 * typical_bar(marks, coordinate));
  const Interval near{range.lo - kReach * width, range.hi + kReach * width};
  for (const Mark& mark : marks) {
    const Bar& bar = mark.*coordinate;
    if (!near.contains(bar.value) && width > 0) continue;
    if (std::isfinite(bar.value)) range = hull(range, Interval::point(bar.value));
    if (marks.size() <= kMostMarksWithBars && width > 0)
      range = hull(range, intersect(hull(bar.stated, bar.extended), near));
  }
  return {std::move(name), "", padded(range, 0.05)};
}

Legend draw_marks(Panel& panel, std::span<const Mark> marks, const MarkNames& names) {
  const bool with_bars = marks.size() <= kMostMarksWithBars;
  Legend legend;
  std::optional<bool> beyond;
  for (const bool outliers : {false, true}) {
    if (std::ranges::find(marks, outliers, &Mark::is_outlier) == marks.end()) continue;
    const std::string& name = outliers ? names.outlier : names.row;
    if (with_bars) {
      draw_with_bars(panel, marks, outliers);
      legend.push_back({outliers ? Symbol::Cross : Symbol::Dot, {colour_of(outliers)}, name});
    } else {
      draw_density(panel, marks, outliers);
      legend.push_back({Symbol::Area, {outliers ? colour::kOutlier : colour::kGrey, 1, 0.7}, name + " (density)"});
    }
    if (draw_arrows(panel, marks, outliers)) beyond = outliers;
  }
  if (beyond) legend.push_back({Symbol::Arrow, {colour_of(*beyond)}, "off scale"});
  if (with_bars && std::ranges::any_of(marks, is_extended))
    legend.push_back({Symbol::Line, extended_pen(false, 1), names.extended});
  return legend;
}

}  // namespace hullfit
