#include "runtime/analysis/outliers.h"

#include <algorithm>
#include <functional>

#include "runtime/model/equation_shape.h"
#include "runtime/statistics/row_distance.h"

namespace hullfit {
namespace {

constexpr std::size_t kClustersExamined = 4;
constexpr std::size_t kRowsExamined = 16;

/// What a curve must touch to hit the row.
Interval extended_bar(const Variable& variable, const Measurements& measured, std::size_t row, Interval extension) {
  if (variable.kind == Variable::Kind::Exact) return measured.value[row];
  if (variable.kind == Variable::Kind::Limits) return hull(measured.below[row], measured.above[row]);
  if (variable.kind == Variable::Kind::Within) extension = Interval::point(1);
  return hull(measured.value[row] - extension * measured.below[row],
              measured.value[row] + extension * measured.above[row]);
}

/// The undecided rows that are too far from the best point for chance, the furthest first.
std::vector<std::size_t> remote_open_rows(const Result& result, const Cluster& cluster, std::size_t fit) {
  const DataSet& data = result.data_of(fit);
  const FitResult& rule = result.fits[fit];
  RowDistance distance(result.model(), result.model().fits[fit], data, result.inputs->constants, {});
  if (!distance.is_in_standard_deviations()) return {};
  const double far = std::max(rule.rule.extension, distance_beyond_chance(rule.shape.rows, rule.shape.equations));
  const std::vector<double> point = best_point(cluster);
  std::vector<std::pair<double, std::size_t>> remote;
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (cluster.rows[fit][row] != RowState::Sometimes || !distance.measure(row, point)) continue;
    if (std::abs(distance.distance()) > far) remote.emplace_back(std::abs(distance.distance()), row);
  }
  std::ranges::sort(remote, std::greater());
  std::vector<std::size_t> rows;
  rows.reserve(std::min(remote.size(), kRowsExamined));
  for (std::size_t i = 0; i < std::min(remote.size(), kRowsExamined); ++i) rows.push_back(remote[i].second);
  return rows;
}

/// No solution hits a row if, over the whole cluster, the two sides of some equation stay apart.
void prove_remote_rows_missed(Solution& solution, std::size_t cluster, const Result& result, std::size_t fit) {
  const std::vector<std::size_t> rows = remote_open_rows(result, solution.clusters[cluster], fit);
  if (rows.empty()) return;
  const Description& model = result.model();
  Graph graph = model.graph;
  std::vector<NodeId> gaps;
  for (const auto& [left, right] : model.fits[fit].written) gaps.push_back(graph.make(Op::Sub, left, right));
  std::vector<Interval> limits = limits_of_constants(model, result.inputs->constants);
  const auto stays_apart = [&](NodeId gap) {
    return !enclose_over(solution, cluster, graph, gap, limits, result.provenance.effort).hull.contains(0);
  };
  for (const std::size_t row : rows) {
    for (const int index : variables_in(model.graph, model.fits[fit].written)) {
      if (model.variables[index].data < 0) continue;
      limits[index] = extended_bar(model.variables[index], result.data_of(fit).variables[index], row,
                                   result.fits[fit].rule.extension_enclosure);
    }
    if (std::ranges::any_of(gaps, stays_apart)) solution.clusters[cluster].rows[fit][row] = RowState::Never;
  }
}

}  // namespace

std::vector<double> best_point(const Cluster& cluster) {
  std::vector<double> point(cluster.parameters.size());
  std::ranges::transform(cluster.parameters, point.begin(), &ParameterSummary::best);
  return point;
}

std::vector<std::vector<bool>> rows_never_hit(const Cluster& cluster) {
  std::vector<std::vector<bool>> missed;
  for (const std::vector<RowState>& states : cluster.rows) {
    std::vector<bool>& of_fit = missed.emplace_back(states.size());
    for (std::size_t row = 0; row < states.size(); ++row) of_fit[row] = states[row] == RowState::Never;
  }
  return missed;
}

void settle_row_states(Solution& solution, const Result& result) {
  if (result.model().minimises_cost()) return;
  for (std::size_t index = 0; index < solution.clusters.size(); ++index) {
    Cluster& cluster = solution.clusters[index];
    const bool is_examined = index < kClustersExamined && cluster.confirmed && solution.stop == StopReason::Finished;
    for (std::size_t fit = 0; fit < cluster.rows.size(); ++fit) {
      if (is_examined) prove_remote_rows_missed(solution, index, result, fit);
      // Where no more rows can be hit than the quorum needs, every solution hits them all.
      std::vector<RowState>& rows = cluster.rows[fit];
      if (std::ssize(rows) - std::ranges::count(rows, RowState::Never) <= result.fits[fit].rule.quorum)
        std::ranges::replace(rows, RowState::Sometimes, RowState::Always);
    }
  }
}

}  // namespace hullfit
