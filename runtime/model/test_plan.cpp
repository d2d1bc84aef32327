#include "runtime/model/test_plan.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

#include "runtime/interval/function_facts.h"
#include "runtime/model/derivative.h"
#include "runtime/model/growth.h"
#include "runtime/model/kernel.h"

namespace hullfit {
namespace {

/// Past this many free variables a clause's derivatives would dwarf it; their slopes are then left unbounded.
constexpr std::size_t kMostDerivatives = 16;

enum Dependence : std::uint8_t { kOnRow = 1, kOnParameter = 2, kOnUncertain = 4 };

struct Statement {
  NodeId formula = kNoNode;
  Interval fixed_band;
  int band_variable = -1;
};

class Planner {
 public:
  explicit Planner(const Description& model) : model_(model), graph_(model.graph) {
    plan_.parameter_count = static_cast<int>(model.parameters.size());
  }

  void state_fit(const Fit& fit) {
    std::map<NodeId, int> sides_using;
    for (const auto& [left, right] : fit.rewritten) {
      for (const NodeId side : {left, right}) {
        for (const NodeId id : graph_.reachable(side)) ++sides_using[id];
      }
    }
    const auto is_band = [&](NodeId side) { return is_uncertain(graph_[side]) && sides_using[side] == 1; };
    for (const auto& [left, right] : fit.rewritten) {
      if (is_band(left)) {
        statements_.push_back({right, {}, graph_[left].index});
      } else if (is_band(right)) {
        statements_.push_back({left, {}, graph_[right].index});
      } else {
        statements_.push_back({difference(left, right), Interval::point(0)});
      }
    }
  }

  void state_cost(const Fit& fit) {
    is_cost_ = true;
    const std::vector<bool> is_linear = linear_parameters(model_);
    std::vector<CostFormula> formulas = cost_formulas(model_, fit, graph_);
    std::vector<LinearParts> parts;
    std::vector<LinearParts> cleared_parts;
    // The parts come first, so that every step that they need is known to be in a formula.
    add_steps(graph_.number(0.0), true);
    for (CostFormula& formula : formulas) {
      parts.push_back(linear_parts(graph_, formula.value, is_linear).value());
      cleared_parts.push_back(cleared_parts_of(formula, parts.back(), is_linear));
      for (const auto& [parameter, part] : parts.back()) add_steps(part, true);
      for (const auto& [parameter, part] : cleared_parts.back()) add_steps(part, true);
      if (!cleared_parts.back().empty()) add_steps(formula.divisor, true);
    }
    for (std::size_t index = 0; index < formulas.size(); ++index) {
      formulas[index].value = sum_of_parts(graph_, parts[index]);
      Term& term = add_term(KernelKind::Linear, formulas[index]);
      if (!cleared_parts[index].empty()) {
        term.divisor = step_of_.at(formulas[index].divisor);
        term.size = kLostShare + 1;
      }
      for (const auto& [parameter, part] : parts[index])
        add_column(term, parameter, part, term.divisor < 0 ? kNoNode : cleared_parts[index].at(parameter));
      if (term.divisor < 0 && !fit.options.clip && !fit.options.covariance) add_exponentials(term, parts[index]);
    }
    if (fit.options.method == Method::Likelihood) formulas = {{Loss::Identity, total_of(formulas)}};
    for (const CostFormula& formula : formulas) {
      Term& term = add_term(KernelKind::Natural, formula);
      for (const int parameter : parameters_in(formula.value)) {
        const NodeId slope = derivative(graph_, formula.value, graph_.leaf(Op::Parameter, parameter));
        term.columns.push_back({parameter, add_steps(slope, false), term.size++});
      }
    }
    assign_slots();
    for (const KernelKind kind : {KernelKind::Natural, KernelKind::Linear}) mark_steps_used_by(kind);
  }

  void state_requirement(NodeId condition) {
    std::set<NodeId> seen;
    for (std::vector<NodeId> pending{condition}; !pending.empty();) {
      const NodeId id = pending.back();
      pending.pop_back();
      if (!seen.insert(id).second) continue;
      const Node node = graph_[id];
      const NodeId a = node.operands[0];
      const NodeId b = node.operands[1];
      switch (node.op) {
        case Op::And: pending.insert(pending.end(), {b, a}); break;
        case Op::Equal: statements_.push_back({difference(a, b), Interval::point(0)}); break;
        case Op::LessEqual: statements_.push_back({difference(a, b), {-kInfinity, 0}}); break;
        // No double lies between this bound and 0, so comparing with it is comparing strictly with 0.
        case Op::Less: statements_.push_back({difference(a, b), {-kInfinity, std::nextafter(0.0, -1.0)}}); break;
        default: statements_.push_back({id, {0.5, kInfinity}});
      }
    }
  }

  TestPlan finish() {
    for (const Statement& statement : statements_) add_steps(statement.formula, true);
    for (const Statement& statement : statements_) add_clause(statement);
    describe_parameters();
    plan_.graph = std::move(graph_);
    return std::move(plan_);
  }

 private:
  bool is_uncertain(const Node& node) const {
    return !is_cost_ && node.op == Op::Variable && model_.variables[node.index].is_uncertain();
  }

  /// None unless they match the formula's own, and its divisor has no linear parameter.
  LinearParts cleared_parts_of(const CostFormula& formula, const LinearParts& own, const std::vector<bool>& is_linear) {
    if (formula.divisor == kNoNode ||
        std::ranges::any_of(parameters_in(formula.divisor), [&](int axis) { return is_linear[axis]; }))
      return {};
    LinearParts parts = linear_parts(graph_, formula.cleared, is_linear).value_or(LinearParts());
    return std::ranges::equal(parts | std::views::keys, own | std::views::keys) ? parts : LinearParts();
  }

  std::vector<int> parameters_in(NodeId formula, NodeId other = kNoNode) const {
    std::vector<int> parameters;
    for (const NodeId id : graph_.reachable(std::array{formula, other})) {
      if (graph_[id].op == Op::Parameter) parameters.push_back(graph_[id].index);
    }
    return parameters;
  }

  NodeId total_of(const std::vector<CostFormula>& formulas) {
    NodeId total = kNoNode;
    for (const CostFormula& formula : formulas) {
      const NodeId cost = formula.loss == Loss::Square ? graph_.power(formula.value, 2) : formula.value;
      total = total == kNoNode ? cost : graph_.make(Op::Add, total, cost);
    }
    return total;
  }

  Term& add_term(KernelKind kind, const CostFormula& formula) {
    Term term{formula.loss, add_steps(formula.value, false)};
    if (formula.count != kNoNode) term.count = add_steps(formula.count, false);
    term.field = plan_.terms_of(kind).empty() ? 0 : plan_.output_size(kind);
    term.size = formula.count == kNoNode ? kCountLo : kCountHi + 1;
    return plan_.terms[static_cast<int>(kind)].emplace_back(std::move(term));
  }

  void add_column(Term& term, int parameter, NodeId part, NodeId cleared) const {
    term.columns.push_back({parameter, step_of_.at(part), term.size, parameters_in(part, cleared),
                            cleared == kNoNode ? -1 : step_of_.at(cleared)});
    term.size += 2 + static_cast<int>(term.columns.back().axes.size());
  }

  /// What is known of these columns is added to the offset, so there has to be one.
  void add_exponentials(Term& term, const LinearParts& parts) {
    for (std::size_t column = 0; column < parts.size(); ++column) {
      const int parameter = term.columns[column].parameter;
      const std::optional<Growth> growth = parameter == kOffset ? std::nullopt : growth_of(graph_, parts.at(parameter));
      if (growth)
        term.exponentials.push_back({column,
                                     {add_steps(growth->position, false), add_steps(growth->rate, false),
                                      add_steps(growth->factor, false), add_steps(growth->addend, false)}});
    }
    if (!term.exponentials.empty() && !parts.contains(kOffset)) add_column(term, kOffset, graph_.number(0.0), kNoNode);
  }

  void assign_slots() {
    plan_.slots.assign(plan_.parameter_count, -1);
    for (int parameter = 0; parameter < plan_.parameter_count; ++parameter) {
      std::set<int> taken;
      for (const Term& term : plan_.terms_of(KernelKind::Linear)) {
        for (const Term::Column& column : term.columns) {
          if (std::ranges::count(column.axes, parameter) == 0) continue;
          for (const int axis : column.axes) taken.insert(plan_.slots[axis]);
        }
      }
      while (taken.contains(plan_.slots[parameter])) ++plan_.slots[parameter];
    }
  }

  void mark_steps_used_by(KernelKind kind) {
    std::vector<bool> is_used(plan_.steps.size());
    for (const Term& term : plan_.terms_of(kind)) {
      is_used[term.value] = true;
      if (term.count >= 0) is_used[term.count] = true;
      for (const Term::Exponential& exponential : term.exponentials) {
        for (const int step : exponential.steps) is_used[step] = true;
      }
      if (term.divisor >= 0) is_used[term.divisor] = true;
      for (const Term::Column& column : term.columns) {
        is_used[column.step] = true;
        if (column.cleared >= 0) is_used[column.cleared] = true;
      }
    }
    for (std::size_t position = plan_.steps.size(); position-- > 0;) {
      Step& step = plan_.steps[position];
      step.is_used_by[static_cast<int>(kind)] = is_used[position];
      if (!is_used[position] || step.kind != Step::Kind::Operation) continue;
      for (const int operand : step.node.arguments()) is_used[operand] = true;
    }
  }

  NodeId difference(NodeId a, NodeId b) { return graph_.is_number(b, 0) ? a : graph_.make(Op::Sub, a, b); }

  unsigned dependence(NodeId id) {
    while (dependence_.size() <= static_cast<std::size_t>(id)) {
      const Node& node = graph_[static_cast<NodeId>(dependence_.size())];
      unsigned bits = node.op == Op::Parameter ? kOnParameter : 0;
      if (node.op == Op::Variable || node.op == Op::Bar) bits = is_uncertain(node) ? kOnUncertain : kOnRow;
      for (const NodeId operand : node.arguments()) bits |= dependence_[operand];
      dependence_.push_back(bits);
    }
    return dependence_[id];
  }

  bool is_known_before_search(NodeId id) { return (dependence(id) & (kOnParameter | kOnUncertain)) == 0; }

  int add_steps(NodeId root, bool in_formula) {
    for (const NodeId id : graph_.reachable(root)) {
      if (is_known_before_search(id) && id != root) continue;
      if (!is_known_before_search(id)) {
        for (const NodeId operand : graph_[id].arguments()) add_step(operand, in_formula);
      }
      add_step(id, in_formula);
    }
    return step_of_.at(root);
  }

  void add_step(NodeId id, bool in_formula) {
    const int position = static_cast<int>(plan_.steps.size());
    if (!step_of_.try_emplace(id, position).second) return;
    Step step{.node = graph_[id], .in_formula = in_formula};
    const unsigned depends = dependence(id);
    if (step.node.op == Op::Number) {
      step.kind = Step::Kind::Number;
      step.number = graph_.literal(id).value;
    } else if (is_known_before_search(id)) {
      step.kind = depends == 0 ? Step::Kind::Constant : Step::Kind::Row;
      step.input = depends == 0 ? add_input(id, plan_.constant_inputs, plan_.constants_size)
                                : add_input(id, plan_.row_inputs, plan_.record_size);
    } else if (is_leaf(step.node.op)) {
      step.kind = step.node.op == Op::Parameter ? Step::Kind::Parameter : Step::Kind::Uncertain;
    } else {
      if (in_formula) step.jump = jump_of(id);
      for (int k = 0; k < arity(step.node.op); ++k) step.node.operands[k] = step_of_.at(step.node.operands[k]);
    }
    if (step.kind == Step::Kind::Uncertain) {
      add_uncertain(step.node.index, position);
    } else if ((depends & kOnUncertain) != 0) {
      plan_.variable_steps.push_back(position);
    } else {
      ((depends & kOnRow) != 0 ? plan_.row_steps : plan_.box_steps).push_back(position);
    }
    plan_.steps.push_back(step);
  }

  Input add_input(NodeId id, std::vector<Input>& inputs, int& size) const {
    inputs.push_back({id, size, !is_leaf(graph_[id].op)});
    size += inputs.back().has_flag ? 3 : 2;
    return inputs.back();
  }

  int add_uncertain(int variable, int step) {
    plan_.uncertain.push_back({variable, plan_.record_size, step});
    plan_.record_size += kLimitFields;
    return plan_.uncertain.back().offset;
  }

  /// Steps that jump where the same node changes sign share a number, and so are on the same side together.
  int jump_of(NodeId id) {
    const Node& node = graph_[id];
    NodeId cause = kNoNode;
    if (node.op == Op::Div) cause = node.operands[1];
    if (node.op == Op::If || (node.op == Op::PowInt && node.index < 0)) cause = node.operands[0];
    const bool is_own_cause = (is_elementary(node.op) && facts_of(node.op).has_poles()) || node.op == Op::Atan2;
    if (!is_own_cause && (cause == kNoNode || is_known_before_search(cause))) return 0;
    const auto [entry, is_new] = jumps_.try_emplace({is_own_cause ? id : cause, is_own_cause}, plan_.jump_count + 1);
    plan_.jump_count += is_new ? 1 : 0;
    return entry->second;
  }

  void add_clause(const Statement& statement) {
    Clause clause{.formula = step_of_.at(statement.formula), .fixed_band = statement.fixed_band};
    if (statement.band_variable >= 0) clause.band_offset = add_uncertain(statement.band_variable, -1);
    for (const NodeId id : graph_.reachable(statement.formula)) {
      if (is_uncertain(graph_[id])) {
        clause.free.push_back(free_variable(statement.formula, id, clause.free.size() < kMostDerivatives));
      } else if ((dependence(id) & kOnUncertain) != 0) {
        clause.witness_steps.push_back(step_of_.at(id));
      }
    }
    const Node top = graph_[statement.formula];
    clause.is_quotient =
        top.op == Op::Div && clause.band_offset >= 0 && clause.free.empty() && !is_known_before_search(top.operands[1]);
    plan_.strip_count += clause.free.empty() ? 1 : 2;
    clause.group = static_cast<int>(plan_.clauses.size());
    plan_.clauses.push_back(std::move(clause));
    merge_groups();
  }

  Clause::FreeVariable free_variable(NodeId formula, NodeId leaf, bool differentiate) {
    const auto input = std::ranges::find(plan_.uncertain, step_of_.at(leaf), &UncertainInput::step);
    Clause::FreeVariable free{.uncertain = static_cast<int>(input - plan_.uncertain.begin())};
    if (!differentiate) {
      free.slope = add_steps(graph_.number({Interval::entire(), "unbounded"}), false);
      return free;
    }
    const NodeId slope = derivative(graph_, formula, leaf);
    const NodeId curvature = derivative(graph_, slope, leaf);
    free.slope = add_steps(slope, false);
    if (!graph_.is_number(curvature, 0) && (dependence(curvature) & kOnUncertain) == 0) {
      free.curvature = add_steps(curvature, false);
    }
    return free;
  }

  /// Joins the newest clause's group with those of the clauses that share a free variable with it.
  void merge_groups() {
    const Clause& newest = plan_.clauses.back();
    std::set<int> linked;
    for (const Clause& other : plan_.clauses) {
      for (const Clause::FreeVariable& free : newest.free) {
        if (std::ranges::count(other.free, free.uncertain, &Clause::FreeVariable::uncertain) > 0) {
          linked.insert(other.group);
        }
      }
    }
    for (Clause& other : plan_.clauses) {
      if (linked.contains(other.group)) other.group = newest.group;
    }
  }

  void describe_parameters() {
    std::vector<int> uses(plan_.steps.size());
    std::vector<bool> is_inside_nonlinear(plan_.steps.size());
    std::vector<bool> has_parameter(plan_.steps.size());
    for (const auto& [id, step] : step_of_) has_parameter[step] = (dependence(id) & kOnParameter) != 0;
    for (const Clause& clause : plan_.clauses) ++uses[clause.formula];
    plan_.uses_parameter.resize(plan_.parameter_count);
    plan_.is_nonlinear_in.resize(plan_.parameter_count);
    for (int position = static_cast<int>(plan_.steps.size()) - 1; position >= 0; --position) {
      const Step& step = plan_.steps[position];
      if (!step.in_formula || !has_parameter[position]) continue;
      if (uses[position] > 1) plan_.is_single_use = false;
      if (step.kind == Step::Kind::Parameter) {
        plan_.uses_parameter[step.node.index] = true;
        plan_.is_nonlinear_in[step.node.index] = is_inside_nonlinear[position];
      }
      const Op op = step.node.op;
      const auto& operands = step.node.operands;
      const bool is_linear = op == Op::Neg || op == Op::Add || op == Op::Sub ||
                             (op == Op::Mul && has_parameter[operands[0]] != has_parameter[operands[1]]) ||
                             (op == Op::Div && !has_parameter[operands[1]]);
      for (const int operand : step.node.arguments()) {
        ++uses[operand];
        if (!is_linear || is_inside_nonlinear[position]) is_inside_nonlinear[operand] = true;
      }
    }
  }

  const Description& model_;
  Graph graph_;
  TestPlan plan_;
  bool is_cost_ = false;
  std::vector<Statement> statements_;
  std::vector<std::uint8_t> dependence_;
  std::map<NodeId, int> step_of_;
  std::map<std::pair<NodeId, bool>, int> jumps_;
};

}  // namespace

int TestPlan::output_size(KernelKind kind) const {
  if (const std::vector<Term>& all = terms_of(kind); !all.empty())
    return all.back().field + all.back().field_of_exponential(all.back().exponentials.size());
  return kind == KernelKind::Linear ? strip_count * (kStripSlopes + parameter_count) : 0;
}

TestPlan plan_test(const Description& model, std::size_t test) {
  Planner planner(model);
  if (test < model.fits.size() && model.minimises_cost()) {
    planner.state_cost(model.fits[test]);
  } else if (test < model.fits.size()) {
    planner.state_fit(model.fits[test]);
  } else {
    planner.state_requirement(model.requirements[test - model.fits.size()].rewritten);
  }
  return planner.finish();
}

}  // namespace hullfit
