#include "runtime/model/cost_formulas.h"

#include <algorithm>
#include <set>

#include "runtime/model/derivative.h"
#include "runtime/model/equation_shape.h"
#include "runtime/model/linear_parts.h"

namespace hullfit {
namespace {

/// How far one standard deviation of a variable moves the gap. To close the gap the variable has to rise where the
/// gap and its slope have opposite signs, and then its upper bar counts.
NodeId spread_by(const Description& model, Graph& graph, NodeId gap, int variable) {
  const NodeId slope = derivative(graph, gap, graph.leaf(Op::Variable, variable));
  NodeId bar = graph.leaf(Op::Bar, 2 * variable);
  if (model.variables[variable].is_pair || model.variables[variable].given) {
    const NodeId product = graph.make(Op::Mul, gap, slope);
    const NodeId must_rise = graph.make(Op::Less, product, graph.number(0.0));
    bar = graph.make(Op::If, must_rise, graph.leaf(Op::Bar, 2 * variable + 1), bar);
  }
  return graph.is_number(slope, 1) ? bar : graph.make(Op::Mul, slope, bar);
}

/// The gap between the sides over its standard deviation, by the effective variance (Orear, Am. J. Phys. 50, 1982).
NodeId standardised_gap(const Description& model, Graph& graph, const Equation& written, const Equation& rewritten) {
  const NodeId gap = graph.make(Op::Sub, rewritten.left, rewritten.right);
  const NodeId written_gap = graph.make(Op::Sub, written.left, written.right);
  std::vector<NodeId> spreads;
  for (const int variable : variables_in(graph, std::span(&written, 1))) {
    if (model.variables[variable].is_uncertain()) spreads.push_back(spread_by(model, graph, written_gap, variable));
  }
  if (spreads.empty()) return gap;
  NodeId sd = graph.make(Op::Abs, spreads.front());
  if (spreads.size() > 1) {
    NodeId variance = graph.power(spreads.front(), 2);
    for (const NodeId spread : std::span(spreads).subspan(1))
      variance = graph.make(Op::Add, variance, graph.power(spread, 2));
    sd = graph.make(Op::Sqrt, variance);
  }
  if (uses(graph, sd, Op::Parameter)) return graph.make(Op::Div, gap, sd);
  return graph.make(Op::Mul, gap, graph.make(Op::Div, graph.number(1.0), sd));
}

/// Finds the divisors among a formula's outer sums and products, and multiplies one of them out.
class Divisors {
 public:
  explicit Divisors(Graph& graph) : graph_(graph) {}

  void clear(NodeId value, CostFormula& formula) {
    find(value, kDeepestForm);
    if (found_.size() != 1) return;
    formula.divisor = *found_.begin();
    formula.cleared = times_divisor(value, kDeepestForm);
  }

 private:
  static bool is_outer(Op op) {
    return op == Op::Neg || op == Op::Add || op == Op::Sub || op == Op::Mul || op == Op::Div;
  }

  /// Returns whether there is one in this part.
  bool find(NodeId id, int depth) {
    const Node node = graph_[id];
    if (depth == 0 || !is_outer(node.op)) return false;
    const bool is_in_first = find(node.operands[0], depth - 1);
    if (node.op != Op::Div) return (node.op != Op::Neg && find(node.operands[1], depth - 1)) || is_in_first;
    const NodeId below = node.operands[1];
    if (!uses(graph_, below, Op::Parameter) || !uses(graph_, below, Op::Variable)) return is_in_first;
    // What is divided again stays in the numerator.
    if (depth == kDeepestForm) found_.clear();
    found_.insert(below);
    return true;
  }

  NodeId times_divisor(NodeId id, int depth) {
    const Node node = graph_[id];
    const auto [a, b, unused] = node.operands;
    if (node.op == Op::Div && b == *found_.begin()) return a;
    if (!find(id, depth)) return graph_.make(Op::Mul, id, *found_.begin());
    if (node.op == Op::Mul && !find(a, depth - 1)) return graph_.make(Op::Mul, a, times_divisor(b, depth - 1));
    const NodeId first = times_divisor(a, depth - 1);
    return graph_.make(node.op, first, node.op == Op::Add || node.op == Op::Sub ? times_divisor(b, depth - 1) : b);
  }

  Graph& graph_;
  std::set<NodeId> found_;
};

/// Takes -2 log(density) apart. Exponentials lose their logarithm, so that they cannot underflow, and the squares in
/// their exponents become formulas of their own, whose convexity the search can use.
class LogLikelihood {
 public:
  explicit LogLikelihood(Graph& graph) : graph_(graph) {}

  std::vector<CostFormula> of(NodeId density) {
    const NodeId rest = without_exponentials(density, 1, kDeepestForm);
    add_to_rest(graph_.make(Op::Log, rest), 1);
    formulas_.push_back({Loss::Identity, graph_.make(Op::Mul, graph_.number(-2.0), logarithm_)});
    return std::move(formulas_);
  }

 private:
  /// The formula is `sign * root^2`.
  struct SignedRoot {
    NodeId root;
    int sign;
  };

  NodeId without_exponentials(NodeId id, int sign, int depth) {
    const Node node = graph_[id];
    if (node.op == Op::Exp) {
      add_exponent(node.operands[0], sign, kDeepestForm);
      return graph_.number(1.0);
    }
    if (depth == 0 || (node.op != Op::Mul && node.op != Op::Div)) return id;
    const NodeId left = without_exponentials(node.operands[0], sign, depth - 1);
    const NodeId right = without_exponentials(node.operands[1], node.op == Op::Mul ? sign : -sign, depth - 1);
    return graph_.make(node.op, left, right);
  }

  void add_exponent(NodeId id, int sign, int depth) {
    const Node node = graph_[id];
    if (depth > 0 && (node.op == Op::Add || node.op == Op::Sub)) {
      add_exponent(node.operands[0], sign, depth - 1);
      add_exponent(node.operands[1], node.op == Op::Add ? sign : -sign, depth - 1);
    } else if (const auto square = root_of(id, kDeepestForm); square && square->sign * sign < 0) {
      const NodeId root_of_two = graph_.make(Op::Sqrt, graph_.number(2.0));
      formulas_.push_back({Loss::Square, graph_.make(Op::Mul, square->root, root_of_two)});
    } else {
      add_to_rest(id, sign);
    }
  }

  void add_to_rest(NodeId id, int sign) {
    const NodeId term = sign > 0 ? id : graph_.make(Op::Neg, id);
    logarithm_ = logarithm_ == kNoNode ? term : graph_.make(Op::Add, logarithm_, term);
  }

  /// With the same domain as the formula, if its form shows its sign.
  std::optional<SignedRoot> root_of(NodeId id, int depth) {
    const Node node = graph_[id];
    const NodeId a = node.operands[0];
    if (node.op == Op::Number && graph_.literal(id).value.lo > 0) return SignedRoot{graph_.make(Op::Sqrt, id), 1};
    if (node.op == Op::PowInt && node.index % 2 == 0)
      return SignedRoot{node.index == 2 ? a : graph_.power(a, node.index / 2), 1};
    if (node.op == Op::Mul && a == node.operands[1]) return SignedRoot{a, 1};
    if (depth == 0 || (node.op != Op::Neg && node.op != Op::Mul && node.op != Op::Div && node.op != Op::Add))
      return std::nullopt;
    const std::optional<SignedRoot> left = root_of(a, depth - 1);
    if (!left) return std::nullopt;
    if (node.op == Op::Neg) return SignedRoot{left->root, -left->sign};
    const std::optional<SignedRoot> right = root_of(node.operands[1], depth - 1);
    if (!right) return std::nullopt;
    if (node.op != Op::Add) return SignedRoot{graph_.make(node.op, left->root, right->root), left->sign * right->sign};
    return left->sign > 0 && right->sign > 0 ? std::optional(SignedRoot{graph_.make(Op::Sqrt, id), 1}) : std::nullopt;
  }

  Graph& graph_;
  std::vector<CostFormula> formulas_;
  NodeId logarithm_ = kNoNode;
};

}  // namespace

std::vector<CostFormula> cost_formulas(const Description& model, const Fit& fit, Graph& graph) {
  std::vector<CostFormula> formulas;
  for (std::size_t index = 0; index < fit.written.size(); ++index) {
    const Equation& rewritten = fit.rewritten[index];
    if (fit.options.method == Method::Likelihood) {
      std::ranges::copy(LogLikelihood(graph).of(rewritten.left), std::back_inserter(formulas));
    } else if (fit.options.method == Method::Poisson) {
      formulas.push_back({Loss::Deviance, rewritten.right, rewritten.left});
    } else {
      const Equation& written = fit.written[index];
      formulas.push_back({Loss::Square, standardised_gap(model, graph, written, rewritten)});
      // Only a plain sum of squares is sure to fall when one value shrinks.
      if (!fit.options.clip && !fit.options.covariance)
        Divisors(graph).clear(standardised_gap(model, graph, written, written), formulas.back());
    }
  }
  return formulas;
}

std::vector<bool> linear_parameters(const Description& model) {
  Graph graph = model.graph;
  std::vector<CostFormula> formulas;
  for (const Fit& fit : model.fits) std::ranges::copy(cost_formulas(model, fit, graph), std::back_inserter(formulas));
  std::vector<bool> is_linear(model.parameters.size());
  // Of two factors only one can be linear. A measured constant has the narrower range, so it gives way.
  for (const bool is_measured : {false, true}) {
    for (std::size_t index = 0; index < is_linear.size(); ++index) {
      if (model.parameters[index].is_fixed() || model.parameters[index].is_measured() != is_measured) continue;
      is_linear[index] = true;
      is_linear[index] = std::ranges::all_of(
          formulas, [&](const CostFormula& each) { return linear_parts(graph, each.value, is_linear).has_value(); });
    }
  }
  return is_linear;
}

}  // namespace hullfit
