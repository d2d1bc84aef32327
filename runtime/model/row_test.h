#pragma once

#include <vector>

#include "runtime/interval/affine.h"
#include "runtime/model/kernel.h"
#include "runtime/model/term_writer.h"

namespace hullfit {

/// See `StripField`.
template <class V>
struct StripOf {
  V lo, hi, error, range_lo, range_hi;
  std::vector<V> slopes;

  /// In the order in which they are stored.
  std::vector<V> fields(int parameter_count) const {
    std::vector<V> all{lo, hi, error, range_lo, range_hi};
    all.insert(all.end(), slopes.begin(), slopes.end());
    all.resize(kStripSlopes + parameter_count, V(0.0));
    return all;
  }
};

/// See `Verdict`.
template <class V>
struct RowOutcome {
  MaskOf<V> miss{}, hit{}, hard{}, partial{};
  std::vector<StripOf<V>> strips;
  std::vector<V> fields;  ///< All that is stored: the strips, or the terms of a cost.
};

/// The body of a kernel. With V a double it tests a row; with V a value of generated code it writes the code that does.
///
/// `Memory` reads the call's inputs: `range(i)`, `form(i)`, `constant(i)`, `record(i)`, `jump()` and `residual()`.
/// `Operations` has the `enclose` and `linearise` of runtime/interval.
template <class V, class Memory, class Operations>
class RowTest {
 public:
  /// Does the work that is the same for every row.
  RowTest(const TestPlan& plan, bool is_linear, const Memory& memory, const Operations& operations)
      : plan_(plan),
        is_linear_(is_linear),
        memory_(memory),
        operations_(operations),
        jump_(is_linear ? V(0.0) : memory.jump()),
        ranges_(plan.steps.size()),
        forms_(is_linear ? plan.steps.size() : 0) {
    run(plan.box_steps, is_linear);
  }

  /// Tests the row that `memory.record` now reads.
  RowOutcome<V> test_row() {
    run(plan_.row_steps, is_linear_);
    for (const UncertainInput& input : plan_.uncertain) {
      if (input.step >= 0) ranges_[input.step] = limits_at(input.offset).outer();
    }
    run(plan_.variable_steps, false);
    const Ranges whole = plan_.has_free_variables() ? ranges_ : Ranges();

    RowOutcome<V> row;
    std::vector<ClauseOutcome> outcomes;
    outcomes.reserve(plan_.clauses.size());
    for (const Clause& clause : plan_.clauses) {
      outcomes.push_back(clause.free.empty() ? test_plain(clause, row) : test_free(clause, whole, row));
    }
    combine(outcomes, row);
    for (const StripOf<V>& strip : row.strips)
      std::ranges::copy(strip.fields(plan_.parameter_count), std::back_inserter(row.fields));
    for (const Term& term : plan_.terms[is_linear_])
      TermWriter<V, Memory>{plan_, memory_, ranges_, forms_, row.fields}.write(term, is_linear_);
    return row;
  }

 private:
  using Mask = MaskOf<V>;
  using Range = EnclosureOf<V>;
  using Ranges = std::vector<Range>;

  struct Limits {
    V lower_outer, lower_inner, upper_inner, upper_outer;

    Range outer() const { return {lower_outer, upper_outer}; }
    Mask excludes(const Range& x) const { return x.empty || x.hi < lower_outer || x.lo > upper_outer; }
    Mask includes(const Range& x) const { return !x.partial && x.lo >= lower_inner && x.hi <= upper_inner; }
    /// An enclosure of the point between the limits that is nearest to `x`.
    Range nearest(const V& x) const {
      return {lesser(greater(x, lower_outer), upper_inner), lesser(greater(x, lower_inner), upper_outer)};
    }
  };

  struct ClauseOutcome {
    Mask miss;
    Mask somewhere;   // holds for some value of the free variables
    Mask everywhere;  // holds for all of them
    Mask partial;
    Mask hard_alone{};
    Mask hard_in_group{};
  };

  /// The formula at a value of the free variables that should make it large (or small), and a bound on how much
  /// larger (or smaller) any other value can make it.
  struct Extreme {
    Range range;
    V excess;
    AffineOf<V> form;
  };

  Limits limits_at(int offset) const {
    return {memory_.record(offset + kLowerOuter), memory_.record(offset + kLowerInner),
            memory_.record(offset + kUpperInner), memory_.record(offset + kUpperOuter)};
  }

  Limits band_of(const Clause& clause) const {
    const V lo(clause.fixed_band.lo);
    const V hi(clause.fixed_band.hi);
    return clause.band_offset >= 0 ? limits_at(clause.band_offset) : Limits{lo, lo, hi, hi};
  }

  void run(const std::vector<int>& positions, bool with_forms) {
    for (const int position : positions) {
      const Step& step = plan_.steps[position];
      if (!step.is_used_by[is_linear_]) continue;
      if (with_forms && step.in_formula) {
        forms_[position] = form_of(step);
        ranges_[position] = forms_[position].range;
      } else {
        ranges_[position] = range_of(step);
      }
    }
  }

  Range range_of(const Step& step) const {
    if (step.kind == Step::Kind::Number) return {V(step.number.lo), V(step.number.hi)};
    if (step.kind == Step::Kind::Parameter) {
      return {memory_.range(2 * step.node.index), memory_.range(2 * step.node.index + 1)};
    }
    if (step.kind != Step::Kind::Operation) return input_of(step);
    std::array<Range, 3> operands{};
    const std::size_t count = arity(step.node.op);
    for (std::size_t k = 0; k < count; ++k) operands[k] = ranges_[step.node.operands[k]];
    const V number(step.jump);
    const V side = step.jump == 0 ? V(0.0) : select(abs(jump_) >= number && abs(jump_) <= number, jump_, V(0.0));
    return operations_.enclose(step.node.op, step.node.index, std::span(operands.data(), count), side);
  }

  Range input_of(const Step& step) const {
    const auto read = [&](int field) {
      const int offset = step.input.offset + field;
      return step.kind == Step::Kind::Constant ? memory_.constant(offset) : memory_.record(offset);
    };
    if (!step.input.has_flag) return {read(0), read(1)};
    const V flag = read(2);
    return {read(0), read(1), flag >= V(double{kEmpty}), flag >= V(double{kPartial})};
  }

  AffineOf<V> form_of(const Step& step) const {
    if (step.kind == Step::Kind::Operation) {
      std::vector<AffineOf<V>> operands;
      for (const int operand : step.node.arguments()) operands.push_back(forms_[operand]);
      return operations_.linearise(step.node.op, step.node.index, operands);
    }
    if (step.kind != Step::Kind::Parameter) return affine::from_range(range_of(step));
    const int first = step.node.index * (kFormSlopes + plan_.parameter_count);
    AffineOf<V> form{range_of(step), memory_.form(first + kFormCentre), memory_.form(first + kFormError),
                     memory_.form(first + kFormRadius)};
    // A cost's cells are never sheared, so a parameter has only its own slope.
    if (plan_.is_cost()) form.slopes.assign(plan_.slots[step.node.index], V(0.0));
    for (int k = plan_.is_cost() ? step.node.index : 0; k <= step.node.index; ++k)
      form.slopes.push_back(memory_.form(first + kFormSlopes + k));
    return form;
  }

  /// Where the form is valid, the formula can only be between `lo` and `hi` inside the strip.
  static StripOf<V> strip_of(const AffineOf<V>& form, const V& lo, const V& hi, const Mask& usable,
                             const Range& range) {
    const Mask valid = usable && form.error < V(kLargest) && form.radius < V(kLargest);
    StripOf<V> strip{select(valid, sum_down(sum_down(lo - form.centre) - form.error), V(-kInfinity)),
                     select(valid, sum_up(sum_up(hi - form.centre) + form.error), V(kInfinity)),
                     select(valid, form.error, V(kInfinity)), range.lo, range.hi};
    for (const V& slope : form.slopes) strip.slopes.push_back(select(valid, slope, V(0.0)));
    return strip;
  }

  /// Where N/D is within h of y, N - y D is within h |D| of 0. For a ratio of polynomials that is linear in the
  /// coefficients, however wide their box. Replaces the strip where this one is thinner, and returns where it is
  /// missed.
  Mask clear_denominator(const Clause& clause, const Limits& band, StripOf<V>& strip) const {
    using namespace affine;
    const auto& [numerator, denominator, unused] = plan_.steps[clause.formula].node.operands;
    const AffineOf<V> bar = from_range(band.outer());
    const AffineOf<V> residual =
        sum(forms_[numerator], product(from_range(Range{-bar.centre, -bar.centre}), forms_[denominator]));
    const Range size = absolute(ranges_[denominator]);
    const V reach = round_up(bar.error * size.hi);
    StripOf<V> cleared =
        strip_of(residual, -reach, reach, reach < V(kLargest) && bar.error < V(kLargest), ranges_[clause.formula]);
    cleared.error = cleared.error + bar.error * (size.hi - size.lo);

    const Mask is_thinner = cleared.error < V(kLargest) && !(strip.error * size.lo <= cleared.error);
    for (V StripOf<V>::* field : {&StripOf<V>::lo, &StripOf<V>::hi, &StripOf<V>::error}) {
      strip.*field = select(is_thinner, cleared.*field, strip.*field);
    }
    for (std::size_t k = 0; k < strip.slopes.size(); ++k)
      strip.slopes[k] = select(is_thinner, cleared.slopes[k], strip.slopes[k]);
    return cleared.lo > residual.radius || cleared.hi < -residual.radius;
  }

  ClauseOutcome test_plain(const Clause& clause, RowOutcome<V>& row) const {
    const Limits band = band_of(clause);
    const Range& value = ranges_[clause.formula];
    Mask miss = band.excludes(value);
    if (is_linear_) {
      row.strips.push_back(strip_of(forms_[clause.formula], band.lower_outer, band.upper_outer, !Mask{}, value));
      if (clause.is_quotient) miss = clear_denominator(clause, band, row.strips.back()) || miss;
    }
    const Mask hit = band.includes(value);
    return {miss, hit, hit, value.partial};
  }

  /// `direction` is 1 for the largest value and -1 for the smallest. The witness is the corner that the derivative
  /// points to, or a parabola's vertex; the mean value theorem bounds the excess, which vanishes if it is monotonic.
  Extreme extreme_of(const Clause& clause, const Ranges& whole, double direction) {
    const V zero(0.0);
    V excess(0.0);
    for (const Clause::FreeVariable& free : clause.free) {
      const UncertainInput& input = plan_.uncertain[free.uncertain];
      const Limits limits = limits_at(input.offset);
      const Range slope = direction > 0 ? whole[free.slope] : negate(whole[free.slope]);
      const V rise = select(slope.empty, V(kInfinity), slope.hi);
      const V fall = select(slope.empty, V(kInfinity), -slope.lo);
      V aim = select(direction > 0 ? rise >= fall : rise > fall, V(kInfinity), V(-kInfinity));
      if (free.curvature >= 0) {
        const Range& curvature = whole[free.curvature];
        const Mask has_vertex = V(direction) * (curvature.lo + curvature.hi) < zero && rise > zero && fall > zero;
        aim = select(has_vertex,
                     limits.lower_outer + (limits.upper_outer - limits.lower_outer) * (rise / (rise + fall)), aim);
      }
      const Range witness = limits.nearest(aim);
      excess = excess + greater(rise * (limits.upper_outer - witness.lo),
                                greater(fall * (witness.hi - limits.lower_outer), zero));
      ranges_[input.step] = witness;
      if (is_linear_) forms_[input.step] = affine::from_range(witness);
    }
    run(clause.witness_steps, is_linear_);
    return {ranges_[clause.formula], error_up(excess), is_linear_ ? forms_[clause.formula] : AffineOf<V>{}};
  }

  ClauseOutcome test_free(const Clause& clause, const Ranges& whole, RowOutcome<V>& row) {
    const Limits band = band_of(clause);
    const Range& natural = whole[clause.formula];
    const Extreme top = extreme_of(clause, whole, 1);
    const Extreme bottom = extreme_of(clause, whole, -1);
    const Mask smooth = !natural.partial && abs(jump_) <= V(0.0);
    const Range value = narrowed(natural, select(smooth, sum_down(bottom.range.lo - bottom.excess), natural.lo),
                                 select(smooth, sum_up(top.range.hi + top.excess), natural.hi));
    if (is_linear_) {
      row.strips.push_back(strip_of(top.form, sum_down(band.lower_outer - top.excess), V(kInfinity), smooth, value));
      row.strips.push_back(
          strip_of(bottom.form, V(-kInfinity), sum_up(band.upper_outer + bottom.excess), smooth, value));
    }

    // A continuous formula that is at or above the band's foot at one point, and at or below its head at another,
    // meets the band on the way between them.
    const Mask above_foot = top.range.lo >= band.lower_inner;
    const Mask below_head = bottom.range.hi <= band.upper_inner;
    const Mask everywhere = band.includes(value);
    const Mask somewhere =
        (smooth && above_foot && below_head) || band.includes(top.range) || band.includes(bottom.range) || everywhere;

    const V blur = (top.range.hi - top.range.lo) + (bottom.range.hi - bottom.range.lo);
    const auto is_clear = [](const Range& x) { return !x.partial || x.empty; };
    const Mask jumps_within_row = natural.partial && (is_clear(top.range) || is_clear(bottom.range));
    const Mask witness_falls_short =
        (!above_foot && value.hi - top.range.hi > blur) || (!below_head && bottom.range.lo - value.lo > blur);
    return {band.excludes(value),
            somewhere,
            everywhere,
            natural.partial,
            jumps_within_row || (smooth && witness_falls_short),
            jumps_within_row || (smooth && !everywhere && value.hi - value.lo > V(1.5) * blur)};
  }

  /// Clauses of one group have a common witness if all but one of them hold everywhere, and that one somewhere.
  void combine(const std::vector<ClauseOutcome>& outcomes, RowOutcome<V>& row) const {
    row.hit = !Mask{};
    for (std::size_t group = 0; group < outcomes.size(); ++group) {
      if (plan_.clauses[group].group != static_cast<int>(group)) continue;
      Mask all = !Mask{};
      Mask all_but_one = !Mask{};
      Mask hard{};
      int members = 0;
      for (std::size_t index = 0; index <= group; ++index) {
        if (plan_.clauses[index].group != static_cast<int>(group)) continue;
        const ClauseOutcome& clause = outcomes[index];
        all_but_one = (all_but_one && clause.everywhere) || (all && clause.somewhere);
        all = all && clause.everywhere;
        hard = hard || clause.hard_in_group;
        row.miss = row.miss || clause.miss;
        row.partial = row.partial || clause.partial;
        ++members;
      }
      row.hit = row.hit && all_but_one;
      row.hard = row.hard || (!all_but_one && (members > 1 ? hard : outcomes[group].hard_alone));
    }
    row.hit = row.hit && !row.miss;
    const Mask open = !row.hit && !row.miss;
    row.hard = row.hard && open;
    row.partial = row.partial && open;
  }

  const TestPlan& plan_;
  bool is_linear_;
  const Memory& memory_;
  Operations operations_;
  V jump_;
  Ranges ranges_;
  std::vector<AffineOf<V>> forms_;
};

}  // namespace hullfit
