#include "runtime/search/strategy/preconditioning.h"

#include <algorithm>
#include <array>

#include "runtime/search/local/descent.h"
#include "runtime/search/local/sampling.h"
#include "runtime/search/proof/relaxation.h"
#include "runtime/search/vocabulary/random.h"

namespace hullfit {
namespace {

// A new frame starts its part of the search again, so these bound the work that can be thrown away.
constexpr int kMostGenerations = 6;
constexpr std::size_t kMostRegionsPreconditioned = 16;

// By how much a shear must promise to divide the number of cells.
constexpr double kLeastGain = 3;
/// Planes make the linear kernel cheap, and many rows a solution small.
constexpr double kLeastGainWithPlanes = 1.5;
/// A sheared frame needs the linear kernel. That takes a large gain to pay for where plain intervals do as well: with
/// few parameters, and on wide cells of a nonlinear model.
constexpr double kLeastDearGain = 10;
/// Where solutions have few hits to spare, linear programs deal with all but extreme correlations.
constexpr double kLeastGainOverPrograms = 1e5;
/// A shear slants the faces of the ranges. If those may cut the solutions, it must gain this for each axis but one.
constexpr double kLeastGainPerSlantedAxis = 300;
/// The share of its own best gain that a point must get from a shear, until the hull is within this factor of the
/// solutions' size.
constexpr double kLeastEfficiency = 0.5;
constexpr double kOutlined = 4;
/// The share of a shear's gain at one end of the solutions that it must still give at the others.
constexpr double kLeastShareAtEachEnd = 1e-4;

double column_length(const Matrix& matrix, std::size_t column) {
  double squares = 0;
  for (std::size_t row = 0; row < matrix.rows; ++row) squares += matrix(row, column) * matrix(row, column);
  return std::sqrt(squares);
}

/// The number of cells that resolve the rows is about proportional to the product of the rows' steepness along the
/// axes, and a shear does not change volumes.
double gain_of(const Matrix& shear, const Information& information) {
  const Matrix sheared = information.factor * shear;
  double gain = 1;
  for (std::size_t k = 0; k < shear.rows; ++k)
    gain *= column_length(information.factor, k) / std::max(column_length(sheared, k), 1.0);
  return std::isnan(gain) ? 0 : gain;
}

Matrix ideal_shear(const Information& information) {
  Matrix shear = information.inverse;
  for (std::size_t column = 0; column < shear.columns; ++column) {
    for (std::size_t row = column; row < shear.rows; ++row) shear(row, column) *= information.factor(column, column);
    shear(column, column) = 1;
  }
  return shear;
}

double lower_quartile(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 4];
}

/// Each point proposes the shear that suits it best. One must serve nearly all points, as the rows may curve. While
/// the region is still much larger than its solutions, it must serve them about as well as their own.
std::optional<Matrix> best_shear(const std::vector<Information>& informations, double least_gain, bool is_outlined) {
  std::vector<Matrix> shears;
  std::ranges::transform(informations, std::back_inserter(shears), ideal_shear);
  std::optional<Matrix> best;
  for (const Matrix& shear : shears) {
    std::vector<double> gains;
    std::vector<double> efficiencies;
    for (std::size_t point = 0; point < informations.size(); ++point) {
      gains.push_back(gain_of(shear, informations[point]));
      efficiencies.push_back(gains.back() / std::max(gain_of(shears[point], informations[point]), 1.0));
    }
    const bool is_efficient = lower_quartile(efficiencies) > kLeastEfficiency;
    if (lower_quartile(gains) <= least_gain || !(is_outlined || is_efficient)) continue;
    least_gain = lower_quartile(gains);
    best = shear;
  }
  return best;
}

double least_gain_over_programs(const Criteria& criteria, const Region& region) {
  const bool is_cut = std::ranges::any_of(criteria.used_axes, [&](int axis) {
    const Interval& hull = region.extent().hull[axis];
    return hull.lo <= criteria.ranges[axis].lo || hull.hi >= criteria.ranges[axis].hi;
  });
  if (!is_cut) return kLeastGainOverPrograms;
  double gain = 1;
  for (std::size_t axis = 1; axis < criteria.free_axes.size(); ++axis) gain *= kLeastGainPerSlantedAxis;
  return gain;
}

/// On curved rows shearing only makes cells less linear, so it waits for a solution, and is left to linear programs if
/// no row may be missed. Two parameters need it all the same, for inner cells to fill their solution set.
double least_gain_for(const Criteria& criteria, const Region& region, bool is_outlined) {
  const FeasiblePoint* best = region.feasible.best();
  const bool is_confirmed = best != nullptr && best->proved;
  if (criteria.has_planes() && !criteria.needs_every_row) return kLeastGainWithPlanes;
  if (!is_confirmed && criteria.is_nonlinear()) return kInfinity;
  std::int64_t spare = is_confirmed ? best->merit : 0;
  for (const Criterion& criterion : criteria.all) {
    if (criterion.is_fit) spare += (is_confirmed ? 0 : criterion.size()) - std::int64_t{criterion.quorum};
  }
  const std::size_t size = criteria.free_axes.size();
  if (size > 2 && spare <= kMostSlack)
    return criteria.needs_every_row && criteria.is_nonlinear() ? kInfinity : least_gain_over_programs(criteria, region);
  return size <= kFewParameters || (!is_outlined && criteria.is_nonlinear()) ? kLeastDearGain : kLeastGain;
}

/// Points that are picked by volume miss the thin end of a funnel, such as the short lifetimes of a decay that might
/// also be a line. Cells that are sheared for the wide end would have to be tiny there.
bool suits_each_end(const Matrix& shear, const Frame& frame, const Region& region, InclusionTest& inclusion) {
  std::vector<const FeasiblePoint*> known;
  for (const PointGroup& group : region.feasible.groups) {
    for (const FeasiblePoint& feasible : group.points) known.push_back(&feasible);
  }
  if (known.empty()) return true;
  std::vector<double> gains;
  for (int axis = 0; axis < frame.dimension(); ++axis) {
    const auto [lowest, highest] =
        std::ranges::minmax(known, {}, [&](const FeasiblePoint* feasible) { return feasible->box[axis].mid(); });
    const std::array ends{centre_of(frame.coordinates_of(lowest->box)), centre_of(frame.coordinates_of(highest->box))};
    for (const Information& information : information_at(inclusion, frame, region.extent().coordinates, ends))
      gains.push_back(gain_of(shear, information));
  }
  return std::ranges::min(gains) >= kLeastShareAtEachEnd * std::ranges::max(gains);
}

/// The shear of a better frame for the region, row-major; empty if there is none.
std::vector<double> better_shear(const Paving& paving, const Region& region, InclusionTest& inclusion) {
  const std::vector<int>& axes = paving.criteria.free_axes;
  const Frame& frame = paving.frame_of(region);
  const Box& extent = region.extent().coordinates;
  std::vector<Point> points;
  SplitMix random(region.label());
  for (const Pick& pick :
       pick_cells(paving, region, {region.patches(), region.extent().boundary_volumes}, kLanes, 0.5)) {
    points.push_back(random.point_in(pick.cell));
  }
  if (points.empty()) return {};
  const bool is_outlined = std::ranges::any_of(region.feasible.groups, [&](const PointGroup& group) {
    return std::ranges::all_of(paving.criteria.used_axes, [&](int axis) {
      return half_width(region.extent().hull[axis]) < kOutlined * half_width(group.reach[axis]);
    });
  });
  const std::optional<Matrix> shear = best_shear(information_at(inclusion, frame, extent, points),
                                                 least_gain_for(paving.criteria, region, is_outlined), is_outlined);
  if (!shear || !suits_each_end(*shear, frame, region, inclusion)) return {};

  const int size = frame.dimension();
  std::vector<double> better(size * size);
  for (int column = 0; column < size; ++column) {
    Point direction(size);
    direction[column] = 1;
    const std::size_t position = std::ranges::find(axes, column) - axes.begin();
    for (std::size_t k = position + 1; k < axes.size(); ++k) {
      direction[axes[k]] = (*shear)(k, position) * scale_of(extent[axes[k]]) / scale_of(extent[column]);
    }
    direction = frame.parameters_of(direction);
    for (int row = 0; row < size; ++row) better[row * size + column] = direction[row];
  }
  return better;
}

}  // namespace

void precondition_where_useful(Paving& paving, const Policy& policy, Workers& workers) {
  const Criteria& criteria = paving.criteria;
  if (policy.is_paved() || policy.is_thin() || criteria.free_axes.size() < 2) return;
  std::vector<const Region*> candidates;
  std::vector<std::uint32_t> labels;
  for (const Region& region : paving.regions()) {
    const bool is_in_work = !region.is_settled && !region.is_minor && region.paved_to.empty();
    if (candidates.size() < kMostRegionsPreconditioned && is_in_work &&
        paving.subpaving_of(region).generation < kMostGenerations &&
        least_gain_for(criteria, region, true) < kInfinity) {
      candidates.push_back(&region);
      labels.push_back(region.label());
    }
  }
  std::vector<std::vector<double>> shears(candidates.size());
  workers.for_each(candidates.size(), [&](std::size_t k, InclusionTest& inclusion) {
    shears[k] = better_shear(paving, *candidates[k], inclusion);
  });
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    // An earlier one may have taken it in.
    const bool is_left = std::ranges::count(paving.regions(), labels[k], &Region::label) > 0;
    if (is_left && !shears[k].empty()) paving.precondition(*candidates[k], std::move(shears[k]), workers);
  }
}

}  // namespace hullfit
