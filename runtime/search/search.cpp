#include "runtime/search/search.h"

#include "runtime/search/cutting/demand.h"
#include "runtime/search/offer.h"
#include "runtime/search/solver.h"
#include "runtime/search/summary/summary.h"

namespace hullfit {
namespace {

/// The cell as `centre + edges * t`.
void describe_cell(const Frame& frame, BoxView cell, Point& centre, std::vector<double>& edges) {
  const int size = frame.dimension();
  centre = frame.parameters_of(centre_of(cell));
  edges.resize(size * size);
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column)
      edges[row * size + column] = frame.entry(row, column) * half_width(cell[column]);
  }
}

}  // namespace

Solution search(const Problem& problem, const SearchOptions& options) {
  return Solver(problem, options, Resolutions::Pave).solve();
}

Probe probe(const Problem& problem, const SearchOptions& options) {
  return Solver(problem, options, Resolutions::Ignore).probe();
}

bool offer_point(Solution& solution, std::span<const double> point) {
  FinishedPaving& finished = *std::const_pointer_cast<FinishedPaving>(solution.paving);
  Paving& paving = *finished.paving;
  if (paving.criteria.minimises_cost()) return false;
  InclusionTest inclusion(paving.criteria);
  inclusion.test_points(std::array{Point(point.begin(), point.end())});
  if (inclusion.inner() == 0) return false;
  const FeasiblePoint proved = inclusion.feasible_point(0);
  for (std::size_t index = 0; index < paving.region_count(); ++index) {
    if (solution.clusters[index].confirmed || !paving.owns(paving.region(index), proved.box)) continue;
    confirm(paving, proved, paving.region(index), solution.clusters[index]);
    rank_clusters(solution.clusters, finished);
    return true;
  }
  return false;
}

void for_each_box(const Solution& solution, const std::function<void(const PavingBox&)>& visit) {
  const Paving& paving = *solution.paving->paving;
  Cells cells(paving.criteria.dimension());
  Point centre;
  std::vector<double> edges;
  for (std::size_t cluster = 0; cluster < paving.region_count(); ++cluster) {
    const Region& region = paving.region(cluster);
    const Frame& frame = paving.frame_of(region);
    for (const Patch& patch : region.patches()) {
      paving.load(region, patch.node, cells);
      const Lanes shares = volume_shares(cells, region.extent().frame_box, paving.criteria.free_axes);
      for (const int lane : lanes_in(patch.lanes)) {
        describe_cell(frame, cells.box(lane), centre, edges);
        visit({cluster, has(paving.tree()[patch.node].inner, lane), frame.is_sheared(),
               static_cast<double>(shares[lane] * paving.volume_unit(region)), cells.parameters(lane), centre, edges});
      }
    }
  }
}

std::vector<std::vector<bool>> rows_hit_at(const Problem& problem, std::span<const double> point) {
  Problem every_fit = problem;
  every_fit.use_requirements = false;
  for (FitRule& rule : every_fit.rules) rule.quorum = 1;
  const Criteria criteria(every_fit);
  RowTester tester(criteria);
  Cells cells(criteria.dimension());
  Box box = criteria.declared;
  for (const int axis : criteria.free_axes) box[axis] = Interval::point(point[axis]);
  cells.split({}, box, {});
  cells.place_unsheared();

  std::vector<std::vector<bool>> hits;
  OpenRowsView rows = criteria.all_rows;
  for (std::size_t index = 0; index < criteria.all.size(); ++index) {
    const Criterion& criterion = criteria.all[index];
    std::vector<Verdict> verdicts(criterion.size());
    tester.test(index, cells, 1, rows.subspan(2, criterion.size()), verdicts.data());
    rows = rows.subspan(2 + criterion.size());
    std::vector<bool>& hit = hits.emplace_back(criterion.size());
    for (std::uint32_t row = 0; row < criterion.size(); ++row)
      hit[criterion.table_rows[row]] = !has(verdicts[row].miss, 0);
  }
  return hits;
}

}  // namespace hullfit
