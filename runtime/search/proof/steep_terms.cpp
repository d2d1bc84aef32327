#include "runtime/search/proof/steep_terms.h"

#include <algorithm>

#include "runtime/interval/operations.h"
#include "runtime/search/proof/row_blocks.h"

namespace hullfit {
namespace {

// When a term is looked at, and which cuts are advised. None of this bears on what is proved.
/// With smaller exponents than this, cutting K does as well.
constexpr double kLargeExponent = 20;
/// The exponents of the first few open rows must differ by this much for a try, and by this much for it to be likely
/// to succeed once the rest is known.
constexpr std::size_t kRowsSampled = 8;
constexpr double kLeastSpread = 1;
constexpr double kSteepSpread = 8;
constexpr std::uint64_t kCostPerStep = 20;

using Term = SteepTerms::Term;
using Values = std::vector<Enclosure>;

Enclosure apply(Op op, const Enclosure& a, const Enclosure& b = {}) {
  return enclose<double>(op, 0, std::array{a, b}, 0.0);
}

double least_size(const Interval& x) { return x.contains(0) ? 0 : std::min(abs(x.lo), abs(x.hi)); }

/// These have the value of their first operand.
bool passes_on(Op op) { return op == Op::Refined || op == Op::Restricted; }

void evaluate(const Criterion& criterion, std::span<const int> positions, const double* record, BoxView parameters,
              Values& values) {
  for (const int position : positions) {
    const Step& step = criterion.plan.steps[position];
    if (!step.in_formula) continue;
    if (step.kind == Step::Kind::Operation) {
      std::array<Enclosure, 3> operands{};
      const std::size_t count = arity(step.node.op);
      for (std::size_t k = 0; k < count; ++k) operands[k] = values[step.node.operands[k]];
      values[position] = enclose<double>(step.node.op, step.node.index, std::span(operands.data(), count), 0.0);
    } else if (step.kind == Step::Kind::Constant || step.kind == Step::Kind::Row) {
      const double* field = (step.kind == Step::Kind::Row ? record : criterion.constants.data()) + step.input.offset;
      const double flag = step.input.has_flag ? field[2] : double{kDefined};
      values[position] = {field[0], field[1], flag >= double{kEmpty}, flag >= double{kPartial}};
    } else {
      values[position] = enclosure(step.kind == Step::Kind::Number ? step.number : parameters[step.node.index]);
    }
  }
}

/// Completes the values of the steps that are common to all rows.
void evaluate_row(const Criterion& criterion, const double* record, Values& values) {
  evaluate(criterion, criterion.plan.row_steps, record, {}, values);
  for (const UncertainInput& input : criterion.plan.uncertain) {
    if (input.step >= 0) values[input.step] = {record[input.offset + kLowerOuter], record[input.offset + kUpperOuter]};
  }
  evaluate(criterion, criterion.plan.variable_steps, record, {}, values);
}

Interval product_of(const std::vector<SteepTerms::Factor>& factors, const Values& values) {
  Enclosure product{1, 1};
  for (const auto& [step, divides] : factors) product = apply(divides ? Op::Div : Op::Mul, product, values[step]);
  return product.empty ? Interval::entire() : bounds(product);
}

Enclosure exponent_of(const Node& node, const Values& values) {
  const Enclosure& first = values[node.operands[0]];
  return node.op == Op::Exp ? first : multiply(values[node.operands[1]], apply(Op::Log, first));
}

/// Whether the term can be a tiny factor times a huge one.
bool is_indeterminate(const TestPlan& plan, const Term& term, const Values& of_all_rows) {
  const Enclosure exponent = exponent_of(plan.steps[term.path.front()].node, of_all_rows);
  const Interval factor = product_of(term.common_factors, of_all_rows);
  return (exponent.hi > kLargeExponent && factor.contains(0)) || (exponent.lo < -kLargeExponent && !factor.is_finite());
}

/// Takes formulas apart.
class Dissector {
 public:
  Dissector(const TestPlan& plan, const std::vector<bool>& is_common) : plan_(plan), is_common_(is_common) {
    for (const Step& step : plan.steps) {
      AxisSet axes = step.kind == Step::Kind::Parameter ? AxisSet{1} << step.node.index : 0;
      for (const int operand : operands_of(step)) axes |= axes_[operand];
      axes_.push_back(axes);
    }
  }

  /// Nothing unless the clause's formula is linear in this step, by one path.
  std::optional<Term> term_of(int clause, int exponential) const {
    std::vector<bool> depends(plan_.steps.size());
    for (std::size_t position = exponential; position < depends.size(); ++position) {
      depends[position] = static_cast<int>(position) == exponential ||
                          std::ranges::any_of(operands_of(plan_.steps[position]), [&](int k) { return depends[k]; });
    }
    Term term{.clause = clause, .path = {plan_.clauses[clause].formula}, .exponent_axes = axes_[exponential]};
    AxisSet factor_axes = 0;
    while (term.path.back() != exponential) {
      if (!depends[term.path.back()]) return std::nullopt;
      const Node& node = plan_.steps[term.path.back()].node;
      const bool is_first = node.op == Op::Neg || passes_on(node.op) || depends[node.operands[0]];
      term.path.push_back(node.operands[is_first ? 0 : 1]);
      if (node.op == Op::Neg || passes_on(node.op)) continue;
      const bool is_sum = node.op == Op::Add || node.op == Op::Sub;
      if (!is_sum && node.op != Op::Mul && !(node.op == Op::Div && is_first)) return std::nullopt;
      const int other = node.operands[is_first ? 1 : 0];
      if (depends[other]) return std::nullopt;
      (is_sum ? term.rest_axes : factor_axes) |= axes_[other] | factor_axes;
      if (!is_sum) add_factors({other, node.op == Op::Div}, term);
    }
    std::ranges::reverse(term.path);
    return term;
  }

 private:
  static std::span<const int> operands_of(const Step& step) {
    return std::span(step.node.operands).first(step.kind == Step::Kind::Operation ? arity(step.node.op) : 0);
  }

  // Signs do not matter, as only sizes are compared. A divisor is kept whole, so that no factor of it is inverted
  // twice.
  void add_factors(SteepTerms::Factor factor, Term& term) const {
    const Step& step = plan_.steps[factor.step];
    const Op op = step.node.op;
    if (is_common_[factor.step]) {
      term.common_factors.push_back(factor);
    } else if (step.kind == Step::Kind::Operation && !factor.divides && (op == Op::Mul || op == Op::Div)) {
      add_factors({step.node.operands[0]}, term);
      add_factors({step.node.operands[1], op == Op::Div}, term);
    } else {
      term.row_factors.push_back(factor);
    }
  }

  const TestPlan& plan_;
  const std::vector<bool>& is_common_;
  std::vector<AxisSet> axes_;
};

/// One term on one cell. It compares rows with a reference row.
class Comparison {
 public:
  Comparison(const Criterion& criterion, const std::vector<bool>& is_common, const Term& term, const Values& values)
      : criterion_(criterion), steps_(criterion.plan.steps), is_common_(is_common), term_(term), row_(values) {}

  void move_to(std::uint32_t row) {
    record_ = criterion_.record(row);
    evaluate_row(criterion_, record_, row_);
    cost += kCostPerStep * steps_.size();
  }
  void refer_to(std::uint32_t row) {
    move_to(row);
    reference_ = row_;
  }

  /// The row's exponent less the reference's. Unless it is unbounded both ways, the reference's exists wherever the
  /// row's does.
  Interval rise() {
    is_comparable_ = true;
    const Node& node = steps_[term_.path.front()].node;
    const auto [first, second, unused] = node.operands;
    Enclosure rise{};
    if (node.op == Op::Exp) {
      rise = change_of(first);
    } else {
      is_comparable_ = row_[first].lo > 0 && reference_[first].lo > 0;
      const Enclosure log = apply(Op::Log, row_[first]);
      rise = is_common_[first] ? multiply(log, change_of(second))
                               : multiply(row_[second], plain_change(log, apply(Op::Log, reference_[first])));
    }
    return is_comparable_ && !rise.empty ? bounds(rise) : Interval::entire();
  }

  /// Holds the term wherever the row is hit.
  Interval allowed() const {
    const Clause& clause = criterion_.plan.clauses[term_.clause];
    const double* limits = record_ + std::max(clause.band_offset, 0);
    const Interval band =
        clause.band_offset < 0 ? clause.fixed_band : Interval{limits[kLowerOuter], limits[kUpperOuter]};
    std::optional<Enclosure> rest;
    for (std::size_t k = 1; k < term_.path.size(); ++k) {
      const Node& node = steps_[term_.path[k]].node;
      if (passes_on(node.op) || (!rest && node.op != Op::Add && node.op != Op::Sub)) continue;
      const Enclosure own = rest.value_or(Enclosure{0, 0});
      if (node.op == Op::Neg) {
        rest = negate(own);
      } else {
        const auto [first, second, unused] = node.operands;
        rest = first == term_.path[k - 1] ? apply(node.op, own, row_[second]) : apply(node.op, row_[first], own);
      }
    }
    return !rest ? band : rest->empty ? Interval::entire() : band - bounds(*rest);
  }

  /// Holds the size of K exp(u) at the reference wherever the row is hit.
  Interval size_at_reference() {
    const Interval exponent = rise();
    if (exponent == Interval::entire()) return {0, kInfinity};
    const Interval ratio = product_of(term_.row_factors, row_) * bounds(apply(Op::Exp, enclosure(exponent)));
    const Interval term = allowed();
    const double least = least_size(term) / std::max(ratio.magnitude(), kTiny);
    const double most = least_size(ratio) > 0 ? term.magnitude() / least_size(ratio) : kInfinity;
    return {round_down(std::min(least, kLargest)), most < kLargest ? round_up(most) : kInfinity};
  }

  std::uint64_t cost = 0;

 private:
  Enclosure plain_change(const Enclosure& at_row, const Enclosure& at_reference) {
    is_comparable_ = is_comparable_ && !at_reference.partial;
    return subtract(at_row, at_reference);
  }

  /// A step's value less that at the reference. What the rows share is factored out, so it may be unbounded.
  Enclosure change_of(int position) {
    const Node& node = steps_[position].node;
    const auto [a, b, unused] = node.operands;
    if (steps_[position].kind == Step::Kind::Operation && !is_common_[position]) {
      const bool is_binary = arity(node.op) == 2;
      if (passes_on(node.op)) return change_of(a);
      if (node.op == Op::Neg) return negate(change_of(a));
      if (node.op == Op::PowInt && node.index == 2) return multiply(change_of(a), add(row_[a], reference_[a]));
      if (is_binary && (is_common_[a] || is_common_[b])) {
        const int own = is_common_[a] ? b : a;
        if (node.op == Op::Add || (node.op == Op::Sub && own == a)) return change_of(own);
        if (node.op == Op::Sub) return negate(change_of(own));
        if (node.op == Op::Mul || (node.op == Op::Div && own == a))
          return apply(node.op, change_of(own), row_[own == a ? b : a]);
        if (node.op == Op::Div) {
          const Enclosure one{1, 1};
          return multiply(row_[a], plain_change(apply(Op::Div, one, row_[b]), apply(Op::Div, one, reference_[b])));
        }
      }
    }
    return plain_change(row_[position], reference_[position]);
  }

  const Criterion& criterion_;
  const std::vector<Step>& steps_;
  const std::vector<bool>& is_common_;
  const Term& term_;
  const double* record_ = nullptr;
  Values row_;
  Values reference_;
  bool is_comparable_ = true;
};

/// The largest number of the intervals that share a point.
std::size_t deepest_overlap(std::vector<double> starts, std::vector<double> ends) {
  std::ranges::sort(starts);
  std::ranges::sort(ends);
  std::size_t deepest = 0;
  std::size_t ended = 0;
  for (std::size_t started = 0; started < starts.size(); ++started) {
    while (ends[ended] < starts[started]) ++ended;
    deepest = std::max(deepest, started + 1 - ended);
  }
  return deepest;
}

// The reference has more rows above it than may be missed. One of those is hit, which keeps the term tiny below.
bool is_outvoted(Comparison& comparison, const std::vector<std::uint32_t>& rows, std::size_t slack) {
  std::vector<std::pair<double, std::uint32_t>> by_exponent;
  for (const std::uint32_t row : rows) {
    comparison.move_to(row);
    const Interval rise = comparison.rise();
    by_exponent.emplace_back(-std::copysign(least_size(rise), rise.lo), row);
  }
  std::ranges::sort(by_exponent);
  comparison.refer_to(by_exponent[std::min(slack + 1, rows.size() - 1)].second);
  std::vector<double> starts;
  std::vector<double> ends;
  for (const std::uint32_t row : rows) {
    comparison.move_to(row);
    const Interval size = comparison.size_at_reference();
    starts.push_back(size.lo);
    ends.push_back(size.hi);
  }
  return deepest_overlap(std::move(starts), std::move(ends)) + slack < rows.size();
}

SteepTerms::Finding examine_term(Comparison& comparison, const Term& term, const std::vector<std::uint32_t>& rows,
                                 std::size_t slack) {
  const std::size_t sampled = std::min(rows.size(), kRowsSampled);
  Interval spread;
  std::size_t allow_zero = 0;
  bool is_rest_finite = true;
  comparison.refer_to(rows.front());
  for (const std::uint32_t row : std::span(rows).first(sampled)) {
    comparison.move_to(row);
    const Interval rise = comparison.rise();
    spread = {std::max(spread.lo, least_size(rise)), std::max(spread.hi, rise.magnitude())};
    allow_zero += comparison.allowed().contains(0) ? 1 : 0;
    is_rest_finite = is_rest_finite && comparison.allowed().is_finite();
  }
  if (spread.lo > kLeastSpread && allow_zero < sampled && is_outvoted(comparison, rows, slack))
    return {.is_refuted = true};
  if (spread.lo < kSteepSpread) return {.hindrances = spread.hi > 2 * kSteepSpread ? term.exponent_axes : 0};
  return {.hindrances = is_rest_finite && allow_zero == sampled ? term.rest_axes : 0};
}

}  // namespace

std::shared_ptr<const SteepTerms> SteepTerms::find(const Criterion& criterion, BoxView ranges) {
  const TestPlan& plan = criterion.plan;
  if (criterion.size() < 2) return nullptr;
  auto found = std::make_shared<SteepTerms>();
  found->is_common_.resize(plan.steps.size());
  for (const int position : plan.box_steps) found->is_common_[position] = true;
  const Dissector dissector(plan, found->is_common_);
  for (int position = 0; position < std::ssize(plan.steps); ++position) {
    const Step& step = plan.steps[position];
    if (step.kind != Step::Kind::Operation || !step.in_formula || found->is_common_[position]) continue;
    const auto is_common = [&](int operand) { return found->is_common_[operand]; };
    if (step.node.op != Op::Exp && !(step.node.op == Op::Pow && std::ranges::any_of(step.node.arguments(), is_common)))
      continue;
    for (int clause = 0; clause < std::ssize(plan.clauses); ++clause) {
      if (std::optional<Term> term = dissector.term_of(clause, position)) found->terms_.push_back(std::move(*term));
    }
  }
  if (found->terms_.empty()) return nullptr;
  found->hull_record_.resize(plan.record_size);
  store_hull(criterion, 0, criterion.size(), found->hull_record_.data());
  Values values(plan.steps.size());
  evaluate(criterion, plan.box_steps, nullptr, ranges, values);
  evaluate_row(criterion, found->hull_record_.data(), values);
  std::erase_if(found->terms_, [&](const Term& term) { return !is_indeterminate(plan, term, values); });
  return found->terms_.empty() ? nullptr : found;
}

SteepTerms::Finding SteepTerms::examine(const Criterion& criterion, const Tally& tally, int lane, BoxView parameters,
                                        Work& work) const {
  const std::size_t slack = tally.possible[lane] - criterion.quorum;
  if (tally.possible[lane] - tally.hits[lane] < slack + 2) return {};
  Values values(criterion.plan.steps.size());
  evaluate(criterion, criterion.plan.box_steps, nullptr, parameters, values);
  evaluate_row(criterion, hull_record_.data(), values);
  work.cost += kCostPerStep * values.size();
  Finding finding;
  std::vector<std::uint32_t> rows;
  for (const Term& term : terms_) {
    if (finding.is_refuted || !is_indeterminate(criterion.plan, term, values)) continue;
    rows.clear();
    for (std::size_t index = 0; index < tally.rows.size(); ++index) {
      if (tally.is_open(index, lane)) rows.push_back(tally.rows[index]);
    }
    Comparison comparison(criterion, is_common_, term, values);
    const Finding of_term = examine_term(comparison, term, rows, slack);
    finding = {of_term.is_refuted, finding.hindrances | of_term.hindrances};
    work.cost += comparison.cost;
  }
  return finding;
}

}  // namespace hullfit
