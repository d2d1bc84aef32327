#include "runtime/search/summary/cost_summary.h"

#include "runtime/search/local/cost_descent.h"

namespace hullfit {
namespace {

/// The best point has been descended to before, so few steps are left.
constexpr int kPolishingSteps = 30;
/// A column that is within this share of its length of the others' span is taken to lie in it.
constexpr double kDependent = 1e-12;
/// The Hessian comes from gradients this share of a standard error apart.
constexpr double kHessianStep = 1e-4;

/// The model on the free parameters alone, with its equalities as very steep rows.
Quadratic on_free_axes(const CostModel& model, const std::vector<int>& axes) {
  constexpr double kEqualityStiffness = 1e7;
  Quadratic quadratic(static_cast<int>(axes.size()));
  Point row(axes.size());
  for (int index = 0; index < model.quadratic.size(); ++index) {
    for (std::size_t k = 0; k < axes.size(); ++k) row[k] = model.quadratic.factor(index, axes[k]);
    quadratic.add_row(row);
  }
  for (const CostModel::Constraint& constraint : model.constraints) {
    double steepest = 0;
    for (const int axis : axes) {
      const double norm = model.quadratic.column_norm(axis);
      if (norm > 0) steepest = std::max(steepest, std::abs(constraint.gradient[axis]) / norm);
    }
    if (!constraint.is_equality || steepest == 0) continue;
    for (std::size_t k = 0; k < axes.size(); ++k)
      row[k] = constraint.gradient[axes[k]] * (kEqualityStiffness / steepest);
    quadratic.add_row(row);
  }
  return quadratic;
}

/// Solves the first `size` rows of `factor * x = column` in place.
void substitute_back(const Matrix& factor, std::size_t size, Point& column) {
  for (std::size_t row = size; row-- > 0;) {
    for (std::size_t k = row + 1; k < size; ++k) column[row] -= factor(row, k) * column[k];
    column[row] /= factor(row, row);
  }
}

/// Takes out of `axes` those whose columns depend on earlier ones, and returns all that take part in such a dependence.
std::vector<std::size_t> drop_redundant(const CostModel& model, std::vector<int>& axes) {
  constexpr double kTakesPart = 1e-6;
  std::vector<std::size_t> redundant;
  for (std::size_t k = 0; k < axes.size();) {
    const Quadratic quadratic = on_free_axes(model, axes);
    const auto norm = [&](std::size_t index) { return model.quadratic.column_norm(axes[index]); };
    while (k < axes.size() && std::abs(quadratic.factor(k, k)) > kDependent * norm(k)) ++k;
    if (k == axes.size()) break;
    Point shares(k);
    for (std::size_t row = 0; row < k; ++row) shares[row] = quadratic.factor(row, k);
    substitute_back(quadratic.factor, k, shares);
    for (std::size_t row = 0; row < k; ++row) {
      if (std::abs(shares[row]) * norm(row) > kTakesPart * norm(k)) redundant.push_back(axes[row]);
    }
    redundant.push_back(axes[k]);
    axes.erase(axes.begin() + static_cast<std::ptrdiff_t>(k));
  }
  std::ranges::sort(redundant);
  redundant.erase(std::unique(redundant.begin(), redundant.end()), redundant.end());
  return redundant;
}

/// Half the Hessian in the coordinates whose axes are the columns of `spread`, where it is near the identity. A side
/// on which the cost is undefined is left out.
Matrix half_hessian(InclusionTest& inclusion, const CostModel& best, const std::vector<int>& axes,
                    const Matrix& spread) {
  std::vector<CostModel> sides(2 * axes.size(), {.point = best.point});
  std::vector<CostModel*> pointers;
  for (std::size_t index = 0; index < sides.size(); ++index) {
    for (std::size_t k = 0; k < axes.size(); ++k)
      sides[index].point[axes[k]] += (index % 2 == 0 ? kHessianStep : -kHessianStep) * spread(k, index / 2);
    pointers.push_back(&sides[index]);
  }
  CostModeller modeller(inclusion);
  for (std::size_t first = 0; first < sides.size(); first += kLanes)
    modeller.find_cost(std::span(pointers).subspan(first, std::min<std::size_t>(kLanes, sides.size() - first)));
  Matrix changes(axes.size(), axes.size());
  for (std::size_t column = 0; column < axes.size(); ++column) {
    const CostModel& ahead = sides[2 * column].is_usable() ? sides[2 * column] : best;
    const CostModel& behind = sides[2 * column + 1].is_usable() ? sides[2 * column + 1] : best;
    const double length = kHessianStep * (&ahead == &best || &behind == &best ? 1 : 2);
    for (std::size_t k = 0; k < axes.size(); ++k)
      changes(k, column) = (ahead.quadratic.gradient[axes[k]] - behind.quadratic.gradient[axes[k]]) / length;
  }
  return transposed(spread) * changes;
}

/// An S with S S' the covariance of these parameters; nothing if the cost does not curve upwards.
std::optional<Matrix> spread_of(InclusionTest& inclusion, const CostModel& best, const std::vector<int>& axes,
                                double scale) {
  const Matrix factor = on_free_axes(best, axes).factor;
  Matrix spread(axes.size(), axes.size());
  for (std::size_t column = 0; column < axes.size(); ++column) {
    Point unit(axes.size());
    unit[column] = scale;
    substitute_back(factor, column + 1, unit);
    for (std::size_t row = 0; row <= column; ++row) spread(row, column) = unit[row];
  }
  if (inclusion.criteria.is_least_squares || axes.empty()) return spread;
  // The equalities keep the curvature that they have in the factor, and only the cost's own is replaced.
  Matrix own(best.quadratic.size(), axes.size());
  for (std::size_t row = 0; row < own.rows; ++row) {
    for (std::size_t k = 0; k < axes.size(); ++k) own(row, k) = best.quadratic.factor(row, axes[k]);
  }
  const Matrix modelled = transposed(own * spread) * (own * spread);
  const Matrix measured = half_hessian(inclusion, best, axes, spread);
  Matrix hessian(axes.size(), axes.size());
  for (std::size_t row = 0; row < axes.size(); ++row) {
    for (std::size_t column = 0; column < axes.size(); ++column)
      hessian(row, column) =
          (row == column ? 1 : 0) - modelled(row, column) + 0.5 * (measured(row, column) + measured(column, row));
  }
  const std::optional<Matrix> correction = inverse_factor(hessian);
  return correction ? std::optional(spread * *correction) : std::nullopt;
}

void set_errors(InclusionTest& inclusion, const CostModel& best, double scale, Cluster& cluster) {
  std::vector<int> axes = inclusion.criteria.free_axes;
  cluster.redundant = drop_redundant(best, axes);
  const std::optional<Matrix> spread = spread_of(inclusion, best, axes, scale);
  if (!spread) return;
  const Matrix covariance = *spread * transposed(*spread);
  const auto sd_of = [&](std::size_t k) {
    return std::ranges::count(cluster.redundant, axes[k]) > 0 ? kUndefined : std::sqrt(covariance(k, k));
  };
  for (std::size_t k = 0; k < axes.size(); ++k) {
    cluster.parameters[axes[k]].moments.sd = sd_of(k);
    for (std::size_t other = 0; other < axes.size(); ++other)
      cluster.correlation[axes[k]][axes[other]] = std::clamp(covariance(k, other) / sd_of(k) / sd_of(other), -1.0, 1.0);
  }
}

double residual_of(const TermValues& values, std::size_t row, double scale) {
  if (values.at(row, kValueFlag)[0] >= double{kEmpty}) return kUndefined;
  const double value = Interval{values.at(row, kValueLo)[0], values.at(row, kValueHi)[0]}.mid();
  if (values.loss != Loss::Deviance) return values.loss == Loss::Square ? value / scale : value;
  TermValues one = values;
  one.fields = &values.at(row, 0);
  one.size = 1;
  Lanes deviance{};
  add_least_cost(one, deviance);
  return std::copysign(std::sqrt(std::max(deviance[0], 0.0)), values.at(row, kCountHi)[0] - value);
}

void set_rows(InclusionTest& inclusion, BoxView point, double scale, Cluster& cluster) {
  const Criteria& criteria = inclusion.criteria;
  inclusion.cells.split({}, point, {});
  inclusion.cells.place_unsheared();
  TermEvaluator(criteria, inclusion.tester)
      .evaluate(inclusion.cells, KernelKind::Natural, 0, SIZE_MAX, [&](const TermEvaluator::Run& run) {
        const Criterion& fit = run.fit.rows;
        const bool is_first = &run.term == fit.plan.terms_of(KernelKind::Natural).data();
        for (std::size_t row = 0; row < run.values.size; ++row) {
          const std::size_t position = fit.table_rows[run.first_row + row];
          const double residual = residual_of(run.values, row, scale);
          double& total = cluster.residuals[fit.test][position];
          total = is_first ? residual : std::sqrt(total * total + residual * residual);
          if (run.values.is_clipped() && !(residual * scale * residual * scale <= run.values.cap.lo))
            cluster.rows[fit.test][position] = RowState::Never;
        }
        return true;
      });
}

/// The region's best point, after the last steps that rounding hides from the comparison of costs.
std::optional<CostModel> polished(const Paving& paving, const Region& region, InclusionTest& inclusion) {
  if (region.feasible.groups.empty()) return std::nullopt;
  const auto merit_of = [](const PointGroup& group) { return group.best().merit; };
  const FeasiblePoint& best = std::ranges::max_element(region.feasible.groups, {}, merit_of)->best();
  const CostDescent::Start start{centre_of(best.box)};
  for (const int steps : {kPolishingSteps, 0}) {
    CostModel model = std::move(CostDescent(inclusion).minimise({&start, 1}, kFullAccuracy, steps).front());
    const bool is_same = model.cost.lo + model.cost.width() > -best.merit - 1e-4 * paving.level().delta;
    if (model.is_usable() && (is_same || steps == 0)) return model;
  }
  return std::nullopt;
}

}  // namespace

void summarise_cost(const Paving& paving, const Region& region, InclusionTest& inclusion, Cluster& cluster) {
  const Criteria& criteria = paving.criteria;
  const double scale = criteria.scale_at(paving.level());
  cluster.cost = {kInfinity, region.is_confirmed() ? -region.feasible.best()->merit : kInfinity};
  cluster.cost.hi = std::max(cluster.cost.hi, paving.level().best);  // against which the solutions were proved
  for (const Patch& patch : region.patches())
    cluster.cost.lo = std::min(cluster.cost.lo, inherited_bound(paving.tree().rows(patch.node)));
  cluster.cost.lo = std::max(cluster.cost.lo, criteria.has_no_negative_cost ? 0 : -kInfinity);
  cluster.cost = cluster.cost / Interval::point(scale) / Interval::point(scale);

  const std::optional<CostModel> best = polished(paving, region, inclusion);
  Box point;
  for (int axis = 0; axis < criteria.dimension(); ++axis) {
    ParameterSummary& parameter = cluster.parameters[axis];
    parameter.best = best ? std::clamp(best->point[axis], parameter.hull.lo, parameter.hull.hi) : parameter.hull.mid();
    parameter.moments = parameter.by_hits = {parameter.best, parameter.is_fixed ? 0 : kUndefined};
    point.push_back(parameter.is_fixed ? criteria.ranges[axis] : Interval::point(parameter.best));
  }
  cluster.correlation.assign(criteria.dimension(), std::vector<double>(criteria.dimension(), kUndefined));
  if (best) set_errors(inclusion, *best, scale, cluster);
  for (const CostFit& fit : criteria.costs) {
    cluster.rows.emplace_back(fit.rows.size(), RowState::Always);
    cluster.residuals.emplace_back(fit.rows.size(), kUndefined);
  }
  if (best) set_rows(inclusion, point, scale, cluster);
  for (const PointGroup& group : region.feasible.groups) {
    for (const FeasiblePoint& feasible : group.points) {
      if (feasible.proved) cluster.samples.push_back({centre_of(feasible.box)});
    }
  }
  for (Sample& sample : cluster.samples) sample.weight = 1 / static_cast<double>(cluster.samples.size());
}

}  // namespace hullfit
