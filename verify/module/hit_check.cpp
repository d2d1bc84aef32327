#include "verify/module/hit_check.h"

#include <algorithm>
#include <cmath>
#include <deque>

#include "runtime/model/equation_shape.h"

namespace hullfit::audit {
namespace {

/// A row that so many parts of its box do not decide stays open.
constexpr int kMostParts = 200;
/// Corners are tried along so many variables, since their number doubles with each.
constexpr std::size_t kMostCornerAxes = 6;

}  // namespace

// A result gives the extension as the nearest double, and the model may have written a decimal.
HitCheck::HitCheck(const Description& model, const Inputs& inputs, const Fit& fit, const StatedRule::OfFit& rule)
    : model_(model),
      inputs_(inputs),
      data_(inputs.data_of(fit)),
      quorum_(rule.quorum),
      extension_(std::nextafter(rule.extension, -kInfinity), std::nextafter(rule.extension, kInfinity)),
      graph_(model.graph),
      variables_(variables_in(model.graph, fit.written)) {
  for (const Equation& equation : fit.written) gaps_.push_back({graph_.make(Op::Sub, equation.left, equation.right)});
  for (const int variable : variables_) {
    if (!model.variables[variable].is_uncertain()) continue;
    std::vector<std::size_t> users;
    for (std::size_t index = 0; index < gaps_.size(); ++index) {
      if (std::ranges::binary_search(variables_in(graph_, {&gaps_[index].formula, 1}), variable))
        users.push_back(index);
    }
    if (users.size() == 1) gaps_[users[0]].own.push_back(variable);
    const std::optional<ExplicitForm> form = explicit_form(model, fit.written[users[0]]);
    const bool stands_alone = users.size() == 1 && form && form->measured == variable;
    if (!stands_alone) worth_cutting_.push_back(variable);
  }
}

Finding HitCheck::reaches_quorum(std::span<const Interval> parameters) const {
  Leaves leaves(model_, inputs_, parameters);
  std::int64_t at_least = 0;
  auto at_most = static_cast<std::int64_t>(data_.size());
  for (std::size_t row = 0; row < data_.size() && at_least < quorum_ && at_most >= quorum_; ++row) {
    const Finding hit = hits(row, leaves);
    if (hit == Finding::Proved) ++at_least;
    if (hit == Finding::Refuted) --at_most;
  }
  if (at_least >= quorum_) return Finding::Proved;
  return at_most < quorum_ ? Finding::Refuted : Finding::Open;
}

HitCheck::RowBox HitCheck::box_of(std::size_t row) const {
  RowBox box(model_.variables.size());
  for (const int index : variables_) {
    const Variable& variable = model_.variables[index];
    if (variable.data < 0) {
      box[index] = range_between(model_, inputs_, variable.below, variable.above);
      continue;
    }
    const Measurements& measured = data_.variables[index];
    if (variable.kind == Variable::Kind::Exact) {
      box[index] = {measured.value[row], measured.value[row]};
    } else if (variable.kind == Variable::Kind::Limits) {
      box[index] = {measured.below[row], measured.above[row]};
    } else {
      const BoostInterval factor = variable.kind == Variable::Kind::Deviation ? extension_ : BoostInterval(1);
      const BoostInterval value = to_boost(measured.value[row]);
      box[index] = {from_boost(value - factor * to_boost(measured.below[row])),
                    from_boost(value + factor * to_boost(measured.above[row]))};
    }
  }
  return box;
}

Finding HitCheck::hits(std::size_t row, Leaves& leaves) const {
  std::deque<std::pair<RowBox, std::size_t>> parts{{box_of(row), 0}};
  for (int tested = 0; !parts.empty(); ++tested, parts.pop_front()) {
    const auto& [box, depth] = parts.front();
    const Finding root = has_root(box, leaves);
    if (root == Finding::Proved) return root;
    if (root == Finding::Refuted) continue;
    if (worth_cutting_.empty() || tested >= kMostParts) return Finding::Open;
    const int axis = worth_cutting_[depth % worth_cutting_.size()];
    parts.emplace_back(box, depth + 1);
    if (box[axis].is_thin()) continue;
    parts.back().first[axis].upper = box[axis].member();
    parts.emplace_back(box, depth + 1).first[axis].lower = box[axis].member();
  }
  return Finding::Refuted;
}

// With the shared variables held, each equation can be solved in its own ones, by the intermediate value theorem.
Finding HitCheck::has_root(const RowBox& box, Leaves& leaves) const {
  for (const int variable : variables_) leaves.variables[variable] = box[variable].outer();
  bool is_continuous = true;
  for (const Gap& gap : gaps_) {
    const Enclosure value = leaves.value_of(graph_, gap.formula);
    if (value.empty || !bounds(value).contains(0.0)) return Finding::Refuted;
    is_continuous = is_continuous && !value.partial;
  }
  for (const int variable : variables_) leaves.variables[variable] = box[variable].member();
  const auto is_solved = [&](const Gap& gap) { return changes_sign(gap, box, leaves); };
  return is_continuous && std::ranges::all_of(gaps_, is_solved) ? Finding::Proved : Finding::Open;
}

bool HitCheck::changes_sign(const Gap& gap, const RowBox& box, Leaves& leaves) const {
  const std::size_t axes = std::min(gap.own.size(), kMostCornerAxes);
  bool is_below = false;
  bool is_above = false;
  for (unsigned corner = 0; corner < 1U << axes && !(is_below && is_above); ++corner) {
    for (std::size_t axis = 0; axis < axes; ++axis) {
      const Range& range = box[gap.own[axis]];
      leaves.variables[gap.own[axis]] = (corner >> axis & 1) != 0 ? range.upper : range.lower;
    }
    const Enclosure value = leaves.value_of(graph_, gap.formula);
    is_below = is_below || (!value.empty && value.hi <= 0);
    is_above = is_above || (!value.empty && value.lo >= 0);
  }
  return is_below && is_above;
}

}  // namespace hullfit::audit
