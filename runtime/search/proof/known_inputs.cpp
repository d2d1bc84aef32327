#include "runtime/search/proof/known_inputs.h"

#include "runtime/interval/decimal.h"
#include "runtime/interval/rounding.h"
#include "runtime/model/interpreter.h"

namespace hullfit {
namespace {

void store(const Input& input, const Enclosure& value, double* record) {
  record[input.offset] = value.lo;
  record[input.offset + 1] = value.hi;
  if (input.has_flag) record[input.offset + 2] = value.empty ? kEmpty : value.partial ? kPartial : kDefined;
}

/// Intervals can never show that a cell 0.3 equals the number 0.3, so `if t < 0.3` or `sqrt(t - 0.3)` would leave
/// that row open for ever. But short numerals that share an enclosure are equal.
class Ties {
 public:
  Ties(const Problem& problem, const DataSet* data, Graph graph)
      : graph(std::move(graph)), problem_(problem), data_(data) {}

  /// The formula with each difference and comparison of two numerals first asking a `Column` leaf if they are equal.
  NodeId guard(NodeId root) {
    return graph.substitute(root, [&](NodeId id) {
      const Node node = graph[id];
      const bool is_comparison = node.op >= Op::Less && node.op <= Op::Equal;
      if (!(is_comparison || node.op == Op::Sub || node.op == Op::Add)) return kNoNode;
      const std::optional<Numeral> first = numeral_at(node.operands[0]);
      std::optional<Numeral> second = numeral_at(node.operands[1]);
      if (!first || !second) return kNoNode;
      second->is_negated = second->is_negated != (node.op == Op::Add);
      pairs_.emplace_back(*first, *second);
      const double if_equal = node.op == Op::LessEqual || node.op == Op::Equal ? 1 : 0;
      return graph.make(Op::If, graph.leaf(Op::Column, static_cast<int>(pairs_.size()) - 1), graph.number(if_equal),
                        id);
    });
  }

  Interval value_of(const Node& leaf, std::size_t row) const {
    if (leaf.op == Op::Constant) return problem_.constants[leaf.index];
    if (leaf.op == Op::Variable) return data_->variables[leaf.index].value[row];
    if (leaf.op == Op::Bar) {
      const Measurements& variable = data_->variables[leaf.index / 2];
      return (leaf.index % 2 == 0 ? variable.below : variable.above)[row];
    }
    const auto signed_value = [&](const Numeral& numeral) {
      const Interval value = numeral.variable < 0 ? numeral.value : data_->variables[numeral.variable].value[row];
      return numeral.is_negated ? -value : value;
    };
    const Interval first = signed_value(pairs_[leaf.index].first);
    return Interval::point(first == signed_value(pairs_[leaf.index].second) && first.magnitude() > kTiny ? 1 : 0);
  }

  Graph graph;

 private:
  struct Numeral {
    int variable = -1;
    Interval value;
    bool is_negated = false;
  };

  std::optional<Numeral> numeral_at(NodeId id) const {
    Numeral numeral;
    for (Node node = graph[id]; node.op == Op::Neg || node.op == Op::Constant; node = graph[id]) {
      if (node.op == Op::Constant && !is_as_written(node.index)) return std::nullopt;
      numeral.is_negated = numeral.is_negated != (node.op == Op::Neg);
      id = node.op == Op::Neg ? node.operands[0] : problem_.model->description.constants[node.index].value;
    }
    if (graph[id].op == Op::Variable && data_->variables[graph[id].index].has_short_numerals) {
      numeral.variable = graph[id].index;
    } else if (graph[id].op == Op::Number && enclose_decimal(graph.literal(id).text) &&
               is_short_numeral(graph.literal(id).text)) {
      numeral.value = graph.literal(id).value;
    } else {
      return std::nullopt;
    }
    return numeral;
  }

  bool is_as_written(int constant) const {
    const auto leaf_value = [&](const Node& leaf) { return enclosure(problem_.constants[leaf.index]); };
    return bounds(evaluate(graph, problem_.model->description.constants[constant].value, leaf_value)) ==
           problem_.constants[constant];
  }

  const Problem& problem_;
  const DataSet* data_;
  std::vector<std::pair<Numeral, Numeral>> pairs_;
};

}  // namespace

void store_inputs(const Problem& problem, const DataSet* data, Criterion& criterion) {
  const TestPlan& plan = criterion.plan;
  Ties ties(problem, data, plan.graph);
  const auto store_all = [&](const std::vector<Input>& inputs, std::size_t count, double* records, int record_size) {
    std::vector<NodeId> roots;
    roots.reserve(inputs.size());
    for (const Input& input : inputs) roots.push_back(ties.guard(input.node));
    Interpreter<Enclosure> values(ties.graph, roots);
    for (std::size_t index = 0; index < count && !inputs.empty(); ++index) {
      values.run([&](const Node& leaf) { return enclosure(ties.value_of(leaf, criterion.table_rows[index])); });
      for (std::size_t k = 0; k < inputs.size(); ++k) store(inputs[k], values[k], records + index * record_size);
    }
  };
  store_all(plan.constant_inputs, std::min(criterion.size(), 1U), criterion.constants.data(), plan.constants_size);
  store_all(plan.row_inputs, criterion.size(), criterion.records.data(), plan.record_size);
}

}  // namespace hullfit
