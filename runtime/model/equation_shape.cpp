#include "runtime/model/equation_shape.h"

#include <algorithm>

namespace hullfit {

std::vector<int> variables_in(const Graph& graph, std::span<const NodeId> formulas) {
  std::vector<int> variables;
  for (const NodeId id : graph.reachable(formulas)) {
    if (graph[id].op == Op::Variable) variables.push_back(graph[id].index);
  }
  std::ranges::sort(variables);
  return variables;
}

std::vector<int> variables_in(const Graph& graph, std::span<const Equation> equations) {
  std::vector<NodeId> sides;
  for (const Equation& equation : equations) sides.insert(sides.end(), {equation.left, equation.right});
  return variables_in(graph, sides);
}

std::vector<int> data_variables_in(const Description& model, std::span<const NodeId> formulas) {
  std::vector<int> variables = variables_in(model.graph, formulas);
  std::erase_if(variables, [&](int variable) { return model.variables[variable].data < 0; });
  return variables;
}

bool has_equality(const Description& model) {
  return std::ranges::any_of(model.requirements, [&](const Requirement& requirement) {
    return std::ranges::any_of(model.graph.reachable(requirement.written),
                               [&](NodeId id) { return model.graph[id].op == Op::Equal; });
  });
}

std::optional<ExplicitForm> explicit_form(const Description& model, const Equation& equation) {
  for (const auto& [alone, formula] : {equation, Equation{equation.right, equation.left}}) {
    const Node& side = model.graph[alone];
    if (side.op != Op::Variable || model.variables[side.index].data < 0) continue;
    std::vector<int> inputs = data_variables_in(model, {&formula, 1});
    if (!std::ranges::binary_search(inputs, side.index)) return ExplicitForm{side.index, formula, std::move(inputs)};
  }
  return std::nullopt;
}

}  // namespace hullfit
