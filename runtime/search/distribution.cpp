#include "runtime/search/distribution.h"

#include <algorithm>

#include "runtime/search/survey.h"

namespace hullfit {
namespace {

constexpr std::size_t kPatchesPerJob = 2048;
constexpr std::size_t kInnerPicks = 384;
constexpr std::size_t kPicksPerBatch = 32'768;
/// Solutions to draw if all the volume is in boundary cells. The error of a mean is then under 0.7% of a standard
/// deviation, even before stratifying helps.
constexpr double kSolutionsWanted = 24'000;
constexpr std::size_t kTooFewSolutions = 200;
constexpr std::size_t kWalkerGroups = 8;

class Integrator {
 public:
  Integrator(const Paving& paving, const Region& region, std::uint64_t budget, Workers& workers)
      : paving_(paving),
        region_(region),
        extent_(region.extent),
        budget_(budget),
        workers_(workers),
        result_{MomentSums(extent_.coordinates)} {}

  /// Returns whether there were solutions enough to go by.
  bool sample() {
    std::vector<Draw> draws;
    const std::size_t tested = draw_boundary(draws);
    const double each = tested == 0 ? 0 : extent_.boundary_volume / static_cast<double>(tested);
    const double in_boundary = each * static_cast<double>(draws.size());
    result_.volume = extent_.inner_volume + in_boundary;
    result_.is_rough = tested > 0 && static_cast<double>(draws.size()) < solutions_wanted(in_boundary) / 8;
    if (!(result_.volume > 0) || (draws.size() < kTooFewSolutions && result_.is_rough && !region_.is_minor))
      return false;
    add_draws(std::move(draws), each);
    if (extent_.inner_volume > 0) add_inner_cells();
    return true;
  }

  /// Random walks reach solutions that fill too little of their cells to be sampled.
  bool walk() {
    const auto proved = [](const Island& island) { return std::ranges::count_if(island.witnesses, &Witness::proved); };
    const auto island = std::ranges::max_element(region_.islands.all, {}, proved);
    if (island == region_.islands.all.end() || proved(*island) < kLanes) return false;
    constexpr std::size_t kSnapshots = 16;
    const std::size_t steps =
        std::min<std::size_t>(budget_ / kWalkerGroups / kSnapshots / cost_of_all_rows(paving_.criteria), 400);
    std::vector<std::vector<Draw>> found(kWalkerGroups);
    workers_.for_each(kWalkerGroups, [&](std::size_t group, Judge& judge) {
      Walkers walkers = start_walkers(paving_, region_, *island, judge, group, 4 * steps);
      for (std::size_t snapshot = 0; snapshot < kSnapshots; ++snapshot) {
        walkers.mix(steps);
        for (Witness& witness : walkers.witnesses()) {
          if (!paving_.owns(region_, witness.box)) continue;
          found[group].push_back(
              {centre_of(paving_.frame_of(region_).coordinates_of(witness.box)), std::move(witness)});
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
    std::vector<double> weights(region_.patches.size());
    result_.sums = sum_cells(power, false, weights);
    if (!(result_.sums.weight() > 0)) result_.sums = sum_cells(0, false, weights);
    const Frame& frame = paving_.frame_of(region_);
    const std::size_t count = std::min<std::size_t>(4 * kInnerPicks, 8 * region_.patches.size());
    for (const Pick& pick : pick_cells(paving_, region_, {region_.patches, weights, Stratum::Part::All}, count, 0.5)) {
      Draw draw{centre_of(pick.cell), {.hits = 1, .proved = false}};
      for (const double value : frame.parameters_of(draw.coordinates))
        draw.witness.box.push_back(Interval::point(value));
      result_.draws.push_back(std::move(draw));
      result_.weights.push_back(1);
    }
  }

  Distribution take() { return std::move(result_); }

 private:
  double solutions_wanted(double in_boundary) const {
    const double share = in_boundary > 0            ? in_boundary / (in_boundary + extent_.inner_volume)
                         : extent_.inner_volume > 0 ? 0
                                                    : 1;
    return kSolutionsWanted * share * share;
  }

  /// Returns the number of points tested.
  std::size_t draw_boundary(std::vector<Draw>& draws) const {
    const Stratum boundary{region_.patches, extent_.boundary_volumes};
    Random random(region_.label);
    std::size_t tested = 0;
    std::uint64_t cost = 0;
    for (std::size_t count = region_.is_minor ? 16 : 128; count > 0;) {
      const std::vector<Pick> picks = pick_cells(paving_, region_, boundary, count, random.uniform());
      if (picks.empty()) break;
      std::ranges::move(draw_points(paving_, region_, picks, tested, workers_), std::back_inserter(draws));
      tested += picks.size() * kLanes;
      const std::uint64_t per_row = cost_of_all_rows(paving_.criteria) / paving_.criteria.all_rows.size();
      for (const Pick& pick : picks) cost += 400 + per_row * paving_.tree.rows(pick.node).size();

      const double found = std::max<double>(static_cast<double>(draws.size()), 0.5);
      const double missing =
          solutions_wanted(extent_.boundary_volume * found / static_cast<double>(tested)) / found - 1;
      const double affordable = static_cast<double>(budget_) / static_cast<double>(cost) - 1;
      const double more = std::min({1.1 * missing, affordable, 16.0}) * static_cast<double>(tested) / kLanes;
      // A set that no point falls into, and that walkers cannot enter either, has no volume.
      const bool is_hopeless = draws.empty() && tested > (region_.islands.best() == nullptr ? 10'000U : 1'000'000U);
      count = more < 16 || is_hopeless ? 0 : std::min(static_cast<std::size_t>(more), kPicksPerBatch);
    }
    return tested;
  }

  void add_draws(std::vector<Draw> draws, double weight) {
    for (const Draw& draw : draws) result_.sums.add_point(draw.coordinates, weight);
    keep(std::move(draws), weight);
  }

  void keep(std::vector<Draw> draws, double weight) {
    result_.weights.insert(result_.weights.end(), draws.size(), weight);
    std::ranges::move(draws, std::back_inserter(result_.draws));
  }

  void add_inner_cells() {
    std::vector<double> unused(region_.patches.size());
    result_.sums.add(sum_cells(1, true, unused));
    const Stratum inner{region_.patches, extent_.inner_volumes, Stratum::Part::Inner};
    const auto affordable = static_cast<std::size_t>(4 * budget_ / cost_of_all_rows(paving_.criteria));
    const std::vector<Pick> picks = pick_cells(
        paving_, region_, inner, std::clamp<std::size_t>(affordable, 8, region_.is_minor ? 16 : kInnerPicks), 0.5);
    std::vector<Draw> draws = draw_points(paving_, region_, picks, 0, workers_);
    const double each = extent_.inner_volume / static_cast<double>(std::max<std::size_t>(draws.size(), 1));
    keep(std::move(draws), each);
  }

  MomentSums sum_cells(double power, bool inner_only, std::vector<double>& patch_weights) const {
    const std::vector<Patch>& patches = region_.patches;
    std::vector<MomentSums> parts(Workers::chunk_count(patches.size(), kPatchesPerJob),
                                  MomentSums(extent_.coordinates));
    workers_.for_each_chunk(
        patches.size(), kPatchesPerJob, [&](std::size_t job, std::size_t first, std::size_t last, Judge& judge) {
          MomentSums part(extent_.coordinates);
          for (std::size_t index = first; index < last; ++index) {
            const LaneMask lanes =
                patches[index].lanes & (inner_only ? paving_.tree[patches[index].node].inner : kAllLanes);
            if (lanes == 0) continue;
            const std::uint32_t node = patches[index].node;
            judge.cells.split(paving_.frame_of(region_), paving_.tree.box(node), paving_.tree[node].cuts);
            Lanes weights = volume_shares(judge.cells, extent_.frame_box, paving_.criteria.free_axes);
            for (const int lane : lanes_in(power == 1 ? 0 : lanes)) {
              weights[lane] = power == 0 ? 1 : elementary_value(Op::Pow, weights[lane], power);
            }
            const double before = part.weight();
            part.add_cells(judge.cells, weights, lanes);
            patch_weights[index] = part.weight() - before;
          }
          parts[job] = std::move(part);
        });
    MomentSums sums(extent_.coordinates);
    for (const MomentSums& part : parts) sums.add(part);
    return sums;
  }

  const Paving& paving_;
  const Region& region_;
  const Extent& extent_;
  std::uint64_t budget_;
  Workers& workers_;
  Distribution result_;
};

}  // namespace

Distribution distribution_of(const Paving& paving, const Region& region, const Policy& policy, std::uint64_t budget,
                             Workers& workers) {
  Integrator integrator(paving, region, budget, workers);
  const auto dimension = static_cast<double>(paving.criteria.free_axes.size());
  if (policy.is_thin()) {
    integrator.use_cells(std::max(1 - paving.criteria.equalities / dimension, 0.0));
  } else if (!integrator.sample() && !integrator.walk()) {
    integrator.use_cells(1);
  }
  return integrator.take();
}

}  // namespace hullfit
