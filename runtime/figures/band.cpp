#include "runtime/figures/band.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "runtime/model/derivative.h"
#include "runtime/model/interpreter.h"
#include "runtime/statistics/row_distance.h"

namespace hullfit {
namespace {

constexpr int kFirstStrips = 48;
constexpr int kMostHalvings = 3;
constexpr double kMostSagInPixels = 0.2;
/// All bands together get the effort of so many calls of `enclose_over`.
constexpr double kEnclosuresInFull = 24;
constexpr double kEnclosuresAfterStop = 4;

constexpr double kPlaneCell = 0.5;
/// The boxes that stand for a cluster, times the nodes of the equation.
constexpr double kPlaneWork = 4000;

using Limits = std::vector<Interval>;

Limits hull_of(const Cluster& cluster) {
  Limits limits;
  for (const ParameterSummary& parameter : cluster.parameters) limits.push_back(parameter.hull);
  return limits;
}

/// Plain interval arithmetic on some formulas.
class BoxEvaluator {
 public:
  BoxEvaluator(const Result& result, const Graph& graph, std::span<const NodeId> roots)
      : variables(limits_of_constants(result.model(), result.inputs->constants)),
        constants_(result.inputs->constants),
        interpreter_(graph, roots) {}

  const Interpreter<Enclosure>& on(const Limits& parameters) {
    interpreter_.run([&](const Node& leaf) {
      return enclosure((leaf.op == Op::Parameter  ? parameters
                        : leaf.op == Op::Variable ? variables
                                                  : constants_)[leaf.index]);
    });
    return interpreter_;
  }

  Limits variables;

 private:
  const Limits& constants_;
  Interpreter<Enclosure> interpreter_;
};

/// Cuts the axis into strips. Over a strip of width h, a smooth curve leaves its chord by -f'' h^2/8 at most, so
/// limits at the two ends and that sag bound all curves. Where this fails, the strip is enclosed as a whole.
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
        evaluator_(with_derivatives(result, formula, variable)) {}

  std::vector<Strip> plan() {
    const auto edge = [&](int index) { return panel_.area.left + panel_.area.width * index / kFirstStrips; };
    for (int index = 0; index < kFirstStrips; ++index) cut({edge(index), edge(index + 1)}, 0);
    return std::move(strips_);
  }

 private:
  static BoxEvaluator with_derivatives(const Result& result, NodeId formula, int variable) {
    Graph graph = result.model().graph;
    const NodeId x = graph.leaf(Op::Variable, variable);
    const NodeId slope = derivative(graph, formula, x);
    const std::array roots{formula, slope, derivative(graph, slope, x)};
    return {result, graph, roots};
  }

  std::optional<Interval> small_sag(Interval x) {
    evaluator_.variables[variable_] = x;
    const Interpreter<Enclosure>& values = evaluator_.on(hull_);
    if (values[0].partial || values[1].partial || values[2].partial) return {};
    const Interval width = Interval::point(x.hi) - Interval::point(x.lo);
    const Interval sag = hull(Interval::point(0), -bounds(values[2]) * width * width / Interval::point(8));
    const double lowest = std::clamp(values[0].lo, panel_.y.scale.range.lo, panel_.y.scale.range.hi);
    if (panel_.y.pixel(lowest) - panel_.y.pixel(lowest + sag.width()) > kMostSagInPixels) return {};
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

/// At most `most` boxes that hold the cluster: the hulls of equally long runs of its boxes, which come with their
/// neighbours.
std::vector<Limits> coarse_cover(const Result& result, std::size_t cluster, std::size_t most) {
  std::size_t count = 0;
  for_each_box(*result.solution, [&](const PavingBox& box) { count += box.cluster == cluster ? 1 : 0; });
  const Limits limits = hull_of(*result.clusters[cluster].region);
  std::vector<Limits> cover(std::min(count, most), Limits(limits.size(), Interval::nothing()));
  std::size_t seen = 0;
  for_each_box(*result.solution, [&](const PavingBox& box) {
    if (box.cluster != cluster) return;
    Limits& run = cover[seen++ * cover.size() / count];
    for (std::size_t i = 0; i < run.size(); ++i) run[i] = hull(run[i], intersect(box.limits[i], limits[i]));
  });
  std::erase_if(cover, [](const Limits& box) { return std::ranges::any_of(box, &Interval::is_empty); });
  return cover;
}

/// Quarters the panel, and drops each square in which no box of the cover can meet the equation.
class PlanePainter {
 public:
  PlanePainter(const Result& result, const Equation& equation, int across, int up, const Panel& panel,
               std::vector<Limits> cover)
      : panel_(panel),
        across_(across),
        up_(up),
        cover_(std::move(cover)),
        evaluator_(result, result.model().graph, std::array{equation.left, equation.right}),
        mask_(panel.area, kPlaneCell) {}

  Mask paint() {
    visit(0, 0, static_cast<int>(std::bit_ceil<unsigned>(std::max(mask_.rows(), mask_.columns()))), 0);
    return std::move(mask_);
  }

 private:
  bool may_hold(const Limits& box) {
    const Interpreter<Enclosure>& sides = evaluator_.on(box);
    return !sides[0].empty && !sides[1].empty && bounds(sides[0]).touches(bounds(sides[1]));
  }

  /// Whether one box meets the equation at all four corners, so that quartering would hardly drop anything.
  bool holds_at_corners(const Limits& box, Interval x, Interval y) {
    return std::ranges::all_of(std::array{0, 1, 2, 3}, [&](int corner) {
      evaluator_.variables[across_] = Interval::point(corner % 2 == 0 ? x.lo : x.hi);
      evaluator_.variables[up_] = Interval::point(corner < 2 ? y.lo : y.hi);
      return may_hold(box);
    });
  }

  /// The boxes before `first` are ruled out on a larger square.
  void visit(int row, int column, int size, std::size_t first) {
    if (row >= mask_.rows() || column >= mask_.columns()) return;
    const Pixel from = mask_.in_pixels({1.0 * column, 1.0 * row});
    const Pixel to = mask_.in_pixels({1.0 * (column + size), 1.0 * (row + size)});
    const Interval x = evaluator_.variables[across_] = {panel_.x.value(from.x), panel_.x.value(to.x)};
    const Interval y = evaluator_.variables[up_] = {panel_.y.value(to.y), panel_.y.value(from.y)};
    while (first < cover_.size() && !may_hold(cover_[first])) ++first;
    if (first == cover_.size()) return;
    if (size == 1 || (size <= 8 && holds_at_corners(cover_[first], x, y))) {
      for (int line = row; line < std::min(row + size, mask_.rows()); ++line)
        mask_.set(line, column, std::min(column + size, mask_.columns()));
      return;
    }
    const int half = size / 2;
    for (int part = 0; part < 4; ++part) visit(row + part / 2 * half, column + part % 2 * half, half, first);
  }

  const Panel& panel_;
  int across_;
  int up_;
  std::vector<Limits> cover_;
  BoxEvaluator evaluator_;
  Mask mask_;
};

/// A point of the chord from `left` to `right`, which is infinite if either end is.
double on_chord(double left, double right, double share) {
  return std::isinf(left) ? left : std::isinf(right) ? right : std::lerp(left, right, share);
}

}  // namespace

std::vector<BandStrip> curve_band(const Result& result, std::size_t cluster, NodeId formula, int variable,
                                  const Panel& panel, double share) {
  const std::vector<StripPlanner::Strip> strips = StripPlanner(result, cluster, formula, variable, panel).plan();
  std::map<std::pair<double, double>, Interval> enclosures;
  for (const auto& [x, sag] : strips) {
    enclosures[{x.lo, sag ? x.lo : x.hi}] = {};
    enclosures[{sag ? x.hi : x.lo, x.hi}] = {};
  }
  const double in_full = share * (result.status == Status::Stopped ? kEnclosuresAfterStop : kEnclosuresInFull);
  const double effort = result.provenance.effort * std::clamp(in_full / enclosures.size(), 1e-3, 1.0);
  const auto enclose = [&](std::size_t index) {
    auto& [x, values] = *std::next(enclosures.begin(), index);
    Limits variables = limits_of_constants(result.model(), result.inputs->constants);
    variables[variable] = {x.first, x.second};
    values = enclose_over(*result.solution, cluster, result.model().graph, formula, variables, effort);
  };
  tbb::task_arena(std::min(result.run.threads, tbb::this_task_arena::max_concurrency())).execute([&] {
    tbb::parallel_for(std::size_t{0}, enclosures.size(), enclose);
  });

  std::vector<BandStrip> band;
  for (const StripPlanner::Strip& strip : strips) {
    const auto limits_at = [&](double end) {
      if (!strip.sag) return enclosures.at({strip.x.lo, strip.x.hi});
      const Interval values = enclosures.at({end, end});
      return values.is_empty() ? values : values + *strip.sag;
    };
    band.push_back({strip.x, limits_at(strip.x.lo), limits_at(strip.x.hi)});
  }
  return band;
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

Mask plane_band(const Result& result, std::size_t cluster, const Equation& equation, int across, int up,
                const Panel& panel, double share) {
  const std::size_t nodes = result.model().graph.reachable(std::array{equation.left, equation.right}).size();
  const auto boxes = static_cast<std::size_t>(1 + share * kPlaneWork / nodes);
  return PlanePainter(result, equation, across, up, panel, coarse_cover(result, cluster, boxes)).paint();
}

}  // namespace hullfit
