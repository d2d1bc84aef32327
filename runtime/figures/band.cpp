#include "runtime/figures/band.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/figures/enclosures.h"
#include "runtime/figures/fit_view.h"

namespace hullfit {
namespace {

constexpr int kFirstStrips = 48;
constexpr int kMostHalvings = 3;
constexpr double kMostSagInPixels = 0.2;
constexpr std::size_t kMostSampledCurves = 1000;

constexpr double kPlaneCell = 0.5;
/// The boxes that stand for a cluster, times the nodes of the equation.
constexpr double kPlaneWork = 2000;
constexpr int kCellsInTile = 64;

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

/// The boxes of a paving can be far larger than the solutions in them, so this tightens what they painted. In a tile,
/// the gap between the equation's sides is the bilinear interpolation of its corner values, but for the two sags.
class PlaneTrimmer {
 public:
  PlaneTrimmer(const Result& result, std::size_t cluster, const Equation& equation, std::array<int, 2> variables,
               const Panel& panel, const Mask& painted)
      : result_(result),
        cluster_(cluster),
        variables_(variables),
        panel_(panel),
        painted_(painted),
        graph_(result.model().graph),
        gap_(graph_.make(Op::Sub, equation.left, equation.right)),
        hull_(hull_of(*result.clusters[cluster].region)),
        evaluators_{with_derivatives(result, graph_, gap_, variables[0]),
                    with_derivatives(result, graph_, gap_, variables[1])} {}

  Mask trim(double share) {
    std::vector<Tile> tiles;
    for (int row = 0; row < painted_.rows(); row += kCellsInTile) {
      for (int column = 0; column < painted_.columns(); column += kCellsInTile) {
        Tile tile{row, column, {x_at(column), x_at(column + kCellsInTile)}, {y_at(row + kCellsInTile), y_at(row)}};
        bool is_painted = false;
        for_painted_cells(tile, [&](int, int) { is_painted = true; });
        if (!is_painted) continue;
        tile.sag = sag_in(tile);
        for (int corner = 0; tile.sag && corner < 4; ++corner) corners_.ask(tile.corner(corner));
        tiles.push_back(tile);
      }
    }
    corners_.find(result_, cluster_, graph_, gap_, variables_, share);
    Mask trimmed(panel_.area, kPlaneCell);
    for (const Tile& tile : tiles) copy_possible_cells(tile, trimmed);
    return trimmed;
  }

 private:
  struct Tile {
    int row;
    int column;
    Interval x;
    Interval y;
    std::optional<Interval> sag;

    Enclosures::Place corner(int index) const {
      return {Interval::point(index % 2 == 0 ? x.lo : x.hi), Interval::point(index < 2 ? y.lo : y.hi)};
    }
  };

  double x_at(int column) const { return panel_.x.value(painted_.in_pixels({1.0 * column, 0}).x); }
  double y_at(int row) const { return panel_.y.value(painted_.in_pixels({0, 1.0 * row}).y); }

  template <class Visit>
  void for_painted_cells(const Tile& tile, const Visit& visit) const {
    for (int row = tile.row; row < std::min(tile.row + kCellsInTile, painted_.rows()); ++row) {
      for (int column = tile.column; column < std::min(tile.column + kCellsInTile, painted_.columns()); ++column) {
        if (painted_.has(row, column)) visit(row, column);
      }
    }
  }

  std::optional<Interval> sag_in(const Tile& tile) {
    for (BoxEvaluator& evaluator : evaluators_) {
      evaluator.variables[variables_[0]] = tile.x;
      evaluator.variables[variables_[1]] = tile.y;
    }
    const std::optional<Interval> across = sag_of(evaluators_[0].on(hull_), tile.x);
    const std::optional<Interval> up = sag_of(evaluators_[1].on(hull_), tile.y);
    if (!across || !up) return {};
    return *across + *up;
  }

  void copy_possible_cells(const Tile& tile, Mask& trimmed) const {
    std::array<Interval, 4> gaps{};
    for (int corner = 0; corner < 4; ++corner)
      gaps[corner] = tile.sag ? corners_.at(tile.corner(corner)) : Interval::entire();
    const bool is_bounded = std::ranges::all_of(gaps, [](Interval gap) { return std::isfinite(gap.width()); });
    const auto gap_at = [&](int row, int column) {
      const double across = (x_at(column) - tile.x.lo) / tile.x.width();
      const double up = (y_at(row) - tile.y.lo) / tile.y.width();
      const auto blend = [&](double Interval::* end) {
        return std::lerp(std::lerp(gaps[0].*end, gaps[1].*end, across), std::lerp(gaps[2].*end, gaps[3].*end, across),
                         up);
      };
      return Interval{blend(&Interval::lo), blend(&Interval::hi)};
    };
    // A bilinear function has its extremes at the corners of a cell.
    const auto may_close = [&](int row, int column) {
      const Interval gap = hull(hull(gap_at(row, column), gap_at(row, column + 1)),
                                hull(gap_at(row + 1, column), gap_at(row + 1, column + 1)));
      return (gap + *tile.sag).contains(0.0);
    };
    for_painted_cells(tile, [&](int row, int column) {
      if (!is_bounded || may_close(row, column)) trimmed.set(row, column, column + 1);
    });
  }

  const Result& result_;
  std::size_t cluster_;
  std::array<int, 2> variables_;
  const Panel& panel_;
  const Mask& painted_;
  Graph graph_;
  NodeId gap_;
  Limits hull_;
  std::array<BoxEvaluator, 2> evaluators_;
  Enclosures corners_;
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
  for (std::size_t index = 0; index < samples.size(); index += 1 + samples.size() / kMostSampledCurves) {
    PointFormula curve(result, formula, samples[index].parameters);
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

Mask plane_band(const Result& result, std::size_t cluster, const Equation& equation, int across, int up,
                const Panel& panel, double share) {
  const std::size_t nodes = result.model().graph.reachable(std::array{equation.left, equation.right}).size();
  const auto boxes = static_cast<std::size_t>(1 + share * kPlaneWork / nodes);
  const Mask painted = PlanePainter(result, equation, across, up, panel, coarse_cover(result, cluster, boxes)).paint();
  return PlaneTrimmer(result, cluster, equation, {across, up}, panel, painted).trim(share);
}

}  // namespace hullfit
