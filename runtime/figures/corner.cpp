// The corner plot.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/figures/corner_layout.h"
#include "runtime/figures/drawings.h"
#include "runtime/figures/shadow.h"

namespace hullfit {
namespace {

using Symbol = LegendEntry::Symbol;

constexpr std::size_t kMostSamples = 250;
constexpr std::size_t kMostRings = 30;
constexpr int kBins = 20;
constexpr double kInnerOpacity = 0.6;
constexpr double kBoundaryOpacity = 0.22;
constexpr Pen kBestPen{colour::kInk, 1.5};
/// On the diagonal the distribution stands on 0, and the boxes lie in a strip below it.
constexpr Interval kDiagonalRange{-0.16, 1.1};

/// What the clusters of one colour cover of a panel.
struct Layer {
  Mask all;
  Mask inner;
};

using Tile = CornerTile;

class Corner {
 public:
  Corner(const Result& result, std::optional<std::size_t> only, std::vector<std::size_t> free)
      : result_(result),
        first_(only.value_or(0)),
        end_(only ? *only + 1 : result.clusters.size()),
        free_count_(free.size()),
        shown_(std::move(free)) {
    shown_.resize(std::min(shown_.size(), kMostParametersInCorner));
  }

  Figure draw() {
    lay_out();
    for_each_box(*result_.solution, [&](const PavingBox& box) { add(box); });
    for (std::size_t index = 0; index < tiles_.size(); ++index) paint(tiles_[index], layers_[index]);
    return finish_corner(tiles_, legend(), caption(), free_count_);
  }

 private:
  const Cluster& cluster(std::size_t index) const { return *result_.clusters[index].region; }
  std::size_t layer_of(std::size_t index) const { return std::min(index - first_, colour::kClusters.size()); }

  Scale scale_of(std::size_t parameter) const {
    Interval range = Interval::nothing();
    for (std::size_t index = first_; index < end_; ++index)
      range = hull(range, cluster(index).parameters[parameter].hull);
    const Parameter& declared = result_.model().parameters[parameter];
    return {declared.name, declared.unit, padded(range, end_ - first_ > 1 ? 0.14 : 0.08)};
  }

  void lay_out() {
    std::vector<Scale> scales;
    scales.reserve(shown_.size());
    for (const std::size_t parameter : shown_) scales.push_back(scale_of(parameter));
    tiles_ = lay_out_corner(shown_, scales, {"density", "", kDiagonalRange});
    for (const Tile& tile : tiles_) {
      const Rectangle& area = tile.panel.area;
      const Rectangle strip{area.left, area.bottom() - 0.11 * area.height, area.width, 0.05 * area.height};
      const Mask blank(tile.is_diagonal() ? strip : area, 0.5);
      layers_.emplace_back(layer_of(end_ - 1) + 1, Layer{blank, blank});
    }
  }

  void add(const PavingBox& box) {
    if (box.cluster < first_ || box.cluster >= end_) return;
    has_inner_ |= box.inner;
    // The hull is proved separately, and can be tighter than the boxes.
    limits_.resize(box.limits.size());
    for (std::size_t i = 0; i < limits_.size(); ++i)
      limits_[i] = intersect(box.limits[i], cluster(box.cluster).parameters[i].hull);
    if (std::ranges::any_of(limits_, &Interval::is_empty)) return;
    PavingBox cut = box;
    cut.limits = limits_;
    for (std::size_t index = 0; index < tiles_.size(); ++index) {
      const Tile& tile = tiles_[index];
      Layer& layer = layers_[index][layer_of(box.cluster)];
      cast_shadow(cut, tile.across, tile.up, tile.panel, Rounding::Outward, layer.all);
      if (box.inner) cast_shadow(cut, tile.across, tile.up, tile.panel, Rounding::Nearest, layer.inner);
    }
  }

  void paint(Tile& tile, std::span<const Layer> layers) const {
    for (std::size_t layer = layers.size(); layer-- > 0;) {
      tile.panel.inside.fill(layers[layer].all.outline(), colour::of_cluster(first_ + layer), kBoundaryOpacity);
      tile.panel.inside.fill(layers[layer].inner.outline(), colour::of_cluster(first_ + layer), kInnerOpacity);
    }
    for (std::size_t index = std::min(end_, first_ + kMostRings); index-- > first_;) {
      if (!tile.is_diagonal()) {
        draw_points(tile, index);
      } else if (shown_.size() == 1 || index < colour::kClusters.size()) {
        draw_distribution(tile, index);
      }
    }
  }

  void draw_distribution(Tile& tile, std::size_t index) const {
    const Interval limits = intersect(cluster(index).parameters[tile.across].hull, tile.panel.x.scale.range);
    const double pixels = tile.panel.x.pixel(limits.hi) - tile.panel.x.pixel(limits.lo);
    const int bins = std::clamp(static_cast<int>(pixels / 4), 1, kBins);
    std::vector<double> weights(bins);
    for (const Sample& sample : cluster(index).samples) {
      const double share = limits.is_point() ? 0 : (sample.parameters[tile.across] - limits.lo) / limits.width();
      weights[static_cast<int>(std::clamp(share * bins, 0.0, bins - 1.0))] += sample.weight;
    }
    const double peak = std::ranges::max(weights);
    if (!(peak > 0)) return;
    const auto at = [&](int edge, double height) {
      return tile.panel.at(std::lerp(limits.lo, limits.hi, 1.0 * edge / bins), height);
    };
    Path steps;
    steps.move(at(0, 0));
    for (int bin = 0; bin < bins; ++bin)
      steps.line(at(bin, weights[bin] / peak)).line(at(bin + 1, weights[bin] / peak));
    tile.panel.inside.stroke(steps.line(at(bins, 0)), {colour::of_cluster(index), 1.3});
    if (shown_.size() == 1 && end_ - first_ > 1) number(tile.panel, index, {at(bins, 0).x + 3, at(0, 0.95).y});
  }

  void draw_points(Tile& tile, std::size_t index) const {
    Panel& panel = tile.panel;
    const ParameterSummary& across = cluster(index).parameters[tile.across];
    const ParameterSummary& up = cluster(index).parameters[tile.up];
    const Pixel low = panel.at(across.hull.lo, up.hull.lo);
    const Pixel high = panel.at(across.hull.hi, up.hull.hi);
    const Pixel middle{(low.x + high.x) / 2, (low.y + high.y) / 2};
    if (std::hypot(high.x - low.x, high.y - low.y) < 10) {
      panel.inside.stroke(Path().circle(middle, index < colour::kClusters.size() ? 6 : 3),
                          {colour::of_cluster(index), 1.3});
      if (end_ - first_ > 1) number(panel, index, {middle.x + 6, middle.y - 6});
      return;
    }
    if (const Rectangle limits{low.x, high.y, high.x - low.x, low.y - high.y};
        std::min(limits.width, limits.height) < 2)
      panel.inside.stroke(Path().rectangle(limits), {colour::of_cluster(index)});  // too thin to be seen otherwise
    if (!panel.shows(across.best, up.best)) return;
    const auto [x, y] = panel.at(across.best, up.best);
    if (end_ - first_ > 1) return number(panel, index, {x + 4, y + 4});
    panel.inside.fill(sample_dots(tile, cluster(index).samples), colour::kInk, 0.5);
    const Path plus = Path().segment({x - 5, y}, {x + 5, y}).segment({x, y - 5}, {x, y + 5});
    panel.inside.stroke(plus, {"#fff", 3.5});
    panel.inside.stroke(plus, kBestPen);
  }

  /// Takes samples at equal steps of their summed weight, so that the dots are uniform over the cluster.
  static Path sample_dots(const Tile& tile, std::span<const Sample> samples) {
    Path dots;
    double due = 0;
    for (const Sample& sample : samples) {
      due += sample.weight * kMostSamples;
      if (due < 1) continue;
      due -= std::floor(due);
      dots.circle(tile.panel.at(sample.parameters[tile.across], sample.parameters[tile.up]), 0.8);
    }
    return dots;
  }

  static void number(Panel& panel, std::size_t index, Pixel at) {
    if (index < colour::kClusters.size())
      panel.inside.text(at, std::to_string(index + 1), {Lettering::Anchor::Start, 11});
  }

  Legend legend() const {
    const char* colour = colour::of_cluster(first_);
    Legend legend;
    if (has_inner_) legend.push_back({Symbol::Area, {colour, 1, 0.69}, "inner boxes"});
    legend.push_back({Symbol::Area, {colour, 1, kBoundaryOpacity}, "boundary boxes"});
    if (shown_.size() > 1 && end_ - first_ == 1) {
      legend.push_back({Symbol::Speck, {}, "sampled solutions"});
      legend.push_back({Symbol::Plus, kBestPen, "best point"});
    }
    for (std::size_t index = 0; end_ - first_ > 1 && index <= layer_of(end_ - 1); ++index) {
      legend.push_back({Symbol::Line,
                        {colour::of_cluster(index), 2},
                        index < colour::kClusters.size() ? fmt::format("solution {}", index + 1) : "others"});
    }
    return legend;
  }

  std::string caption() const {
    std::string text =
        end_ - first_ < result_.clusters.size() ? fmt::format("Solution {}, enlarged", first_ + 1) : "The solution set";
    if (shown_.size() > 1) text += ", projected on each parameter and each pair";
    text +=
        ". Every solution lies in a shaded part. Inner boxes hold only solutions; boundary boxes may hold some. "
        "The histograms are of sampled solutions, each scaled to its own peak.";
    if (end_ - first_ > 1 && shown_.size() > 1) text += " Any region too small to see is marked by a ring.";
    return text;
  }

  const Result& result_;
  std::size_t first_;  // the clusters that are drawn
  std::size_t end_;
  std::size_t free_count_;
  std::vector<std::size_t> shown_;
  std::vector<Tile> tiles_;
  std::vector<std::vector<Layer>> layers_;  // for each tile
  std::vector<Interval> limits_;
  bool has_inner_ = false;
};

}  // namespace

Figure draw_corner(const Result& result, std::optional<std::size_t> only_cluster, std::vector<std::size_t> free) {
  return Corner(result, only_cluster, std::move(free)).draw();
}

}  // namespace hullfit
