#include "runtime/search/cover/formula_bounds.h"

#include <queue>

#include "runtime/interval/affine.h"
#include "runtime/search/cover/outline.h"
#include "runtime/search/cutting/cut_choice.h"

namespace hullfit {
namespace {

/// Each limit is tightened to this share of the width, or for this much work.
constexpr double kTolerance = 0.005;
constexpr double kMostCost = 3e7;
/// Of interpreting one operation in affine arithmetic.
constexpr std::uint64_t kCostPerStep = 150;

/// A formula in affine arithmetic on one cell at a time.
class Formula {
 public:
  Formula(const Graph& graph, NodeId root, std::span<const Interval> constants, std::span<const Interval> variables)
      : graph_(graph),
        order_(graph.reachable(root)),
        constants_(constants),
        variables_(variables),
        values_(order_.size()) {}

  std::size_t size() const { return order_.size(); }

  /// The cells must be linearised.
  const AffineOf<double>& on(const Cells& cells, int lane) {
    for (std::size_t step = 0; step < order_.size(); ++step) {
      const Node& node = graph_[order_[step]];
      operands_.clear();
      for (const NodeId operand : node.arguments()) {
        operands_.push_back(values_[std::ranges::lower_bound(order_, operand) - order_.begin()]);
      }
      values_[step] =
          is_leaf(node.op) ? leaf(order_[step], cells, lane) : linearise<double>(node.op, node.index, operands_);
    }
    return values_.back();
  }

 private:
  AffineOf<double> leaf(NodeId id, const Cells& cells, int lane) const {
    const Node& node = graph_[id];
    if (node.op == Op::Number) return affine::from_range(enclosure(graph_.literal(id).value));
    if (node.op != Op::Parameter)
      return affine::from_range(enclosure((node.op == Op::Constant ? constants_ : variables_)[node.index]));
    const Lanes* fields = cells.form(node.index);
    AffineOf<double> form{enclosure(cells.range(lane, node.index)), fields[kFormCentre][lane], fields[kFormError][lane],
                          fields[kFormRadius][lane]};
    for (int axis = 0; axis <= node.index; ++axis) form.slopes.push_back(fields[kFormSlopes + axis][lane]);
    return form;
  }

  const Graph& graph_;
  std::vector<NodeId> order_;
  std::span<const Interval> constants_;
  std::span<const Interval> variables_;
  std::vector<AffineOf<double>> values_;
  std::vector<AffineOf<double>> operands_;
};

class BoundSearch {
 public:
  BoundSearch(const Paving& paving, const Region& region, const Outline& outline, Formula& formula)
      : paving_(paving),
        region_(region),
        outline_(outline),
        frame_(paving.frame_of(region)),
        formula_(formula),
        inclusion_(paving.criteria),
        one_cell_(frame_.dimension()) {}

  FormulaBounds run(double effort) {
    Interval attained = Interval::nothing();
    for (const PointGroup& group : region_.feasible.groups) {
      for (const FeasiblePoint& feasible : group.points) attained = hull(attained, value_at(feasible));
    }
    const Interval limits{-maximise(-1, attained, effort), maximise(1, attained, effort)};
    return {limits, intersect(reached_, limits)};
  }

 private:
  /// Empty unless the formula is proved to be defined there.
  Interval value_at(const FeasiblePoint& feasible) {
    one_cell_.split({}, feasible.box, {});
    one_cell_.place_unsheared();
    one_cell_.linearise();
    const Enclosure value = formula_.on(one_cell_, 0).range;
    if (value.partial) return Interval::nothing();
    if (feasible.proved && bounds(value).is_finite()) reached_ = hull(reached_, Interval::point(bounds(value).mid()));
    return bounds(value);
  }

  /// A cost's cells are never inner, so solutions have to be looked for: on the way from the best point to this one.
  void look_towards(const Point& likely) {
    const FeasiblePoint* best = region_.feasible.best();
    if (best == nullptr) return;
    std::vector<Point> points;
    for (const double share : {1.0, 0.999, 0.996, 0.99, 0.97, 0.92, 0.8, 0.6}) {
      Point& point = points.emplace_back(centre_of(best->box));
      for (const int axis : paving_.criteria.free_axes) point[axis] += share * (likely[axis] - point[axis]);
    }
    inclusion_.test_points(points, paving_.level());
    if (inclusion_.inner() == 0) return;
    const FeasiblePoint solution = inclusion_.feasible_point(std::countr_zero(inclusion_.inner()));
    const Interval value = paving_.owns(region_, solution.box) ? value_at(solution) : Interval::nothing();
    attained_ = hull(attained_, sign_ > 0 ? value : -value);
  }

  /// An upper bound on `sign` times the formula; minus infinity if it is nowhere defined.
  double maximise(double sign, Interval attained, double effort) {
    sign_ = sign;
    attained_ = sign > 0 ? attained : -attained;
    queue_ = {};
    inclusion_.tester.work = {};
    open_entry(outline_.top());
    while (!queue_.empty() && static_cast<double>(inclusion_.tester.work.cost) < effort * kMostCost) {
      const double gap = queue_.top().bound - attained_.hi;
      if (!attained_.is_empty() && gap <= kTolerance * attained_.width()) break;
      if (!queue_.top().cell.empty() && queue_.top().cuts.count == 0) break;
      const Candidate top = queue_.top();
      queue_.pop();
      top.cell.empty() ? open_entry(top.entry) : split_cell(top);
    }
    return queue_.empty() ? -kInfinity : queue_.top().bound;
  }

  /// An entry of the outline, or a cell of the paving or a part of one.
  struct Candidate {
    double bound;
    Outline::Entry entry;
    Box cell;
    Cuts cuts;
    std::uint32_t node = 0;
    OpenRows rows;  // if empty, the node's serve

    bool operator<(const Candidate& other) const { return bound < other.bound; }
  };

  const AffineOf<double>& value_on(int lane) {
    inclusion_.tester.work.cost += kCostPerStep * formula_.size();
    return formula_.on(inclusion_.cells, lane);
  }

  void consider(const AffineOf<double>& value, Candidate candidate, bool is_inner) {
    if (value.range.empty || candidate.bound == -kInfinity) return;
    const Interval range = sign_ > 0 ? bounds(value.range) : -bounds(value.range);
    candidate.bound = std::min(candidate.bound, range.hi);
    if (is_inner && !value.range.partial && value.error < kLargest) {
      attained_ =
          hull(attained_, Interval::point(std::max(range.lo, sign_ * value.centre + value.radius - value.error)));
    }
    if (!candidate.cell.empty()) candidate.cuts = cuts_for(candidate.cell, value);
    queue_.push(std::move(candidate));
  }

  Cuts cuts_for(BoxView cell, const AffineOf<double>& value) const {
    Scores scores{};
    double longest = 1e-300;
    const auto length = [&](int axis) {
      return half_width(cell[axis]) / half_width(region_.extent().coordinates[axis]);
    };
    for (const int axis : paving_.criteria.free_axes) longest = std::max(longest, length(axis));
    for (const int axis : paving_.criteria.free_axes) {
      const bool has_slope = static_cast<std::size_t>(axis) < value.slopes.size() && value.error < kLargest;
      const double steepness = has_slope ? std::abs(value.slopes[axis]) / (value.radius + value.error) : 0;
      if (!is_atomic(cell[axis])) scores[axis] = steepness + length(axis) / longest;
    }
    return best_cuts(scores, paving_.criteria.free_axes, 3);
  }

  void open_entry(const Outline::Entry& entry) {
    const LaneMask lanes = outline_.load(paving_, region_, entry, inclusion_.cells);
    inclusion_.cells.linearise();
    for (const int lane : lanes_in(lanes)) {
      if (entry.level > 0) {
        consider(value_on(lane), {kInfinity, entry.child(lane)}, false);
      } else {
        const std::uint32_t node = region_.patches()[entry.index].node;
        consider(value_on(lane), {.bound = kInfinity, .cell = inclusion_.cells.box(lane), .node = node},
                 has(paving_.tree()[node].inner, lane));
      }
    }
  }

  /// Solutions often fill a thin slice of a cell, along which the formula hardly changes.
  double bound_by_strips(int lane, const AffineOf<double>& form) {
    if (!(form.error < kLargest && std::isfinite(form.centre))) return kInfinity;
    const double linear_part = inclusion_.maximise(lane, affine::scaled(form.slopes, sign_));
    return std::isinf(linear_part) ? linear_part : sum_up(sum_up(sign_ * form.centre + linear_part) + form.error);
  }

  void split_cell(const Candidate& whole) {
    const Criteria& criteria = paving_.criteria;
    const bool is_linear = frame_.dimension() > 1 || !criteria.is_single_use || criteria.minimises_cost();
    inclusion_.cells.split(frame_, whole.cell, whole.cuts);
    inclusion_.test(whole.cuts.lanes() & inclusion_.cells.place(frame_),
                    whole.rows.empty() ? paving_.tree().rows(whole.node) : whole.rows,
                    is_linear ? KernelKind::Linear : KernelKind::Natural, paving_.level());
    inclusion_.cells.linearise();
    inclusion_.relax();
    double highest = attained_.hi;
    Point likely;
    for (const int lane : lanes_in(inclusion_.alive())) {
      const bool is_inner = has(inclusion_.inner(), lane);
      const AffineOf<double>& value = value_on(lane);
      Candidate part{.bound = whole.bound, .cell = inclusion_.cells.box(lane), .node = whole.node};
      if (is_linear && !is_inner) part.bound = std::min(part.bound, bound_by_strips(lane, value));
      inclusion_.bequeath(lane, part.rows);
      if (criteria.minimises_cost() && part.bound > highest) {
        highest = part.bound;
        likely.clear();
        for (int axis = 0; axis < criteria.dimension(); ++axis) likely.push_back(inclusion_.likely(lane, axis));
      }
      consider(value, std::move(part), is_inner);
    }
    if (!likely.empty()) look_towards(likely);
  }

  const Paving& paving_;
  const Region& region_;
  const Outline& outline_;
  const Frame& frame_;
  Formula& formula_;
  InclusionTest inclusion_;
  Cells one_cell_;
  double sign_ = 1;
  Interval attained_;
  Interval reached_ = Interval::nothing();
  std::priority_queue<Candidate> queue_;
};

}  // namespace

FormulaBounds enclose_over(const Solution& solution, std::size_t cluster, const Graph& graph, NodeId formula,
                           std::span<const Interval> variables, double effort) {
  const Paving& paving = *solution.paving->paving;
  Formula evaluator(graph, formula, paving.criteria.constants, variables);
  return BoundSearch(paving, paving.region(cluster), solution.paving->outlines[cluster], evaluator).run(effort);
}

}  // namespace hullfit
