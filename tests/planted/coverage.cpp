#include "tests/planted/coverage.h"

namespace hullfit {
namespace {

bool holds(const PavingBox& box, const Point& point) {
  const std::size_t size = point.size();
  for (std::size_t axis = 0; axis < size; ++axis) {
    if (!box.limits[axis].contains(point[axis])) return false;
  }
  // The edges are lower triangular. They and the centre are rounded, so the cell's faces are only known so well.
  std::vector<double> along(size);
  std::vector<double> doubt(size);
  for (std::size_t row = 0; row < size && box.slanted; ++row) {
    double rest = point[row] - box.centre[row];
    double error = 1e-11 * (1 + std::abs(point[row]));
    for (std::size_t column = 0; column < row; ++column) {
      rest -= box.edges[row * size + column] * along[column];
      error += std::abs(box.edges[row * size + column]) * doubt[column];
    }
    const double edge = box.edges[row * size + row];
    if (std::abs(rest) > edge + error) return false;
    along[row] = edge > 0 ? rest / edge : 0;
    doubt[row] = edge > 0 ? error / edge : 0;
  }
  return true;
}

}  // namespace

std::vector<std::optional<std::size_t>> clusters_holding(const Solution& solution, std::span<const Point> points) {
  std::vector<std::optional<std::size_t>> clusters(points.size());
  for_each_box(solution, [&](const PavingBox& box) {
    for (std::size_t index = 0; index < points.size(); ++index) {
      if (holds(box, points[index])) clusters[index] = box.cluster;
    }
  });
  return clusters;
}

bool encloses_product(const Solution& solution, std::size_t cluster, const Point& point) {
  constexpr double kEffort = 0.02;
  Graph graph;
  const int last = static_cast<int>(point.size()) - 1;
  const NodeId product = graph.make(Op::Mul, graph.leaf(Op::Parameter, 0), graph.leaf(Op::Parameter, last));
  const Interval value = Interval::point(point.front()) * Interval::point(point.back());
  return enclose_over(solution, cluster, graph, product, {}, kEffort).hull.touches(value);
}

std::vector<std::uint64_t> figures_of(const Solution& solution) {
  std::vector<std::uint64_t> bits{solution.boxes_tested};
  const auto add = [&](std::initializer_list<double> figures) {
    for (const double figure : figures) bits.push_back(std::isnan(figure) ? 1 : std::bit_cast<std::uint64_t>(figure));
  };
  for (const Cluster& cluster : solution.clusters) {
    add({cluster.volume_lower, cluster.volume_upper, static_cast<double>(cluster.hits), cluster.cost.lo,
         cluster.cost.hi});
    for (const ParameterSummary& each : cluster.parameters)
      add({each.hull.lo, each.hull.hi, each.moments.mean, each.moments.sd, each.by_hits.mean, each.best});
  }
  return bits;
}

}  // namespace hullfit
