#include "runtime/figures/band.h"

#include <algorithm>
#include <cmath>

#include "runtime/analysis/point_formula.h"
#include "runtime/figures/enclosures.h"

namespace hullfit {
namespace {

constexpr int kFirstStrips = 48;
constexpr int kMostHalvings = 3;
constexpr double kMostSagInPixels = 0.2;
constexpr std::size_t kMostSampledCurves = 1000;

/// Cuts the axis into strips. The limits at the two ends of a strip, widened by the sag, bound all curves over it.
/// A strip without a small sag has to be enclosed as a whole.
class StripPlanner {
 public:
  struct Strip {
    Interval x;
    std::optional<Interval> sag;
  };

  StripPlanner(const Result& result, std::size_t cluster, NodeId formula, int variable, const Panel& panel)
      : panel_(panel),
        variable_(variable),
        hull_(hull_of(*result.clusters[cluster].region)),
        evaluator_(with_derivatives(result, result.model().graph, formula, variable)) {}

  std::vector<Strip> plan() {
    const auto edge = [&](int index) { return panel_.area.left + panel_.area.width * index / kFirstStrips; };
    for (int index = 0; index < kFirstStrips; ++index) cut({edge(index), edge(index + 1)}, 0);
    return std::move(strips_);
  }

 private:
  std::optional<Interval> small_sag(Interval x) {
    evaluator_.variables[variable_] = x;
    const Interpreter<Enclosure>& values = evaluator_.on(hull_);
    const std::optional<Interval> sag = sag_of(values, x);
    if (!sag) return {};
    const double lowest = std::clamp(values[0].lo, panel_.y.scale.range.lo, panel_.y.scale.range.hi);
    if (panel_.y.pixel(lowest) - panel_.y.pixel(lowest + sag->width()) > kMostSagInPixels) return {};
    return sag;
  }

  void cut(Interval pixels, int halvings) {
    const Interval x{panel_.x.value(pixels.lo), panel_.x.value(pixels.hi)};
    const std::optional<Interval> sag = small_sag(x);
    if (sag || halvings == kMostHalvings) return strips_.push_back({x, sag});
    cut({pixels.lo, pixels.mid()}, halvings + 1);
    cut({pixels.mid(), pixels.hi}, halvings + 1);
  }

  const Panel& panel_;
  int variable_;
  Limits hull_;
  BoxEvaluator evaluator_;
  std::vector<Strip> strips_;
};

/// In pixels, within the panel.
double mean_height(const std::vector<BandStrip>& band, const Panel& panel) {
  double area = 0;
  for (const BandStrip& strip : band) {
    const Interval seen = intersect(strip.left, panel.y.scale.range);
    if (!seen.is_empty())
      area +=
          (panel.y.pixel(seen.lo) - panel.y.pixel(seen.hi)) * (panel.x.pixel(strip.x.hi) - panel.x.pixel(strip.x.lo));
  }
  return area / panel.area.width;
}

/// A point of the chord from `left` to `right`, which is infinite if either end is.
double on_chord(double left, double right, double share) {
  return std::isinf(left) ? left : std::isinf(right) ? right : std::lerp(left, right, share);
}

}  // namespace

std::vector<BandStrip> curve_band(const Result& result, std::size_t cluster, NodeId formula, int variable,
                                  const Panel& panel, double share) {
  const std::vector<StripPlanner::Strip> strips = StripPlanner(result, cluster, formula, variable, panel).plan();
  const auto place_of = [](const StripPlanner::Strip& strip, double end) {
    return Enclosures::Place{strip.sag ? Interval::point(end) : strip.x};
  };
  Enclosures enclosures;
  for (const StripPlanner::Strip& strip : strips) {
    for (const double end : {strip.x.lo, strip.x.hi}) enclosures.ask(place_of(strip, end));
  }
  enclosures.find(result, cluster, result.model().graph, formula, {&variable, 1}, share);

  std::vector<BandStrip> band;
  for (const StripPlanner::Strip& strip : strips) {
    const auto limits_at = [&](double end) {
      const Interval values = enclosures.at(place_of(strip, end));
      return values.is_empty() || !strip.sag ? values : values + *strip.sag;
    };
    band.push_back({strip.x, limits_at(strip.x.lo), limits_at(strip.x.hi)});
  }
  return band;
}

std::vector<BandStrip> sampled_part(const std::vector<BandStrip>& band, const Result& result, std::size_t cluster,
                                    NodeId formula, int variable, const Panel& panel) {
  std::vector<BandStrip> part = band;
  for (BandStrip& strip : part) strip.left = strip.right = Interval::nothing();
  const std::vector<Sample>& samples = result.clusters[cluster].region->samples;
  PointFormula curve(result, formula, {});
  for (std::size_t index = 0; index < samples.size(); index += 1 + samples.size() / kMostSampledCurves) {
    curve.move_to(samples[index].parameters);
    const auto extend = [&](Interval& values, double x) {
      curve.set(variable, x);
      if (const double y = curve.value(); std::isfinite(y)) values = hull(values, Interval::point(y));
    };
    for (BandStrip& strip : part) {
      extend(strip.left, strip.x.lo);
      extend(strip.right, strip.x.hi);
    }
  }
  if (mean_height(band, panel) < 1.5 * mean_height(part, panel) + 3) part.clear();
  return part;
}

Path outline_of(const std::vector<BandStrip>& band, const Panel& panel) {
  Path path;
  std::vector<Pixel> upper;
  std::vector<Pixel> lower;
  const auto close = [&] {
    upper.insert(upper.end(), lower.rbegin(), lower.rend());
    path.polygon(upper);
    upper.clear();
    lower.clear();
  };
  // A chord is bent by a logarithmic axis.
  const int pieces = panel.x.scale.logarithmic || panel.y.scale.logarithmic ? 8 : 1;
  for (const auto& [x, left, right] : band) {
    if (left.is_empty() || right.is_empty()) {
      close();
      continue;
    }
    for (int piece = 0; piece <= pieces; piece += left == right ? pieces : 1) {
      const double share = static_cast<double>(piece) / pieces;
      upper.push_back(panel.at(std::lerp(x.lo, x.hi, share), on_chord(left.hi, right.hi, share)));
      lower.push_back(panel.at(std::lerp(x.lo, x.hi, share), on_chord(left.lo, right.lo, share)));
    }
  }
  close();
  return path;
}

}  // namespace hullfit
