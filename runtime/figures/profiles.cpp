// The corner plot of a fit by cost.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/warnings.h"
#include "runtime/figures/corner_layout.h"
#include "runtime/figures/drawings.h"
#include "runtime/report/answer.h"

namespace hullfit {
namespace {

using Symbol = LegendEntry::Symbol;

constexpr int kProfilePoints = 41;
constexpr int kContourPoints = 48;
constexpr double kOpacity = 0.25;
constexpr Pen kThresholdPen{colour::kInk, 0.8, 1, true};
constexpr Pen kBestPen{colour::kInk, 1.5};

class Profiles {
 public:
  Profiles(const Result& result, std::optional<std::size_t> only)
      : result_(result),
        minimum_(*result.minimum),
        first_(only.value_or(0)),
        end_(only ? *only + 1 : std::min(solution_count(result), colour::kClusters.size())) {}

  Figure draw(std::vector<std::size_t> shown) const {
    const std::size_t free_count = shown.size();
    shown.resize(std::min(free_count, kMostParametersInCorner));
    std::vector<Scale> scales;
    scales.reserve(shown.size());
    for (const std::size_t parameter : shown) scales.push_back(scale_of(parameter));
    std::vector<CornerTile> tiles =
        lay_out_corner(shown, scales, {"added cost", "", {-0.06 * minimum_.delta, 1.7 * minimum_.delta}});
    for (CornerTile& tile : tiles) {
      for (std::size_t index = end_; index-- > first_;)
        tile.is_diagonal() ? draw_profile(tile, index) : draw_contour(tile, index);
      if (!tile.is_diagonal()) continue;
      tile.labels.y = &tile == tiles.data();
      tile.labels.y_ticks = true;
      const double level = tile.panel.y.pixel(minimum_.delta);
      tile.panel.inside.stroke(Path().segment({tile.panel.area.left, level}, {tile.panel.area.right(), level}),
                               kThresholdPen);
    }
    return finish_corner(tiles, legend(shown.size() > 1), caption(shown.size() > 1), free_count);
  }

 private:
  const Cluster& cluster(std::size_t index) const { return *result_.clusters[index].region; }

  /// Loose limits may be all of the range, in which nothing could be seen.
  Interval limits(std::size_t index, std::size_t parameter) const {
    const ParameterSummary& found = cluster(index).parameters[parameter];
    return has_tight_limits(result_, cluster(index)) ? found.hull : found.reached.value_or(found.hull);
  }

  Scale scale_of(std::size_t parameter) const {
    Interval range = Interval::nothing();
    for (std::size_t index = first_; index < end_; ++index) range = hull(range, limits(index, parameter));
    const Parameter& declared = result_.model().parameters[parameter];
    return {declared.name, declared.unit, padded(range, 0.12)};
  }

  void draw_profile(CornerTile& tile, std::size_t index) const {
    Panel& panel = tile.panel;
    const double left = panel.x.pixel(limits(index, tile.across).lo);
    const double right = panel.x.pixel(limits(index, tile.across).hi);
    panel.inside.fill(Path().rectangle({left, panel.area.top, right - left, panel.area.height}),
                      colour::of_cluster(index), kOpacity);
    Path curve;
    bool is_drawing = false;
    for (const auto& [value, cost] : cost_profile(*result_.solution, index, tile.across, kProfilePoints)) {
      const Pixel at = panel.at(value, cost - minimum_.cost.hi);
      if (std::isfinite(cost)) is_drawing ? curve.line(at) : curve.move(at);
      is_drawing = std::isfinite(cost);
    }
    panel.inside.stroke(curve, {colour::of_cluster(index), 1.5});
  }

  void draw_contour(CornerTile& tile, std::size_t index) const {
    Panel& panel = tile.panel;
    const auto [x, y] = panel.at(cluster(index).parameters[tile.across].best, cluster(index).parameters[tile.up].best);
    std::vector<Pixel> corners;
    double reach = 0;
    for (const auto& [across, up] : cost_contour(*result_.solution, index, tile.across, tile.up, kContourPoints)) {
      corners.push_back(panel.at(across, up));
      reach = std::max(reach, std::hypot(corners.back().x - x, corners.back().y - y));
    }
    const Pen pen{colour::of_cluster(index), 1.3};
    if (reach < 5) return panel.inside.stroke(Path().circle({x, y}, 6), pen);  // too small to be seen otherwise
    panel.inside.fill(Path().polygon(corners), pen.colour, kOpacity);
    panel.inside.stroke(Path().polygon(corners), pen);
    panel.inside.stroke(Path().segment({x - 4, y}, {x + 4, y}).segment({x, y - 4}, {x, y + 4}), kBestPen);
  }

  Legend legend(bool has_pairs) const {
    Legend legend;
    for (std::size_t index = first_; index < end_; ++index) {
      legend.push_back({Symbol::Line,
                        {colour::of_cluster(index), 1.5},
                        end_ - first_ > 1 ? fmt::format("solution {}", index + 1) : "cost profile"});
    }
    const bool is_proved = has_tight_limits(result_, cluster(first_));
    legend.push_back(
        {Symbol::Area, {colour::of_cluster(first_), 1, kOpacity}, is_proved ? "limits" : "limits (not proved)"});
    legend.push_back({Symbol::Line, kThresholdPen, fmt::format("{:.6g}% level", 100 * minimum_.confidence)});
    if (has_pairs) legend.push_back({Symbol::Plus, kBestPen, "best point"});
    return legend;
  }

  std::string caption(bool has_pairs) const {
    std::string text =
        end_ - first_ == 1 && solution_count(result_) > 1 ? fmt::format("Solution {}, enlarged. ", first_ + 1) : "";
    text +=
        fmt::format("How the cost rises above the least as {} The limits are where it has risen by {:.3g}.",
                    has_pairs ? "each parameter is moved and the others are fitted again." : "the parameter is moved.",
                    minimum_.delta);
    if (has_pairs) text += " The contours of pairs are at the same level. The curves are computed, not proved.";
    if (has_pairs && end_ - first_ > 1) text += " Any region too small to see is marked by a ring.";
    if (end_ - first_ > 1 && end_ < solution_count(result_))
      text += fmt::format(" These are the first {} of {} solutions.", end_, solution_count(result_));
    return text;
  }

  const Result& result_;
  const Minimum& minimum_;
  std::size_t first_;  // the clusters that are drawn
  std::size_t end_;
};

}  // namespace

Figure draw_profiles(const Result& result, std::optional<std::size_t> only_cluster, std::vector<std::size_t> free) {
  return Profiles(result, only_cluster).draw(std::move(free));
}

}  // namespace hullfit
