#include "runtime/search/local/cost_model.h"

namespace hullfit {
namespace {

/// The slopes of a requirement are those of its strip on a box this much smaller than the point.
constexpr double kStripReach = 1e-7;
/// Steps aim this share of that strip's spread inside it, so that rounding leaves them there.
constexpr double kInside = 1e-5;
/// A constraint is a row this many times as steep as the cost.
constexpr double kConstraintStiffness = 1e5;
/// Its square does not overflow.
constexpr double kSteepestSlope = 1e140;

}  // namespace

CostModeller::CostModeller(InclusionTest& inclusion, Simplification simplification)
    : inclusion_(inclusion),
      criteria_(inclusion.criteria),
      simplification_(simplification),
      evaluator_(criteria_, inclusion.tester) {}

void CostModeller::place(std::span<CostModel* const> models, double reach) {
  for (int lane = 0; lane < kLanes; ++lane) {
    const Point& point = models[std::min<std::size_t>(lane, models.size() - 1)]->point;
    for (int axis = 0; axis < criteria_.dimension(); ++axis) {
      const double half =
          reach * std::max(std::abs(point[axis]), std::min(kStripReach * half_width(criteria_.ranges[axis]), 1.0));
      inclusion_.cells.set(
          lane, axis,
          criteria_.is_fixed(axis) ? criteria_.ranges[axis] : Interval{point[axis] - half, point[axis] + half});
    }
  }
  inclusion_.cells.place_unsheared();
}

// Gauss-Newton for squares, Fisher's scoring for counts, and for a likelihood the outer products of the rows' scores.
HULLFIT_VECTORISED double CostModeller::add_rows(const TermEvaluator::Run& run, int lane, Quadratic& quadratic) {
  const std::size_t packs = packs_for(run.values.size);
  grow(fields_, packs * run.term.size);
  gather_lane(run.values, lane, run.term.size, fields_.data());
  columns_.assign(packs * quadratic.size(), {});
  std::array<Lanes, TermEvaluator::kMostRows / kLanes> multipliers;
  std::array<Lanes, TermEvaluator::kMostRows / kLanes> roots;
  const Loss loss = run.term.loss;
  double squares = 0;
  for (std::size_t pack = 0; pack < packs; ++pack) {
    const Lanes lo = fields_[kValueLo * packs + pack];
    const Lanes hi = fields_[kValueHi * packs + pack];
    const Lanes flag = fields_[kValueFlag * packs + pack];
    for (int row = 0; row < kLanes; ++row) {
      const double value = 0.5 * lo[row] + 0.5 * hi[row];
      double& multiplier = multipliers[pack][row];
      double& root = roots[pack][row];
      if (loss == Loss::Square) {
        const bool counts = flag[row] < double{kEmpty} && value * value < run.values.cap.lo;
        multiplier = counts ? value : 0;
        root = counts ? 1 : 0;
      } else if (loss == Loss::Deviance && simplification_.squares_counts) {
        // Half a count more keeps the mean positive over empty bins.
        const double count = pack * kLanes + row < run.values.size ? fields_[kCountHi * packs + pack][row] + 0.5 : 0;
        root = count > 0 ? 1 / std::sqrt(count) : 0;
        multiplier = (value - count) * root * root;
        squares += flag[row] < double{kEmpty} ? (value - count) * multiplier : kInfinity;
      } else if (loss == Loss::Deviance) {
        const double count = fields_[kCountHi * packs + pack][row];
        const double mean = std::max(value, count > 0 ? 1 / kSteepestSlope : 1e-9);
        multiplier = 1 - count / mean;
        root = 1 / std::sqrt(mean);
      } else {
        multiplier = root = 0.5;
      }
    }
  }
  for (const Term::Column& column : run.term.columns) {
    const Lanes* slopes = &fields_[column.field * packs];
    quadratic.gradient[column.parameter] += dot(slopes, multipliers.data(), packs);
    for (std::size_t pack = 0; pack < packs; ++pack) {
      Lanes entry = slopes[pack];
      for (int row = 0; row < kLanes; ++row) entry[row] *= roots[pack][row];
      columns_[column.parameter * packs + pack] = entry;
    }
  }
  quadratic.add_rows(columns_.data(), packs);
  inclusion_.tester.work.cost +=
      100 + run.values.size * run.term.size + (packs + 10) * quadratic.size() * quadratic.size() / 2;
  return squares;
}

void CostModeller::find_cost(std::span<CostModel* const> models) {
  place(models, 0);
  CostBounds bounds(criteria_, inclusion_.cells);
  for (CostModel* model : models) {
    model->quadratic.reset(criteria_.dimension());
    for (const Prior& prior : criteria_.priors) {
      const double weight = prior.weight.mid();
      model->quadratic.factor(prior.axis, prior.axis) = weight;
      model->quadratic.gradient[prior.axis] = weight * (weight * (model->point[prior.axis] - prior.measured.mid()));
    }
  }
  const LaneMask lanes = first_lanes(models.size());
  evaluator_.evaluate(inclusion_.cells, KernelKind::Natural, 0, simplification_.rows,
                      [&](const TermEvaluator::Run& run) {
                        if (run.term.loss != Loss::Deviance || !simplification_.squares_counts)
                          bounds.add(run, KernelKind::Natural);
                        for (const int lane : lanes_in(lanes & ~bounds.undefined)) {
                          const double squares = add_rows(run, lane, models[lane]->quadratic);
                          bounds.lo[lane] += squares;
                          bounds.hi[lane] += squares;
                        }
                        return (lanes & ~bounds.undefined) != 0;
                      });
  for (const int lane : lanes_in(lanes))
    models[lane]->cost = has(bounds.undefined, lane) ? Interval::nothing() : Interval{bounds.lo[lane], bounds.hi[lane]};
}

void CostModeller::find_constraints(std::span<CostModel* const> models) {
  for (CostModel* model : models) {
    model->constraints.clear();
    model->violation = 0;
  }
  if (criteria_.all.empty()) return;
  place(models, kStripReach);
  for (std::size_t index = 0; index < criteria_.all.size(); ++index) {
    const Criterion& criterion = criteria_.all[index];
    const Lanes* strip =
        inclusion_.tester.strips_of(index, inclusion_.cells, std::span(criteria_.row_numbers).first(1)).data();
    for (int k = 0; k < criterion.plan.strip_count; ++k, strip += criterion.strip_size()) {
      const Lanes spreads = radius_of(strip, criteria_.dimension());
      for (const int lane : lanes_in(first_lanes(models.size()))) {
        const Interval outer{strip[kStripLo][lane], strip[kStripHi][lane]};
        const double error = strip[kStripError][lane];
        if (!(error < kInfinity)) continue;
        const double margin = spreads[lane] > 0 ? 4 * error + kInside * spreads[lane] : 0;
        CostModel::Constraint constraint{Point(criteria_.dimension()), {outer.lo + 2 * margin, outer.hi - 2 * margin}};
        constraint.is_equality = constraint.limits.is_empty();
        if (constraint.is_equality) constraint.limits = Interval::point(outer.mid());
        const double play = constraint.is_equality ? margin : -margin;
        models[lane]->violation += std::max({outer.lo - play, -outer.hi - play, 0.0});
        if (!(spreads[lane] > 0)) continue;
        for (const int axis : criteria_.free_axes)
          constraint.gradient[axis] =
              strip[kStripSlopes + axis][lane] / std::max(inclusion_.cells.radius(lane, axis), kShortestEdge);
        models[lane]->constraints.push_back(std::move(constraint));
      }
    }
  }
}

// Each constraint gets a variable within its limits, and a steep row that ties the two together.
ConstrainedStep::ConstrainedStep(const CostModel& model, BoxView bounds, const Point& damping, double pull)
    : size_(model.quadratic.size()) {
  const int size = size_ + static_cast<int>(model.constraints.size());
  Quadratic whole(size);
  for (int row = 0; row < size_; ++row) {
    for (int column = row; column < size_; ++column) whole.factor(row, column) = model.quadratic.factor(row, column);
    whole.gradient[row] = pull * model.quadratic.gradient[row];
  }
  Point row(size);
  for (int variable = 0; variable < size_; ++variable) {
    row[variable] = damping[variable];
    whole.add_row(row);
  }
  Point norms;
  for (int variable = 0; variable < size_ && size > size_; ++variable) norms.push_back(whole.column_norm(variable));
  Box box(bounds.begin(), bounds.end());
  for (const auto& [gradient, limits, is_equality] : model.constraints) {
    double steepest = 1 / kSteepestSlope;
    for (int variable = 0; variable < size_; ++variable) {
      if (!bounds[variable].is_point()) steepest = std::max(steepest, std::abs(gradient[variable]) / norms[variable]);
    }
    const double stiffness = steepest > 1 / kSteepestSlope ? kConstraintStiffness / steepest : 0;
    const double start = std::clamp(0.0, limits.lo, limits.hi);
    for (int variable = 0; variable < size_; ++variable) row[variable] = stiffness * gradient[variable];
    row[box.size()] = -1;
    for (int variable = 0; variable < size; ++variable) whole.gradient[variable] -= row[variable] * (stiffness * start);
    offset_ += (stiffness * start) * (stiffness * start);
    whole.add_row(row);
    row[box.size()] = 1e-12;
    whole.add_row(row);
    box.push_back(stiffness > 0 ? Interval{stiffness * (limits.lo - start), stiffness * (limits.hi - start)}
                                : Interval{});
  }
  path_.minimise(whole, box);
}

void ConstrainedStep::tilt(Point direction, double rise) {
  direction.resize(path_.step().size());
  path_.tilt(direction, rise - offset_);
}

}  // namespace hullfit
