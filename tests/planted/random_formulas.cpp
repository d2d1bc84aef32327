#include "tests/planted/random_formulas.h"

namespace hullfit {
namespace {

/// They overflow, oscillate, have a pole, end, or jump.
NodeId random_shape(Random& random, Graph& graph, NodeId parameter, NodeId x) {
  const NodeId product = graph.make(Op::Mul, parameter, x);
  const NodeId distance = graph.make(Op::Sub, x, parameter);
  switch (random.below(7)) {
    case 0:
    case 1: return graph.make(Op::Exp, product);
    case 2: return graph.make(Op::Sin, product);
    case 3: return graph.make(Op::Exp, graph.make(Op::Neg, graph.power(distance, 2)));
    case 4: return graph.make(Op::Div, x, distance);
    case 5: return graph.make(random.pick({Op::Sqrt, Op::Log}), distance);
    default: return graph.make(Op::If, graph.make(Op::Less, x, parameter), x, graph.number(1.0));
  }
}

NodeId sum_of_shapes(Random& random, Graph& graph, std::span<const NodeId> parameters, NodeId x) {
  NodeId sum = parameters.size() % 2 == 1 ? parameters.back() : x;
  for (std::size_t index = 0; index + 1 < parameters.size(); index += 2) {
    const NodeId term = graph.make(Op::Mul, parameters[index], random_shape(random, graph, parameters[index + 1], x));
    sum = graph.make(random.pick({Op::Add, Op::Sub}), sum, term);
  }
  if (!random.one_in(5)) return sum;
  return graph.make(Op::If, graph.make(Op::Less, x, graph.number(1.0)), graph.make(Op::Div, sum, x),
                    parameters.front());
}

/// Products, quotients and sums of squares and numbers, which have a sign, and a few things that have none.
NodeId random_exponent(Random& random, Graph& graph, NodeId parameter, NodeId gap, int depth) {
  if (depth == 0) {
    return random.pick({graph.power(gap, 2), graph.make(Op::Mul, gap, gap),
                        graph.power(parameter, random.pick({2, -2})), graph.number(0.5), graph.number(-2.0),
                        parameter});
  }
  const NodeId left = random_exponent(random, graph, parameter, gap, depth - 1);
  const NodeId right = random_exponent(random, graph, parameter, gap, random.below(depth));
  const NodeId both = graph.make(random.pick({Op::Mul, Op::Mul, Op::Div, Op::Add, Op::Sub}), left, right);
  return random.one_in(2) ? graph.make(Op::Neg, both) : both;
}

}  // namespace

NodeId random_curve(Random& random, Graph& graph, std::span<const NodeId> parameters, NodeId x) {
  std::vector<NodeId> leaves{x};
  leaves.insert(leaves.end(), parameters.begin(), parameters.end());
  if (random.one_in(3)) return sum_of_shapes(random, graph, parameters, x);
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

NodeId random_implicit_form(Random& random, Graph& graph, NodeId parameter, NodeId y, NodeId curve) {
  const NodeId shifted = graph.make(Op::Sub, y, parameter);
  return random.pick({graph.make(Op::Hypot, shifted, curve), graph.make(Op::Div, curve, shifted),
                      graph.make(Op::Add, graph.power(y, 2), graph.make(Op::Mul, y, curve))});
}

NodeId random_density(Random& random, Graph& graph, NodeId parameter, NodeId y, NodeId curve) {
  const auto over = [&](NodeId a, NodeId b) { return graph.make(Op::Div, a, b); };
  const auto decay = [&](NodeId a) { return graph.make(Op::Exp, graph.make(Op::Neg, a)); };
  const NodeId one = graph.number(1.0);
  const NodeId gap = graph.make(Op::Sub, y, curve);
  const NodeId square = graph.power(gap, 2);
  const NodeId width = random.one_in(2) ? parameter : graph.number(0.25);
  const NodeId normal = over(decay(over(square, graph.make(Op::Mul, graph.number(2.0), graph.power(width, 2)))), width);
  const NodeId any = graph.make(Op::Exp, random_exponent(random, graph, parameter, gap, 2));
  return random.pick({normal, normal, graph.make(Op::Add, normal, graph.number(0.01)),
                      over(one, graph.make(Op::Add, one, square)), over(decay(over(y, curve)), curve),
                      graph.make(Op::Mul, decay(square), any), over(decay(square), any)});
}

}  // namespace hullfit
