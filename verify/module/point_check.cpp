#include <algorithm>

#include "verify/module/cost_check.h"
#include "verify/module/hit_check.h"

namespace hullfit::audit {
namespace {

Finding both(Finding a, Finding b) { return std::min(a, b); }

Finding is_within(const Interval& value, const Range& range) {
  if (!value.touches(range.outer())) return Finding::Refuted;
  const bool is_inside =
      range.is_thin() ? value.contains(range.lower) : Interval{range.lower.hi, range.upper.lo}.contains(value);
  return is_inside ? Finding::Proved : Finding::Open;
}

class BoostCheck : public PointCheck {
 public:
  BoostCheck(const Description& model, const Inputs& inputs, const StatedRule& rule);

  const std::vector<Range>& ranges() const override { return ranges_; }
  Judgement judge(const Spot& spot) const override;
  Enclosure value_at(const Spot& spot, NodeId formula) const override {
    return value_at(spot, formula, Reading::OneValue);
  }

 private:
  enum class Reading : bool { OneValue, AllValues };

  Enclosure value_at(const Spot& spot, NodeId formula, Reading constants) const;
  Finding is_allowed(const Spot& spot) const;
  Judgement judge_cost(const Spot& spot) const;

  const Description& model_;
  const Inputs& inputs_;
  const StatedRule& rule_;
  std::vector<Range> ranges_;
  std::vector<HitCheck> hits_;
  std::vector<CostCheck> costs_;
};

BoostCheck::BoostCheck(const Description& model, const Inputs& inputs, const StatedRule& rule)
    : model_(model), inputs_(inputs), rule_(rule) {
  ranges_.reserve(model.parameters.size());
  for (const Parameter& parameter : model.parameters)
    ranges_.push_back(range_between(model, inputs, parameter.lo, parameter.hi));
  for (std::size_t fit = 0; fit < model_.fits.size(); ++fit) {
    if (model_.minimises_cost()) {
      costs_.emplace_back(model_, inputs_, model_.fits[fit], rule_.fits[fit].scale, inputs.covariances[fit].matrix);
    } else {
      hits_.emplace_back(model_, inputs_, model_.fits[fit], rule_.fits[fit]);
    }
  }
}

Enclosure BoostCheck::value_at(const Spot& spot, NodeId formula, Reading constants) const {
  Leaves leaves(model_, inputs_, spot);
  for (std::size_t index = 0; index < model_.variables.size(); ++index) {
    const Variable& variable = model_.variables[index];
    if (variable.data >= 0) continue;
    const Range range = range_between(model_, inputs_, variable.below, variable.above);
    leaves.variables[index] = constants == Reading::AllValues ? range.outer() : range.member();
  }
  return leaves.value_of(model_.graph, formula);
}

Finding BoostCheck::is_allowed(const Spot& spot) const {
  Finding finding = Finding::Proved;
  for (std::size_t axis = 0; axis < spot.size(); ++axis) finding = both(finding, is_within(spot[axis], ranges_[axis]));
  for (const Requirement& requirement : model_.requirements) {
    const Enclosure at_all = value_at(spot, requirement.written, Reading::AllValues);
    if (at_all.empty || at_all.hi == 0) return Finding::Refuted;
    const Enclosure at_one = value_at(spot, requirement.written);
    if (at_one.partial || at_one.lo == 0) finding = both(finding, Finding::Open);
  }
  return finding;
}

Judgement BoostCheck::judge_cost(const Spot& spot) const {
  const bool is_bounded = rule_.least_cost.hi < kInfinity;
  const Interval level =
      is_bounded ? from_boost(BoostInterval(rule_.least_cost.hi) + rule_.delta) : Interval::point(kInfinity);
  BoostInterval sum = to_boost(cost_of_constants(model_, inputs_, spot));
  bool is_defined = true;
  for (const CostCheck& fit : costs_) {
    const Enclosure cost = fit.cost_at(spot, level.hi);
    if (cost.empty) return {Finding::Refuted};
    is_defined = is_defined && !cost.partial;
    sum += to_boost(bounds(cost));
  }
  if (sum.lower() > level.hi) return {Finding::Refuted, from_boost(sum)};
  return {is_defined && sum.upper() <= level.lo ? Finding::Proved : Finding::Open, from_boost(sum)};
}

Judgement BoostCheck::judge(const Spot& spot) const {
  const Finding allowed = is_allowed(spot);
  if (allowed == Finding::Refuted) return {allowed};
  Judgement judgement = costs_.empty() ? Judgement{Finding::Proved} : judge_cost(spot);
  judgement.is_solution = both(judgement.is_solution, allowed);
  for (const HitCheck& fit : hits_) {
    if (judgement.is_solution != Finding::Refuted)
      judgement.is_solution = both(judgement.is_solution, fit.reaches_quorum(spot));
  }
  return judgement;
}

}  // namespace
}  // namespace hullfit::audit

hullfit::audit::PointCheck* hullfit_open_point_check(const hullfit::Description& model, const hullfit::Inputs& inputs,
                                                     const hullfit::StatedRule& rule) {
  return new hullfit::audit::BoostCheck(model, inputs, rule);
}
