#include "compiler/draft/roles.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <numbers>
#include <ranges>

#include "runtime/model/cost_formulas.h"

namespace hullfit {
namespace {

constexpr std::size_t kMostRows = 500;
constexpr std::size_t kMostMirrored = 8;  // parameters, since every choice of their signs is tried
constexpr double kPi = std::numbers::pi;

bool is_usable(double size) { return size > 1e-150 && size < 1e150; }

/// The size of an operation's result, from those of its operands. Functions give numbers near 1.
double size_of_result(const Node& node, double a, double b) {
  switch (node.op) {
    case Op::Neg:
    case Op::Abs: return a;
    case Op::Add:
    case Op::Sub:
    case Op::Min:
    case Op::Max:
    case Op::Hypot: return std::max(a, b);
    case Op::Mul: return a * b;
    case Op::Div: return a / b;
    case Op::PowInt: return std::pow(a, node.index);
    case Op::Sqrt: return std::sqrt(a);
    default: return 1;
  }
}

/// The reverse: the size that an operand needs for the result to have its own, beside the other operand.
double size_of_operand(const Node& node, int operand, double result, double other) {
  switch (node.op) {
    case Op::Mul: return result / other;
    case Op::Div: return operand == 0 ? result * other : other / result;
    case Op::PowInt: return std::pow(result, 1.0 / node.index);
    case Op::Sqrt: return result * result;
    case Op::If: return result;
    default: return size_of_result(node, result, result);
  }
}

bool joins_like_sizes(Op op) {
  return op == Op::Add || op == Op::Sub || op == Op::Min || op == Op::Max || op == Op::Hypot || op == Op::Less ||
         op == Op::LessEqual;
}

}  // namespace

SampledEquation::SampledEquation(Description model, const Inputs& inputs)
    : model_(std::move(model)), constants_(inputs.constants), is_linear_(linear_parameters(model_)) {
  Graph& graph = model_.graph;
  const Equation equation = model_.fits.front().written.front();
  gap_ = graph.make(Op::Sub, equation.left, equation.right);
  const DataSet& data = inputs.data.front();
  stride_ = (data.size() + kMostRows - 1) / kMostRows;
  for (std::size_t row = 0; row < data.size(); row += stride_) {
    std::vector<double>& cells = rows_.emplace_back();
    for (const Measurements& variable : data.variables)
      cells.push_back(variable.value.empty() ? 1 : variable.value[row].mid());
  }
  for (const NodeId id : graph.reachable(gap_)) {
    const Node& node = graph[id];
    if (node.op == Op::Sin || node.op == Op::Cos || node.op == Op::Tan) angles_.push_back(node.operands[0]);
  }
}

std::vector<double> SampledEquation::values(NodeId formula, std::span<const double> point) const {
  Interpreter<double> interpreter(model_.graph, {&formula, 1});
  std::vector<double> results;
  for (const std::vector<double>& row : rows_) {
    interpreter.run([&](const Node& leaf) {
      return leaf.op == Op::Parameter  ? point[leaf.index]
             : leaf.op == Op::Constant ? constants_[leaf.index].mid()
                                       : row[leaf.index];
    });
    results.push_back(interpreter[0]);
  }
  return results;
}

std::vector<int> SampledEquation::parameters_in(NodeId formula) const {
  std::vector<int> parameters;
  for (const NodeId id : model_.graph.reachable(formula)) {
    if (model_.graph[id].op == Op::Parameter) parameters.push_back(model_.graph[id].index);
  }
  return parameters;
}

Interval SampledEquation::extent(NodeId formula) const {
  Interval all = Interval::nothing();
  for (const double value : values(formula, {})) {
    if (std::isfinite(value)) all = hull(all, Interval::point(value));
  }
  return all.is_empty() ? Interval::point(1) : all;
}

/// Sizes go up from the data to the root; then the size that each part needs goes down to the parameters.
void SampledEquation::find_sizes(std::vector<ParameterRole>& roles) const {
  const Graph& graph = model_.graph;
  const std::vector<NodeId> nodes = graph.reachable(gap_);
  std::map<NodeId, Interval> known;  // the parts without parameters
  std::map<NodeId, double> sizes{{kNoNode, 1}};
  for (const NodeId id : nodes) {
    const Node& node = graph[id];
    const auto is_known = [&](NodeId operand) { return known.contains(operand); };
    double size = size_of_result(node, sizes.at(node.operands[0]), sizes.at(node.operands[1]));
    if (node.op != Op::Parameter && std::ranges::all_of(node.arguments(), is_known)) {
      size = (known[id] = extent(id)).magnitude();
    } else if (const auto part = std::ranges::find_if(node.arguments(), is_known);
               joins_like_sizes(node.op) && part != node.arguments().end()) {
      const Interval& values = known.at(*part);
      size = node.op == Op::Sub && values.width() > 0 ? values.width() : values.magnitude();
    }
    sizes[id] = is_usable(size) ? size : 1;
  }
  std::map<NodeId, double> needs{{gap_, sizes.at(gap_)}};
  for (const NodeId id : std::views::reverse(nodes)) {
    const Node& node = graph[id];
    if (node.op == Op::Parameter) roles[node.index].size = needs.at(id);
    for (int operand = 0; operand < arity(node.op); ++operand) {
      const NodeId part = node.operands[operand];
      const NodeId other = node.operands[operand == 0 ? 1 : 0];
      const bool is_beside_data = joins_like_sizes(node.op) && known.contains(other);
      const double need =
          is_beside_data ? sizes.at(other) : size_of_operand(node, operand, needs.at(id), sizes.at(other));
      needs[part] = std::max(needs[part], is_usable(need) ? need : 1);
      if (node.op == Op::Mul && graph[part].op == Op::Parameter && graph[other].op == Op::Exp) {
        roles[graph[part].index].scales_exponential = true;
      }
      if (is_beside_data && node.op != Op::Add && id != gap_ && graph[part].op == Op::Parameter) {
        roles[graph[part].index].column_span = known.at(other).width();
      }
    }
  }
}

/// Looks at how the angle's usual step from one row to the next grows when a parameter doubles.
void SampledEquation::limit_aliases(NodeId angle, std::vector<ParameterRole>& roles) const {
  const auto step = [&](std::span<const double> point) {
    std::vector<double> turns = values(angle, point);
    std::erase_if(turns, [](double turn) { return !std::isfinite(turn); });
    std::ranges::sort(turns);
    std::vector<double> steps;
    for (std::size_t i = 1; i < turns.size(); ++i) {
      if (turns[i] > turns[i - 1]) steps.push_back((turns[i] - turns[i - 1]) / static_cast<double>(stride_));
    }
    std::ranges::sort(steps);
    return steps.empty() ? kUndefined : steps[steps.size() / 2];
  };
  std::vector<double> point(roles.size(), 1);
  const double usual = step(point);
  std::map<int, double> growth;
  for (const int parameter : parameters_in(angle)) {
    point[parameter] = 2;
    if (const double factor = step(point) / usual; !(std::abs(factor - 1) < 0.01)) growth[parameter] = factor;
    point[parameter] = 1;
  }
  if (growth.size() != 1) return;
  const auto [parameter, factor] = *growth.begin();
  Interval& sizes = roles[parameter].unaliased;
  // Of several harmonics, the lowest sets the limit.
  if (std::abs(factor - 2) < 0.01) sizes.hi = sizes.hi == kInfinity ? kPi / usual : std::max(sizes.hi, kPi / usual);
  if (std::abs(factor - 0.5) < 0.01) sizes.lo = sizes.lo == 0 ? usual / kPi : std::min(sizes.lo, usual / kPi);
}

std::vector<ParameterRole> SampledEquation::roles() const {
  std::vector<ParameterRole> roles(model_.parameters.size());
  for (std::size_t index = 0; index < roles.size(); ++index) roles[index].is_linear = is_linear_[index];
  find_sizes(roles);
  for (const NodeId angle : angles_) limit_aliases(angle, roles);
  return roles;
}

bool SampledEquation::fits_alike(std::span<const double> point, std::span<const double> other) const {
  const Equation& equation = model_.fits.front().written.front();
  return std::ranges::all_of(std::array{equation.left, equation.right}, [&](NodeId side) {
    const std::vector<double> mine = values(side, point);
    double size = 0;
    for (const double value : mine) size = std::max(size, std::abs(value));
    return std::ranges::equal(mine, values(side, other),
                              [&](double a, double b) { return std::abs(a - b) <= 1e-9 * size; });
  });
}

double SampledEquation::largest_power_at(std::span<const double> point) const {
  double largest = 0;
  for (const NodeId id : model_.graph.reachable(gap_)) {
    const Op op = model_.graph[id].op;
    if (op != Op::Exp && op != Op::Expm1 && op != Op::Pow && op != Op::Sinh && op != Op::Cosh) continue;
    for (const double value : values(id, point)) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

bool SampledEquation::is_singular_at_zero(std::size_t parameter, std::vector<double> point) const {
  point[parameter] = 0;
  return std::ranges::any_of(model_.graph.reachable(gap_), [&](NodeId id) {
    return !std::ranges::all_of(values(id, point), [](double value) { return std::isfinite(value); });
  });
}

double SampledEquation::period_of(std::size_t parameter, std::span<const double> point) const {
  std::vector<double> moved(point.begin(), point.end());
  for (const NodeId angle : angles_) {
    moved[parameter] = point[parameter] + 1;
    const std::vector<double> before = values(angle, point);
    const std::vector<double> after = values(angle, moved);
    const double slope = after.front() - before.front();
    if (!is_usable(std::abs(slope)) || std::abs(after.back() - before.back() - slope) > 1e-6 * std::abs(slope))
      continue;
    // The square of a sine repeats itself after half a turn.
    for (const double turn : {kPi, 2 * kPi}) {
      moved[parameter] = point[parameter] + turn / slope;
      if (fits_alike(point, moved)) return turn / std::abs(slope);
    }
  }
  return 0;
}

std::vector<bool> SampledEquation::choose_signs(std::vector<double>& point, std::span<const double> periods) const {
  const std::size_t count = point.size();
  std::vector<bool> is_conventional(count);
  // Each bit of `flips` negates a parameter; few are enough for one sine or one width. One phase may also turn.
  const auto try_mirror = [&](std::size_t index, unsigned flips, std::size_t turned) {
    std::vector<double> image = point;
    for (std::size_t i = 0; i < count; ++i) {
      if ((flips >> i & 1) == 0) continue;
      if (is_conventional[i]) return;
      image[i] = -image[i];
    }
    if (turned < count) image[turned] += periods[turned] / 2;
    if (!fits_alike(point, image)) return;
    is_conventional[index] = true;
    if (point[index] < 0) point = image;
  };
  if (count > kMostMirrored) return is_conventional;
  for (const bool is_linear : {false, true}) {
    for (std::size_t index = 0; index < count; ++index) {
      if (is_linear_[index] != is_linear || periods[index] > 0) continue;
      // A value that is as good as 0 would pass for its own mirror image.
      std::vector<double> doubled = point;
      doubled[index] *= 2;
      if (fits_alike(point, doubled)) continue;
      for (unsigned flips = 0; flips < 1U << count && !is_conventional[index]; ++flips) {
        if ((flips >> index & 1) == 0 || std::popcount(flips) > 3) continue;
        for (std::size_t turned = 0; turned <= count; ++turned) {
          if (turned == count || periods[turned] > 0) try_mirror(index, flips, turned);
        }
      }
    }
  }
  return is_conventional;
}

}  // namespace hullfit
