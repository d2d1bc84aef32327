#include "tests/planted/oracle.h"

#include <utility>

#include "runtime/model/derivative.h"
#include "runtime/model/equation_shape.h"
#include "runtime/reference/box_value.h"
#include "runtime/reference/point_value.h"

namespace hullfit {
namespace {

constexpr Interval kNoCost = Interval::point(kInfinity);
constexpr Interval kAnySquare{0, kInfinity};
/// Larger tables get Boost.Interval's few wrong digits in place of MPFR's slow ones.
constexpr std::size_t kMostExactRows = 12;

Proof meets_requirements(const Description& model, const Point& point) {
  Proof all = Proof::Yes;
  for (const Requirement& requirement : model.requirements) {
    const auto truth =
        reference::point_value(model.graph, requirement.written, [&](const Node& leaf) { return point[leaf.index]; });
    if (truth.is_undefined() || (truth.is_defined() && truth.outer.hi < 1)) return Proof::No;
    if (!truth.is_defined()) all = Proof::Undecided;
  }
  return all;
}

Interval limits_of(const PlantedModel& model, std::size_t fit, int variable, std::size_t row) {
  const Measurements& column = model.data[fit].variables[variable];
  const Variable::Kind kind = model.description.variables[variable].kind;
  if (kind == Variable::Kind::Exact) return column.value[row];
  if (kind == Variable::Kind::Limits) return {column.below[row].lo, column.above[row].hi};
  const double extension = kind == Variable::Kind::Deviation ? model.rules[fit].extension.lo : 1;
  return {column.value[row].lo - extension * column.below[row].lo,
          column.value[row].hi + extension * column.above[row].hi};
}

/// A gap that is continuous on a box, and has both signs at its corners, is zero somewhere in it.
Proof has_zero(const std::function<Interval(const Box&, bool&)>& gap_on, Box box) {
  bool is_continuous = false;
  if (!gap_on(box, is_continuous).contains(0)) return Proof::No;
  const Interval x = box.front();
  const auto y = std::ranges::find_if_not(box.begin() + 1, box.end(), &Interval::is_point);
  Interval signs = Interval::nothing();
  for (const double at_x : {x.mid(), x.lo, x.hi}) {
    box.front() = Interval::point(at_x);
    if (!is_continuous) signs = Interval::nothing();
    bool is_defined = is_continuous;
    if (!is_defined) gap_on(box, is_defined);
    for (const double at_y : {y->lo, y->hi}) {
      Box corner = box;
      corner[y - box.begin()] = Interval::point(at_y);
      const Interval gap = is_defined ? gap_on(corner, is_defined) : Interval::entire();
      signs = {std::min(signs.lo, gap.hi), std::max(signs.hi, gap.lo)};
    }
    if (signs.contains(0)) return Proof::Yes;
    if (x.is_point()) break;
  }
  return Proof::Undecided;
}

Interval squared(const Interval& x) {
  const Interval size{x.contains(0) ? 0 : std::min(std::abs(x.lo), std::abs(x.hi)), x.magnitude()};
  return size * size;
}

}  // namespace

std::vector<Proof> row_hits(const PlantedModel& model, std::size_t fit, const Point& point) {
  Graph graph = model.description.graph;
  const std::vector<Variable>& variables = model.description.variables;
  const int x =
      static_cast<int>(std::ranges::find(variables, static_cast<int>(fit), &Variable::data) - variables.begin());
  std::vector<Proof> hits(model.data[fit].size(), Proof::Yes);
  // The equations of one fit share no uncertain variable.
  for (const Equation& equation : model.description.fits[fit].written) {
    const NodeId gap = graph.make(Op::Sub, equation.left, equation.right);
    std::vector<int> used = variables_in(graph, std::span(&gap, 1));
    if (used.front() != x) used.insert(used.begin(), x);
    const auto gap_on = [&](const Box& box, bool& is_continuous) {
      const Enclosure value = reference::box_value(graph, gap, [&](const Node& leaf) {
        return leaf.op == Op::Parameter ? Interval::point(point[leaf.index])
                                        : box[std::ranges::find(used, leaf.index) - used.begin()];
      });
      is_continuous = !value.partial;
      return value.empty ? Interval::nothing() : bounds(value);
    };
    for (std::size_t row = 0; row < hits.size(); ++row) {
      Box box;
      box.reserve(used.size());
      for (const int variable : used) box.push_back(limits_of(model, fit, variable, row));
      hits[row] = std::min(hits[row], has_zero(gap_on, box));
    }
  }
  return hits;
}

Proof is_solution(const PlantedModel& model, const Point& point) {
  Proof all = meets_requirements(model.description, point);
  for (std::size_t fit = 0; fit < model.rules.size() && all != Proof::No; ++fit) {
    const std::vector<Proof> hits = row_hits(model, fit, point);
    if (std::ssize(hits) - std::ranges::count(hits, Proof::No) < model.rules[fit].quorum) return Proof::No;
    if (std::ranges::count(hits, Proof::Yes) < model.rules[fit].quorum) all = Proof::Undecided;
  }
  return all;
}

/// One row at one point. Its values are `kNoCost` where they are undefined, and unbounded where that is not known.
class CostOracle::Row {
 public:
  Row(const Graph& graph, const DataSet& data, std::size_t row, const Point& point)
      : graph_(graph), data_(data), row_(row), point_(point) {}

  Interval value_of(NodeId formula) const {
    const auto leaf_value = [&](const Node& leaf) {
      return leaf.op == Op::Parameter ? point_[leaf.index] : data_.variables[leaf.index].value[row_].lo;
    };
    if (data_.size() <= kMostExactRows) {
      const reference::PointValue value = reference::point_value(graph_, formula, leaf_value);
      return value.is_defined() ? value.outer : value.is_undefined() ? kNoCost : Interval::entire();
    }
    const Enclosure value =
        reference::box_value(graph_, formula, [&](const Node& leaf) { return Interval::point(leaf_value(leaf)); });
    return value.empty ? kNoCost : value.partial ? Interval::entire() : bounds(value);
  }

  /// Of unequal bars, the one towards which a variable must move to close the gap counts.
  Interval square_of(const Gap& gap) const {
    const Interval value = value_of(gap.formula);
    if (value == kNoCost) return kNoCost;
    Interval variance;
    for (const auto& [variable, formula] : gap.slopes) {
      const Interval slope = value_of(formula);
      if (slope == kNoCost) return kNoCost;
      const Measurements& column = data_.variables[variable];
      const Interval move = -(value * slope);
      const Interval bar = hull(move.hi < 0 ? column.below[row_] : column.above[row_],
                                move.lo > 0 ? column.above[row_] : column.below[row_]);
      variance = variance + squared(slope * bar);
    }
    if (variance.hi == 0) return kNoCost;
    return variance.lo > 0 && variance.hi < kInfinity ? squared(value) / variance : kAnySquare;
  }

 private:
  const Graph& graph_;
  const DataSet& data_;
  std::size_t row_;
  const Point& point_;
};

CostOracle::CostOracle(const PlantedModel& model) : model_(model), graph_(model.description.graph) {
  const auto make = [&](Op op, NodeId a, NodeId b = kNoNode) { return graph_.make(op, a, b); };
  const NodeId two = graph_.number(2.0);
  for (const Fit& fit : model.description.fits) {
    std::vector<Gap>& gaps = gaps_.emplace_back();
    for (const auto& [left, right] : fit.written) {
      Gap& gap = gaps.emplace_back(make(Op::Sub, left, right));
      for (const int variable : variables_in(graph_, std::span(&gap.formula, 1))) {
        if (model.description.variables[variable].is_uncertain())
          gap.slopes.emplace_back(variable, derivative(graph_, gap.formula, graph_.leaf(Op::Variable, variable)));
      }
      if (fit.options.method == Method::Likelihood)
        gap.formula = make(Op::Neg, make(Op::Mul, two, make(Op::Log, left)));
      if (fit.options.method != Method::Poisson) continue;
      const NodeId of_count =
          make(Op::Sub, make(Op::Mul, left, make(Op::Log, make(Op::Div, left, right))), gap.formula);
      const NodeId of_nothing = make(Op::Restricted, right, make(Op::Sqrt, right));
      gap.formula =
          make(Op::Mul, two, graph_.make(Op::If, make(Op::Less, graph_.number(0.0), left), of_count, of_nothing));
    }
  }
}

Interval CostOracle::cost_of_fit(std::size_t fit, const Point& point) const {
  const FitOptions& options = model_.description.fits[fit].options;
  const double cap = options.clip ? std::pow(*options.clip * model_.cost.scale, 2) : kInfinity;
  Interval sum;
  Interval previous;
  for (std::size_t index = 0; index < model_.data[fit].size(); ++index) {
    const Row row(graph_, model_.data[fit], index, point);
    for (const Gap& gap : gaps_[fit]) {
      Interval cost = gap.slopes.empty() ? row.value_of(gap.formula) : row.square_of(gap);
      cost = {std::min(cost.lo, cap), std::min(cost.hi, cap)};
      if (cost == kNoCost) return kNoCost;
      if (options.covariance) {
        // Such noise is autoregressive: what a row does not inherit from the one before it is independent.
        const Interval news = cost - Interval::point(kNeighbourCorrelation) * std::exchange(previous, cost);
        const double share = index == 0 ? 1 : 1 - kNeighbourCorrelation * kNeighbourCorrelation;
        cost = squared(news) / (Interval::point(share) * model_.rules[fit].covariance.front());
      }
      sum = sum + cost;
    }
  }
  return sum;
}

Interval CostOracle::operator()(const Point& point) const {
  const Proof is_allowed = meets_requirements(model_.description, point);
  if (is_allowed == Proof::No) return kNoCost;
  Interval sum{0, is_allowed == Proof::Yes ? 0 : kInfinity};
  for (std::size_t fit = 0; fit < gaps_.size(); ++fit) {
    const Interval cost = cost_of_fit(fit, point);
    if (cost == kNoCost) return kNoCost;
    sum = sum + cost;
  }
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const Parameter& parameter = model_.description.parameters[axis];
    if (!parameter.is_measured() || model_.ranges[axis].is_point()) continue;
    const Interval gap = Interval::point(point[axis]) - graph_.literal(parameter.measured).value;
    sum = sum + squared(gap / graph_.literal(parameter.sd).value * Interval::point(model_.cost.scale));
  }
  return sum;
}

}  // namespace hullfit
