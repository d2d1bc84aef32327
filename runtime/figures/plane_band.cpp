// `plane_band`: where in the plane an implicit equation may hold.

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/figures/band.h"
#include "runtime/figures/enclosures.h"

namespace hullfit {
namespace {

constexpr double kPlaneCell = 0.5;
/// The boxes that stand for a cluster, times the nodes of the equation.
constexpr double kPlaneWork = 2000;
constexpr int kCellsInTile = 64;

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

}  // namespace

Mask plane_band(const Result& result, std::size_t cluster, const Equation& equation, int across, int up,
                const Panel& panel, double share) {
  const std::size_t nodes = result.model().graph.reachable(std::array{equation.left, equation.right}).size();
  const auto boxes = static_cast<std::size_t>(1 + share * kPlaneWork / nodes);
  const Mask painted = PlanePainter(result, equation, across, up, panel, coarse_cover(result, cluster, boxes)).paint();
  return PlaneTrimmer(result, cluster, equation, {across, up}, panel, painted).trim(share);
}

}  // namespace hullfit
