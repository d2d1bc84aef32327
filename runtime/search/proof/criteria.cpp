#include "runtime/search/proof/criteria.h"

#include <algorithm>

#include "runtime/interval/decimal.h"
#include "runtime/interval/rounding.h"
#include "runtime/model/constants.h"
#include "runtime/search/proof/known_inputs.h"
#include "runtime/search/proof/row_blocks.h"
#include "runtime/search/proof/row_overlaps.h"
#include "runtime/search/proof/steep_terms.h"

namespace hullfit {
namespace {

// From what size on the shortcuts for many rows repay their overhead.
constexpr std::size_t kFewestRowsForBlocks = 4096;
constexpr std::size_t kFewestRowsForPlanes = 1000;
constexpr std::size_t kFewestOpenForPlanes = 32;
/// Blocks are used while at least one row in so many is open. After that too few of a block's rows are.
constexpr std::size_t kSparsestForBlocks = 4;

/// The variable by which rows are neighbours: the first that the formula uses. -1 if there is none.
int key_of(const TestPlan& plan) {
  for (const Input& input : plan.row_inputs) {
    for (const NodeId id : plan.graph.reachable(input.node)) {
      if (plan.graph[id].op == Op::Variable) return plan.graph[id].index;
    }
  }
  return -1;
}

void store_limits(const Interval& lower, const Interval& upper, double* limits) {
  limits[kLowerOuter] = lower.lo;
  limits[kLowerInner] = lower.hi;
  limits[kUpperInner] = upper.lo;
  limits[kUpperOuter] = upper.hi;
}

/// Encloses both ends of a range that is written with constants.
std::pair<Interval, Interval> ends_of(const Problem& problem, NodeId lo, NodeId hi, const Place& place,
                                      const std::string& name) {
  const auto value = [&](NodeId end) {
    return evaluate_constant(problem.model->description, end, problem.constants, place, "a limit of '" + name + "'");
  };
  const std::pair ends{value(lo), value(hi)};
  if (ends.first.lo > ends.second.hi) {
    throw InputError(place.text() + ": error: the lower limit of '" + name + "' is above its upper limit");
  }
  return ends;
}

void store_uncertain(const Problem& problem, const DataSet* data, const Interval& extension,
                     const UncertainInput& input, Criterion& criterion) {
  const Variable& variable = problem.model->description.variables[input.variable];
  const auto limits = [&](std::size_t index) {
    return &criterion.records[index * criterion.plan.record_size + input.offset];
  };
  if (variable.data < 0) {
    const auto [lower, upper] = ends_of(problem, variable.below, variable.above, variable.place, variable.name);
    for (std::size_t index = 0; index < criterion.size(); ++index) store_limits(lower, upper, limits(index));
    return;
  }
  const Measurements& column = data->variables[input.variable];
  const auto arm = [&](const Interval& bar) {
    return variable.kind == Variable::Kind::Deviation ? extension * bar : bar;
  };
  for (std::size_t index = 0; index < criterion.size(); ++index) {
    const std::size_t row = criterion.table_rows[index];
    if (variable.kind == Variable::Kind::Limits) {
      store_limits(column.below[row], column.above[row], limits(index));
    } else {
      const Interval below = arm(column.below[row]);
      const Interval above = column.above[row] == column.below[row] ? below : arm(column.above[row]);
      store_limits(column.value[row] - below, column.value[row] + above, limits(index));
    }
  }
}

Criterion prepare(const Problem& problem, std::size_t test) {
  const Description& model = problem.model->description;
  Criterion criterion{.test = test, .is_fit = test < model.fits.size(), .plan = plan_test(model, test)};
  const DataSet* data = criterion.is_fit ? &problem.data[model.fits[test].data] : nullptr;
  const FitRule rule = criterion.is_fit ? problem.rules[test] : FitRule{.quorum = 1};
  criterion.table_rows = spread_order(criterion.is_fit ? data->size() : 1);
  criterion.has_planes = criterion.size() >= kFewestRowsForPlanes && criterion.plan.is_one_band();
  const int key = criterion.has_planes ? key_of(criterion.plan) : -1;
  const bool has_blocks = key >= 0 && criterion.size() >= kFewestRowsForBlocks;
  if (has_blocks)
    criterion.table_rows = RowBlocks::arrange(std::move(criterion.table_rows), data->variables[key].value);
  criterion.quorum = static_cast<std::uint32_t>(std::min<std::int64_t>(rule.quorum, criterion.size() + 1));
  criterion.constants.resize(criterion.plan.constants_size);
  criterion.records.resize(std::size_t{criterion.size()} * criterion.plan.record_size);
  store_inputs(problem, data, criterion);
  for (const UncertainInput& input : criterion.plan.uncertain) {
    store_uncertain(problem, data, rule.extension, input, criterion);
  }
  if (has_blocks) criterion.blocks = std::make_shared<const RowBlocks>(criterion, problem.model->width);
  if (key >= 0 && criterion.quorum < criterion.size())
    criterion.neighbourhoods = std::make_shared<const Neighbourhoods>(criterion, data->variables[key].value);
  return criterion;
}

/// How many of a row's clauses have no play: neither their band nor any free variable has width.
int equalities_in(const Criterion& criterion, std::uint32_t row) {
  const auto is_thin = [&](int offset) {
    const double* limits = criterion.record(row) + offset;
    return limits[kLowerInner] >= limits[kUpperInner];
  };
  return static_cast<int>(std::ranges::count_if(criterion.plan.clauses, [&](const Clause& clause) {
    return (clause.band_offset >= 0 ? is_thin(clause.band_offset) : clause.fixed_band.is_point()) &&
           std::ranges::all_of(clause.free, [&](const Clause::FreeVariable& free) {
             return is_thin(criterion.plan.uncertain[free.uncertain].offset);
           });
  }));
}

int equalities_needed(const Criterion& criterion) {
  std::int64_t thin_rows_needed = criterion.quorum;
  int each = 0;
  for (std::uint32_t row = 0; row < criterion.size() && thin_rows_needed > 0; ++row) {
    const int count = equalities_in(criterion, row);
    each = std::max(each, count);
    if (count == 0) --thin_rows_needed;
  }
  return static_cast<int>(std::min<std::int64_t>(thin_rows_needed * each, kMostParameters));
}

double resolution_of(const Problem& problem, const Parameter& parameter) {
  if (parameter.resolution == kNoNode) return 0;
  const std::string what = "the resolution of '" + parameter.name + "'";
  const Interval value =
      evaluate_constant(problem.model->description, parameter.resolution, problem.constants, parameter.place, what);
  if (value.lo <= 0) throw InputError(parameter.place.text() + ": error: " + what + " must be positive");
  return value.hi;
}

}  // namespace

bool Criterion::uses_blocks(std::size_t open) const { return blocks != nullptr && kSparsestForBlocks * open >= size(); }

bool Criterion::uses_planes(std::size_t open) const {
  return has_planes && open >= kFewestOpenForPlanes && !uses_blocks(open);
}

KernelCost kernel_cost(const TestPlan& plan, KernelKind kind) {
  const auto cost_of = [&](const std::vector<int>& steps) {
    std::uint64_t cost = 0;
    for (const int step : steps) {
      const Op op = plan.steps[step].node.op;
      if (plan.steps[step].kind != Step::Kind::Operation || !plan.steps[step].is_used_by[static_cast<int>(kind)])
        continue;
      cost += op == Op::Pow ? 120 : is_elementary(op) ? 30 : op == Op::Div ? 6 : 3;
    }
    return cost;
  };
  std::uint64_t per_row = 2 + cost_of(plan.row_steps) + cost_of(plan.variable_steps);
  for (const Clause& clause : plan.clauses) per_row += 2 * cost_of(clause.witness_steps) + 10 * clause.free.size();
  const std::uint64_t quarters = kind == KernelKind::Natural ? 4 : 12 + plan.slope_count();
  return {(10 + cost_of(plan.box_steps)) * quarters / 4, per_row * quarters / 4};
}

Criteria::Criteria(const Problem& problem)
    : model(problem.model), functions(elementary_table(model->width).data()), constants(problem.constants) {
  const Description& description = model->description;
  for (const Parameter& parameter : description.parameters) {
    const int axis = dimension();
    const auto [lower, upper] = ends_of(problem, parameter.lo, parameter.hi, parameter.place, parameter.name);
    const Interval within = problem.within.empty() ? Interval::entire() : problem.within[axis];
    declared.push_back({lower.lo, upper.hi});
    fixed.push_back(lower.hi >= upper.lo);
    ranges.push_back(fixed.back() ? declared.back() : intersect(declared.back(), within));
    sure_ranges.push_back(fixed.back() ? declared.back() : intersect({lower.hi, upper.lo}, within));
    resolutions.push_back(resolution_of(problem, parameter));
    if (!fixed.back()) free_axes.push_back(axis);
  }
  std::vector<bool> uses_parameter(dimension());
  is_nonlinear_in.resize(dimension());

  for (std::size_t test = 0; test < test_count(description); ++test) {
    if (test < description.fits.size() ? problem.rules[test].quorum <= 0 : !problem.use_requirements) continue;
    if (test < description.fits.size() && description.minimises_cost()) {
      add_cost(problem, test);
      continue;
    }
    Criterion& criterion = all.emplace_back(prepare(problem, test));
    if (std::ranges::none_of(ranges, &Interval::is_empty)) criterion.steep_terms = SteepTerms::find(criterion, ranges);
    all_rows.insert(all_rows.end(), {0, criterion.size()});
    for (std::uint32_t row = 0; row < criterion.size(); ++row) all_rows.push_back(row);
    cost_of_all_rows += kernel_cost(criterion.plan, KernelKind::Natural).of(criterion.size());
    needs_every_row = needs_every_row && criterion.quorum >= criterion.size();
    is_single_use = is_single_use && criterion.plan.is_single_use;
    bool uses_free_parameter = false;
    for (const int axis : free_axes) {
      uses_free_parameter = uses_free_parameter || criterion.plan.uses_parameter[axis];
      if (criterion.plan.uses_parameter[axis]) uses_parameter[axis] = true;
      if (criterion.plan.is_nonlinear_in[axis]) is_nonlinear_in[axis] = true;
    }
    const int needed = equalities_needed(criterion);
    if (uses_free_parameter) equalities += needed;
    criterion.has_bars = criterion.is_fit && needed == 0;
  }
  if (minimises_cost()) describe_costs(problem, uses_parameter);
  std::ranges::copy_if(free_axes, std::back_inserter(used_axes), [&](int axis) { return uses_parameter[axis]; });
}

void Criteria::add_cost(const Problem& problem, std::size_t fit) {
  const Fit& source = model->description.fits[fit];
  CostFit& cost = costs.emplace_back(prepare(problem, fit));
  cost_of_all_rows += kernel_cost(cost.rows.plan, KernelKind::Natural).of(cost.rows.size());
  is_least_squares = is_least_squares && source.options.method == Method::LeastSquares;
  has_no_negative_cost = has_no_negative_cost && source.options.method != Method::Likelihood;
  if (source.options.clip && problem.cost.degrees_of_freedom == 0) {
    const Interval clip = enclose_shortest_decimal(*source.options.clip) * Interval::point(problem.cost.scale);
    cost.cap = intersect(clip * clip, {0, kInfinity});
    if (!(cost.cap.hi < 1e200)) throw InputError(source.place.text() + ": error: the clip is too large to square");
  }
  if (problem.rules[fit].covariance.empty()) return;
  cost.whitening = Whitening::of(problem.rules[fit].covariance, cost.rows.table_rows);
  if (!cost.whitening) {
    throw InputError(source.place.text() +
                     ": error: the covariance is too nearly singular to be inverted with certainty");
  }
}

void Criteria::describe_costs(const Problem& problem, std::vector<bool>& uses_parameter) {
  cost_rule = problem.cost;
  append_bound(all_rows, -kInfinity);
  std::vector<bool> is_curved = fixed;
  std::vector<bool> is_amplitude(dimension());
  for (const CostFit& cost : costs) {
    while (row_numbers.size() < cost.rows.size()) row_numbers.push_back(row_numbers.size());
    for (const Term& term : cost.rows.plan.terms_of(KernelKind::Linear)) {
      for (const Term::Column& column : term.columns) {
        for (const int axis : column.axes) uses_parameter[axis] = is_curved[axis] = true;
        if (column.parameter == kOffset) continue;
        uses_parameter[column.parameter] = true;
        is_curved[column.parameter] = false;  // even if its range turns out to be one value
        if (!column.axes.empty()) is_amplitude[column.parameter] = true;
      }
    }
  }
  variable_of.resize(dimension());
  int next = 0;
  for (const bool curved : {true, false}) {
    for (int axis = 0; axis < dimension(); ++axis) {
      if (is_curved[axis] != curved) continue;
      variable_of[axis] = next++;
      if (curved || is_amplitude[axis]) (curved ? curved_axes : amplitude_axes).push_back(axis);
    }
  }
  for (int axis = 0; axis < dimension() && cost_rule.degrees_of_freedom == 0; ++axis) {
    const Parameter& parameter = model->description.parameters[axis];
    if (!parameter.is_measured()) continue;
    const auto value = [&](NodeId formula) {
      return evaluate_constant(model->description, formula, constants, parameter.place, "'" + parameter.name + "'");
    };
    if (!(value(parameter.sd).lo > 0)) continue;
    priors.push_back({axis, value(parameter.measured), Interval::point(cost_rule.scale) / value(parameter.sd)});
    uses_parameter[axis] = true;
  }
}

double Criteria::delta_at(double least_cost) const {
  const double unit = cost_rule.degrees_of_freedom > 0
                          ? std::max(least_cost, 0.0) / static_cast<double>(cost_rule.degrees_of_freedom)
                          : cost_rule.scale * cost_rule.scale;
  return error_up(cost_rule.delta * unit);
}

double Criteria::scale_at(const Level& level) const {
  if (cost_rule.degrees_of_freedom == 0 || !(level.best < kInfinity)) return cost_rule.scale;
  return std::sqrt(std::max(level.best, kTiny) / static_cast<double>(cost_rule.degrees_of_freedom));
}

double Criteria::usual_row_cost(const Level& level) const {
  if (!has_no_negative_cost || !(level.best < kInfinity)) return 1;
  return level.ceiling() / static_cast<double>(longest_table());
}

}  // namespace hullfit
