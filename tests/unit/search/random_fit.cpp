#include "tests/unit/search/random_fit.h"

#include <algorithm>

#include "runtime/reference/point_value.h"

namespace hullfit {
namespace {

Measurements limits_of(const std::vector<Interval>& rows) {
  Measurements column;
  for (const Interval& row : rows) {
    column.value.push_back(Interval::point(row.mid()));
    column.below.push_back(Interval::point(row.lo));
    column.above.push_back(Interval::point(row.hi));
  }
  return column;
}

}  // namespace

void RandomFit::add_parameters(Random& random) {
  Graph& graph = description.graph;
  const bool is_paved = random.one_in(6);
  for (int count = random.pick({1, 2, 2, 3, 3, 4, 5}); count > 0; --count) {
    const double value = planted.emplace_back(random.ordinary_number());
    const auto arm = [&] { return random.pick({0.0, 0.5, 3.0, 20.0}); };
    const Interval range = ranges.emplace_back(Interval{value - arm(), value + arm()});
    description.parameters.push_back({.name = "p",
                                      .lo = graph.number(range.lo),
                                      .hi = graph.number(range.hi),
                                      .resolution = is_paved ? graph.number(0.01 + range.width() / 11) : kNoNode});
  }
}

// Half are sums of one term for each parameter, whose strong correlations call for shears and linear programs.
NodeId RandomFit::random_formula(Random& random, NodeId x) {
  Graph& graph = description.graph;
  std::vector<NodeId> leaves{x};
  for (int index = 0; index < std::ssize(planted); ++index) leaves.push_back(graph.leaf(Op::Parameter, index));
  if (random.one_in(3)) {
    const NodeId condition = random.condition(graph, std::span(leaves).subspan(1), 1);
    description.requirements.push_back({condition, condition});
  }
  if (random.one_in(2)) return graph.make(Op::Add, random.formula(graph, leaves, 3), graph.make(Op::Mul, leaves[1], x));
  NodeId sum = leaves[1];
  const NodeId shifted = graph.make(Op::Add, x, graph.number(random.pick({0.0, 10.0, 1000.0})));
  for (std::size_t index = 2; index < leaves.size(); ++index) {
    const NodeId shape =
        index == 2 ? shifted : random.formula(graph, std::span(leaves).first(random.one_in(2) ? 1 : index), 2);
    sum = graph.make(Op::Add, sum, graph.make(Op::Mul, leaves[index], shape));
  }
  return sum;
}

double RandomFit::leaf_value(const Node& leaf, const Point& point, double x) const {
  return leaf.op == Op::Parameter ? point[leaf.index] : x;
}

bool RandomFit::plant_rows(Random& random) {
  const int count = random.pick({2, 5, 12, 30});
  const double x_arm = description.variables.front().is_uncertain() ? random.pick({0.01, 0.3}) : 0;
  const double y_arm = random.pick({0.001, 0.05, 1.0});
  for (int attempt = 0; attempt < 4 * count && std::ssize(xs_) < count; ++attempt) {
    const double x = random.ordinary_number();
    const auto y = reference::point_value(description.graph, formula_,
                                          [&](const Node& leaf) { return leaf_value(leaf, planted, x); });
    if (!y.is_defined() || y.outer.magnitude() > 1e6) continue;
    xs_.push_back({x - x_arm, x + x_arm});
    ys_.push_back({y.outer.lo - random.uniform(0, y_arm), y.outer.hi + random.uniform(0, y_arm)});
  }
  const int outliers = random.pick({0, 0, 1, count / 3});
  quorum_ = std::ssize(xs_) - outliers;
  for (int row = 0; row < outliers && quorum_ > 0 && !random.one_in(3); ++row) {
    ys_[row] = ys_[row] + Interval::point(random.uniform(-8, 8) * y_arm);
  }
  DataSet& data = data_.emplace_back();
  data.row_numbers.resize(xs_.size());
  data.variables = {limits_of(xs_), limits_of(ys_)};
  return quorum_ > 0;
}

std::optional<RandomFit> RandomFit::make(std::uint64_t seed) {
  Random random(seed);
  RandomFit fit;
  Description& model = fit.description;
  fit.add_parameters(random);
  model.data.emplace_back();
  model.variables = {{"x", 0, random.one_in(3) ? Variable::Kind::Limits : Variable::Kind::Exact},
                     {"y", 0, Variable::Kind::Limits}};
  fit.formula_ = fit.random_formula(random, model.graph.leaf(Op::Variable, 0));
  const std::vector<Equation> equations{{model.graph.leaf(Op::Variable, 1), fit.formula_}};
  model.fits.push_back({0, equations, equations});
  if (!fit.plant_rows(random)) return std::nullopt;
  return fit;
}

Problem RandomFit::problem(const CompiledModel& model) const {
  return {.model = &model, .data = data_, .rules = {{quorum_}}};
}

Point RandomFit::sample(Random& random) const {
  const double scale = random.pick({1e-5, 1e-3, 0.03, 0.3, 3.0, 30.0});
  Point point = planted;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    if (!random.one_in(4))
      point[axis] = std::clamp(point[axis] + scale * random.uniform(-1, 1), ranges[axis].lo, ranges[axis].hi);
  }
  return point;
}

std::vector<int> RandomFit::row_verdicts(const Point& point) const {
  std::vector<int> verdicts;
  for (std::size_t row = 0; row < xs_.size(); ++row) {
    int verdict = 0;
    for (const double x : {xs_[row].mid(), xs_[row].lo, xs_[row].hi}) {
      const auto y = reference::point_value(description.graph, formula_,
                                            [&](const Node& leaf) { return leaf_value(leaf, point, x); });
      if (y.is_defined() && ys_[row].contains(y.outer)) verdict = 1;
      if (xs_[row].is_point() && (y.is_undefined() || (y.is_defined() && !y.may_lie_in(ys_[row])))) verdict = -1;
      if (verdict != 0) break;
    }
    verdicts.push_back(verdict);
  }
  return verdicts;
}

int RandomFit::verdict(const Point& point) const {
  bool is_allowed = true;
  for (const Requirement& requirement : description.requirements) {
    const auto truth = reference::point_value(description.graph, requirement.written,
                                              [&](const Node& leaf) { return point[leaf.index]; });
    if (truth.is_undefined() || (truth.is_defined() && truth.outer.hi < 1)) return -1;
    is_allowed = truth.is_defined();
  }
  const std::vector<int> rows = row_verdicts(point);
  if (std::ssize(rows) - std::ranges::count(rows, -1) < quorum_) return -1;
  return is_allowed && std::ranges::count(rows, 1) >= quorum_ ? 1 : 0;
}

}  // namespace hullfit
