#pragma once

#include <vector>

#include "runtime/interval/affine.h"
#include "runtime/model/test_plan.h"

namespace hullfit {

/// The end of a cost's kernel: turns the values of a row's steps into the fields of a `Term`.
template <class V, class Memory>
struct TermWriter {
  using Range = EnclosureOf<V>;

  const TestPlan& plan;
  const Memory& memory;
  const std::vector<Range>& ranges;
  const std::vector<AffineOf<V>>& forms;
  std::vector<V>& fields;

  void write(const Term& term, bool is_linear) const {
    const Range& value = ranges[term.value];
    const V flag = select(value.empty, V(double{kEmpty}), select(value.partial, V(double{kPartial}), V(0.0)));
    fields.insert(fields.end(), {value.lo, value.hi, flag});
    if (term.count >= 0) fields.insert(fields.end(), {ranges[term.count].lo, ranges[term.count].hi});
    if (!is_linear) {
      for (const Term::Column& column : term.columns) fields.push_back(estimate_of(ranges[column.step]));
    } else if (term.divisor < 0) {
      for (const Term::Column& column : term.columns) add_column(column, forms[column.step], fields);
    } else {
      write_quotient(term);
    }
    for (const Term::Exponential& exponential : term.exponentials) {
      for (const int step : exponential.steps) {
        fields.push_back(select(ranges[step].empty, V(-kInfinity), ranges[step].lo));
        fields.push_back(select(ranges[step].empty, V(kInfinity), ranges[step].hi));
      }
    }
  }

  /// 0 where there is none, as for the slope of a root at its foot.
  static V estimate_of(const Range& range) {
    constexpr double kMost = 1e140;
    const V middle = V(0.5) * range.lo + V(0.5) * range.hi;
    return select(!range.empty && range.hi - range.lo < V(kMost) && abs(middle) < V(kMost), middle, V(0.0));
  }

  /// A form that explains little of the range is worse than the range itself, whose corners it overshoots.
  void add_column(const Term::Column& column, const AffineOf<V>& form, std::vector<V>& out) const {
    constexpr double kMostError = 0.3;  // of the range's width
    const Range& range = form.range;
    const auto is_used =
        form.error < V(kMostError) * (range.hi - range.lo) && form.radius + abs(form.centre) < V(kLargest);
    out.push_back(form.slopes.empty() ? range.lo : select(is_used, sum_down(form.centre - form.error), range.lo));
    out.push_back(form.slopes.empty() ? range.hi : select(is_used, sum_up(form.centre + form.error), range.hi));
    for (const int axis : column.axes) {
      const auto slot = static_cast<std::size_t>(plan.slots[axis]);
      out.push_back(slot < form.slopes.size() ? select(is_used, form.slopes[slot], V(0.0)) : V(0.0));
    }
  }

  /// Adds the column, and returns about how uncertain it leaves the value.
  V add_and_weigh(const Term::Column& column, const AffineOf<V>& form, std::vector<V>& out) const {
    const std::size_t first = out.size();
    add_column(column, form, out);
    const V width = out[first + 1] - out[first];
    if (column.parameter == kOffset) return width;
    const V lo = memory.range(2 * column.parameter);
    const V hi = memory.range(2 * column.parameter + 1);
    return width * greater(hi, -lo) + lesser(form.radius, V(kLargest)) * (hi - lo) * V(0.5);
  }

  void write_quotient(const Term& term) const {
    const Range size = absolute(ranges[term.divisor]);
    const V factor = greater(round_down(V(1.0) / size.hi), V(0.0));
    const V lost = V(1.0) - size.lo * factor;
    std::vector<V> plain{V(0.0)};
    std::vector<V> cleared{lost};
    V plain_doubt(0.0);
    V cleared_doubt = V(2.0) * lost * memory.residual();
    for (const Term::Column& column : term.columns) {
      const AffineOf<V> part = affine::product(forms[column.cleared], affine::from_range(Range{factor, factor}));
      plain_doubt = plain_doubt + add_and_weigh(column, forms[column.step], plain);
      cleared_doubt = cleared_doubt + add_and_weigh(column, part, cleared);
    }
    const auto is_cleared = size.hi > V(kTiny) && cleared_doubt < V(kLargest) && !(plain_doubt <= cleared_doubt);
    for (std::size_t field = 0; field < plain.size(); ++field)
      fields.push_back(select(is_cleared, cleared[field], plain[field]));
  }
};

}  // namespace hullfit
