#include "runtime/search/summary/distribution.h"

#include <algorithm>
#include <utility>

#include "runtime/search/strategy/survey.h"
#include "runtime/search/summary/proposal.h"

namespace hullfit {
namespace {

// How many points are drawn. A pick is a cell, and gives `kLanes` points.
/// Inner cells are integrated exactly, so their points only serve as samples and for weighting by hits.
constexpr std::size_t kInnerPicks = 384;
constexpr std::uint64_t kCostOfCountingHits = 10'000'000;
/// Between batches the yield is looked at again.
constexpr std::size_t kPicksPerBatch = 32'768;
/// All that a speck gets. Other clusters start with one pick for so much of their budget, as samples take memory.
constexpr std::size_t kLeastPicks = 8;
constexpr std::uint64_t kBudgetPerPick = 200'000;
/// Enough once a limit has been reached.
constexpr std::size_t kHastyPoints = 20'000;
/// A proposal's points are cheap and often solutions, but only those from the cells find its blind spots.
constexpr std::size_t kProposedPerTested = 2;
/// Each takes as many points as the first. Tails show only among so many solutions.
constexpr std::size_t kMostProposals = 3;
constexpr std::size_t kDrawsThatShowTails = 1000;
/// Only tails that need this many times the draws get a proposal.
constexpr double kShortfallOfTails = 3;
/// Independent random walks, which can run side by side.
constexpr std::size_t kPopulations = 8;

// When that is enough.
/// With fewer, random walks do better.
constexpr double kTooFewSolutions = 200;
/// The standard error wanted of a standard deviation, as a share of it, and the most solutions to draw for that.
constexpr double kSpreadError = 0.01;
constexpr double kMostSolutions = 32 * kSolutionsWanted;
/// Past this cost so many times fewer solutions do for the means, whose error is then 1.6% of a standard deviation.
constexpr std::uint64_t kCostOfCheapSolutions = 50'000'000;
constexpr double kFewerIfDear = 4;
/// Figures are called rough if they rest on this many times too few points.
constexpr double kRoughShortfall = 8;

class Integrator {
 public:
  Integrator(const Paving& paving, const Region& region, std::uint64_t budget, Workers& workers)
      : paving_(paving),
        region_(region),
        extent_(region.extent()),
        drawn_volume_(total_weight(boundary_of(region))),
        budget_(budget),
        workers_(workers),
        inner_sums_(extent_.coordinates),
        result_{inner_sums_} {}

  /// Returns whether there were solutions enough to go by.
  bool sample() {
    if (extent_.inner_volume > 0) inner_sums_ = sum_cells(1, true, {});
    std::vector<Draw> draws;
    const std::size_t tested = draw_boundary(draws);
    const Yield yield = yield_of(draws, tested);
    result_.volume = extent_.inner_volume + yield.volume;
    result_.is_rough = tested > 0 && yield.solutions < solutions_wanted(yield.volume) / kRoughShortfall;
    if (!(result_.volume > 0) || (yield.solutions < kTooFewSolutions && result_.is_rough && !region_.is_minor))
      return false;
    result_.is_rough = result_.is_rough || shortfall_in_spreads(draws, tested) > kRoughShortfall;
    add_draws(std::move(draws), drawn_volume_ / static_cast<double>(std::max<std::size_t>(tested, 1)));
    if (extent_.inner_volume > 0) add_inner_cells();
    return true;
  }

  /// Random walks reach solutions that fill too little of their cells to be sampled.
  bool walk() {
    const auto proved = [](const PointGroup& group) {
      return std::ranges::count_if(group.points, &FeasiblePoint::proved);
    };
    const auto group = std::ranges::max_element(region_.feasible.groups, {}, proved);
    if (group == region_.feasible.groups.end() || proved(*group) < kLanes) return false;
    constexpr std::size_t kSnapshots = 16;
    const std::size_t steps =
        std::min<std::size_t>(budget_ / kPopulations / kSnapshots / paving_.criteria.cost_of_all_rows, 400);
    std::vector<std::vector<Draw>> found(kPopulations);
    workers_.for_each(kPopulations, [&](std::size_t job, InclusionTest& inclusion) {
      Walkers walkers = start_walkers(paving_, region_, *group, inclusion, job, 4 * steps);
      for (std::size_t snapshot = 0; snapshot < kSnapshots; ++snapshot) {
        walkers.mix(steps);
        for (FeasiblePoint& feasible : walkers.points()) {
          if (!paving_.owns(region_, feasible.box)) continue;
          found[job].push_back(
              {centre_of(paving_.frame_of(region_).coordinates_of(feasible.box)), std::move(feasible)});
        }
      }
    });
    for (std::vector<Draw>& draws : found) add_draws(std::move(draws), 1);
    if (result_.volume == 0) result_.volume = std::nan("");
    result_.is_rough = true;
    return !result_.draws.empty();
  }

  /// A cell stands for a piece of the set whose size is a power of the cell's volume, by the ratio of their dimensions.
  void use_cells(double power) {
    std::vector<double> weights(region_.patches().size());
    result_.sums = sum_cells(power, false, weights);
    if (!(result_.sums.weight() > 0)) result_.sums = sum_cells(0, false, weights);
    const Frame& frame = paving_.frame_of(region_);
    const std::size_t count = std::min<std::size_t>(4 * kInnerPicks, 8 * region_.patches().size());
    for (const Pick& pick :
         pick_cells(paving_, region_, {region_.patches(), weights, Stratum::Part::All}, count, 0.5)) {
      Draw draw{centre_of(pick.cell), {.merit = 1, .proved = false}};
      for (const double value : frame.parameters_of(draw.coordinates))
        draw.feasible.box.push_back(Interval::point(value));
      result_.draws.push_back(std::move(draw));
    }
  }

  Distribution take() { return std::move(result_); }

 private:
  /// Points are kept as samples, so each of very many clusters has to do with few.
  std::size_t picks_within_budget(std::size_t most) const {
    const std::uint64_t each = std::max(kBudgetPerPick, paving_.criteria.cost_of_all_rows / 4);
    return region_.is_minor ? kLeastPicks : std::clamp<std::size_t>(budget_ / each, kLeastPicks, most);
  }

  /// What points drawn from the boundary cells have found.
  struct Yield {
    double volume = 0;
    double solutions = 0;  // as many of equal weight would be as accurate
  };

  /// The points of one cell tend to share their fate, so the volume's variance is taken between cells.
  Yield yield_of(const std::vector<Draw>& draws, std::size_t tested) const {
    double sum = 0;
    double squares = 0;
    double cell_squares = 0;
    double in_cell = 0;
    for (std::size_t index = 0; index < draws.size(); ++index) {
      const Draw& draw = draws[index];
      sum += draw.weight;
      squares += draw.weight * draw.weight;
      if (draw.first_of_cell == 0 || index == 0 || draw.first_of_cell != draws[index - 1].first_of_cell) in_cell = 0;
      cell_squares += draw.weight * (2 * in_cell + draw.weight);
      in_cell += draw.weight;
    }
    if (!(squares > 0)) return {};
    const double variance = std::max(squares, cell_squares - sum * sum * kLanes / static_cast<double>(tested));
    return {drawn_volume_ * sum / static_cast<double>(tested), sum * sum / variance};
  }

  double solutions_wanted(double in_boundary) const {
    const double share = in_boundary > 0            ? in_boundary / (in_boundary + extent_.inner_volume)
                         : extent_.inner_volume > 0 ? 0
                                                    : 1;
    return kSolutionsWanted * share * share;
  }

  /// Calls `visit(index, axis, shift)` with the share by which each draw moves each standard deviation. A long thin
  /// tail has little of the volume but much of the variance: a draw with the share w of the weight, z standard
  /// deviations out, moves one by w (z^2 - 1)/2 of it.
  template <typename Visit>
  void visit_shifts(const std::vector<Draw>& draws, std::size_t tested, Visit visit) const {
    const double each = drawn_volume_ / static_cast<double>(tested);
    MomentSums sums = inner_sums_;
    for (const Draw& draw : draws) sums.add_point(draw.coordinates, each * draw.weight);
    const auto moments = sums.of_parameters(paving_.frame_of(region_), extent_.hull);
    for (std::size_t index = 0; index < draws.size(); ++index) {
      for (const int axis : paving_.criteria.free_axes) {
        const double z = (draws[index].feasible.box[axis].mid() - moments.mean[axis]) / moments.sd[axis];
        const double shift = each * draws[index].weight / sums.weight() * (z * z - 1) / 2;
        if (std::isfinite(shift)) visit(index, axis, shift);
      }
    }
  }

  /// How many times as many draws the standard deviations need.
  double shortfall_in_spreads(const std::vector<Draw>& draws, std::size_t tested) const {
    if (draws.empty() || region_.is_minor) return 0;
    Point variances(extent_.hull.size());
    visit_shifts(draws, tested, [&](std::size_t, int axis, double shift) { variances[axis] += shift * shift; });
    return std::ranges::max(variances) / (kSpreadError * kSpreadError);
  }

  /// A proposal for the bulk if few of the cells' points are solutions, or else one for the tails if those leave the
  /// standard deviations uncertain.
  std::optional<Proposal> next_proposal(const std::vector<Draw>& draws, std::size_t tested, std::size_t made) const {
    const Criteria& criteria = paving_.criteria;
    if (made == kMostProposals || !region_.parallelotope_volumes.empty() || region_.is_minor ||
        tested * criteria.cost_of_all_rows >= 4 * budget_)
      return std::nullopt;
    if (made == 0 && draws.size() >= 8 * criteria.free_axes.size() && 20 * draws.size() < tested)
      return Proposal::fit(paving_, region_, draws, Point(draws.size(), 1));
    if (draws.size() < kDrawsThatShowTails || shortfall_in_spreads(draws, tested) < kShortfallOfTails)
      return std::nullopt;
    Point emphases(draws.size());
    visit_shifts(draws, tested, [&](std::size_t index, int, double shift) { emphases[index] += std::max(shift, 0.0); });
    return Proposal::fit(paving_, region_, draws, emphases);
  }

  /// Returns the number of points drawn from the cells. If proposals have helped, each draw is weighted by the share
  /// that the cells have in the density of all points there, which keeps every estimate unbiased.
  std::size_t draw_boundary(std::vector<Draw>& draws) const {
    SplitMix random(region_.label());
    std::vector<Proposal> proposals;
    std::size_t tested = 0;
    std::size_t weighted = 0;
    std::uint64_t cost = 0;
    for (std::size_t count = picks_within_budget(128); count > 0;) {
      const std::vector<Pick> picks = pick_cells(paving_, region_, boundary_of(region_), count, random.uniform());
      if (picks.empty()) break;
      std::vector<Draw> batch = draw_points(paving_, region_, picks, tested, workers_);
      if (workers_.is_overdue()) break;
      std::ranges::move(batch, std::back_inserter(draws));
      tested += picks.size() * kLanes;
      cost += cost_of_drawing(paving_, picks);
      if (tested > kHastyPoints && workers_.must_stop()) break;

      weigh(std::span(draws).subspan(weighted), proposals);
      if (std::optional<Proposal> another = next_proposal(draws, tested, proposals.size())) {
        proposals.push_back(std::move(*another));
        weighted = 0;
      }
      for (Proposal& proposal : proposals) {
        const std::size_t more = kProposedPerTested * tested - proposal.drawn();
        std::ranges::move(proposal.draw(more, workers_), std::back_inserter(draws));
        cost += more / kLanes * paving_.criteria.cost_of_all_rows;
      }
      weigh(std::span(draws).subspan(std::exchange(weighted, draws.size())), proposals);
      count = picks_wanted(draws, tested, cost);
    }
    return tested;
  }

  void weigh(std::span<Draw> draws, const std::vector<Proposal>& proposals) const {
    if (proposals.empty()) return;
    for (Draw& draw : draws) {
      double density = 0;
      for (const Proposal& proposal : proposals) density += proposal.density(draw.coordinates);
      draw.weight = 1 / (1 + kProposedPerTested * extent_.boundary_volume * density);
    }
  }

  std::size_t picks_wanted(const std::vector<Draw>& draws, std::size_t tested, std::uint64_t cost) const {
    const Yield yield = yield_of(draws, tested);
    // A set that no point falls into, and that walkers cannot enter either, has no volume.
    if (yield.solutions == 0 && tested > (region_.feasible.best() == nullptr ? 10'000U : 1'000'000U)) return 0;
    const double for_spreads =
        std::min(shortfall_in_spreads(draws, tested), kMostSolutions / static_cast<double>(draws.size() + 1));
    const double wanted = solutions_wanted(yield.volume) / (cost > kCostOfCheapSolutions ? kFewerIfDear : 1);
    const double missing = std::max(wanted / std::max(yield.solutions, 0.5), for_spreads) - 1;
    const double affordable = static_cast<double>(budget_) / static_cast<double>(cost) - 1;
    const double more = std::min({1.1 * missing, affordable, 2.0}) * static_cast<double>(tested) / kLanes;
    return more < 16 ? 0 : std::min(static_cast<std::size_t>(more), kPicksPerBatch);
  }

  void add_draws(std::vector<Draw> draws, double weight) {
    for (const Draw& draw : draws) result_.sums.add_point(draw.coordinates, weight * draw.weight);
    keep(std::move(draws), weight);
  }

  void keep(std::vector<Draw> draws, double weight) {
    for (Draw& draw : draws) draw.weight *= weight;
    std::ranges::move(draws, std::back_inserter(result_.draws));
  }

  void add_inner_cells() {
    result_.sums.add(inner_sums_);
    const Stratum inner{region_.patches(), extent_.inner_volumes, Stratum::Part::Inner};
    const std::vector<Pick> picks = pick_cells(paving_, region_, inner, picks_within_budget(kInnerPicks), 0.5);
    const std::uint64_t cost = cost_of_drawing(paving_, picks);
    const std::size_t stride = std::min(1 + cost / std::min(budget_, kCostOfCountingHits), picks.size() / 4 + 1);
    std::vector<Draw> draws = draw_inner_points(paving_, region_, picks, stride, workers_);
    const double each = extent_.inner_volume / static_cast<double>(std::max<std::size_t>(draws.size(), 1));
    keep(std::move(draws), each);
  }

  MomentSums sum_cells(double power, bool inner_only, std::span<double> patch_weights) const {
    const std::vector<Patch>& patches = region_.patches();
    std::vector<MomentSums> parts(Workers::chunk_count(patches.size(), kPatchesPerJob),
                                  MomentSums(extent_.coordinates));
    workers_.for_each_chunk(
        patches.size(), kPatchesPerJob,
        [&](std::size_t job, std::size_t first, std::size_t last, InclusionTest& inclusion) {
          CellSums part(parts[job]);
          for (std::size_t index = first; index < last; ++index) {
            const LaneMask lanes =
                patches[index].lanes & (inner_only ? paving_.tree()[patches[index].node].inner : kAllLanes);
            if (lanes == 0) continue;
            const std::uint32_t node = patches[index].node;
            inclusion.cells.split(paving_.frame_of(region_), paving_.tree().box(node), paving_.tree()[node].cuts);
            Lanes weights = volume_shares(inclusion.cells, extent_.frame_box, paving_.criteria.free_axes);
            for (const int lane : lanes_in(power == 1 ? 0 : lanes)) {
              weights[lane] = power == 0 ? 1 : elementary_value(Op::Pow, 0, weights[lane], power);
            }
            weights = only(weights, lanes);
            part.add(inclusion.cells, weights);
            if (!patch_weights.empty()) patch_weights[index] = sum_of(weights);
          }
          parts[job].add(part);
        });
    MomentSums sums(extent_.coordinates);
    for (const MomentSums& part : parts) sums.add(part);
    return sums;
  }

  const Paving& paving_;
  const Region& region_;
  const Extent& extent_;
  double drawn_volume_;  // of the boundary cells or their parallelotopes
  std::uint64_t budget_;
  Workers& workers_;
  MomentSums inner_sums_;
  Distribution result_;
};

}  // namespace

Distribution distribution_of(const Paving& paving, const Region& region, const Policy& policy, std::uint64_t budget,
                             Workers& workers) {
  Integrator integrator(paving, region, budget, workers);
  const auto dimension = static_cast<double>(paving.criteria.free_axes.size());
  // An exact equation can hold on a whole plateau.
  const bool has_no_volume = policy.is_thin() && !(region.extent().inner_volume > 0);
  if (has_no_volume) {
    integrator.use_cells(std::max(1 - paving.criteria.equalities / dimension, 0.0));
  } else if (!integrator.sample() && !integrator.walk()) {
    integrator.use_cells(1);
  }
  Distribution distribution = integrator.take();
  // Cells weigh the parts of a curve or surface by how it lies to their axes, which can move a spread by 15%.
  if (workers.is_overdue() || (has_no_volume && paving.criteria.equalities < dimension)) distribution.is_rough = true;
  return distribution;
}

}  // namespace hullfit
