#include "runtime/search/proof/cost/overflow.h"

#include "runtime/interval/operations.h"

namespace hullfit {
namespace {

/// A larger amplitude can still be contracted.
constexpr double kUnderflowing = 1e-90;

class OneCell {
 public:
  OneCell(const TermEvaluator::Run& run, const Cells& cells, int lane)
      : term_(run.term), values_(run.values), cells_(cells), lane_(lane) {}

  void bound(std::size_t exponential, double ceiling) {
    const Term::Column& column = term_.columns[term_.exponentials[exponential].column];
    const int position = term_.field_of_exponential(exponential);
    const int factor = position + 4;
    const Interval rate = range_at(0, position + 2);
    if (rate.contains(0)) return;
    std::optional<std::size_t> top;
    const auto height = [&](std::size_t row) { return (rate.lo > 0 ? 1 : -1) * range_at(row, position).mid(); };
    for (std::size_t row = 0; row < values_.size; ++row) {
      if (range_at(row, position).is_finite() && !range_at(row, factor).contains(0) &&
          (!top || height(row) > height(*top)))
        top = row;
    }
    const double amplitude = cells_.range(lane_, column.parameter).magnitude();
    const auto addend_at = [&](std::size_t row) { return round_up(amplitude * range_at(row, factor + 2).magnitude()); };
    const double largest =
        top && amplitude > 0 ? sum_up(largest_product(*top, column, ceiling) + addend_at(*top)) : kInfinity;
    if (!(largest < kLargest)) return;

    const Term::Column& offset = *std::ranges::find(term_.columns, kOffset, &Term::Column::parameter);
    for (std::size_t row = 0; row < values_.size; ++row) {
      const Enclosure exponent =
          multiply(subtract(enclosure(range_at(row, position)), enclosure(range_at(*top, position))), enclosure(rate));
      const Enclosure factors =
          multiply(enclosure(range_at(row, factor)), reciprocal(enclosure(range_at(*top, factor))));
      const Enclosure ratio = multiply(enclose<double>(Op::Exp, 0, {&exponent, 1}, 0), absolute(factors));
      const double size = sum_up(round_up(ratio.hi * largest) + addend_at(row));
      if (!(size < size_of(row, column))) continue;
      for (int field = 0; field < 2 + std::ssize(column.axes); ++field) at(row, column.field + field) = 0;
      at(row, offset.field) = sum_down(at(row, offset.field) - size);
      at(row, offset.field + 1) = sum_up(at(row, offset.field + 1) + size);
    }
  }

 private:
  double& at(std::size_t row, int field) const { return values_.at(row, field)[lane_]; }
  Interval range_at(std::size_t row, int field) const { return {at(row, field), at(row, field + 1)}; }

  /// An upper bound on the size of a column's part in a row's value.
  double size_of(std::size_t row, const Term::Column& column) const {
    double size = range_at(row, column.field).magnitude();
    for (int k = 0; k < std::ssize(column.axes); ++k) size += abs(at(row, column.field + 2 + k));
    const double factor = column.parameter == kOffset ? 1 : cells_.range(lane_, column.parameter).magnitude();
    return factor == 0 ? 0 : error_up(error_up(size) * factor);
  }

  /// The same at a solution. As log x <= x/e, a deviance is more than the mean less twice the count.
  double largest_product(std::size_t row, const Term::Column& column, double ceiling) const {
    double size = values_.loss == Loss::Square ? sqrt(ceiling) : ceiling + 2 * at(row, kCountHi);
    for (const Term::Column& other : term_.columns) size += &other == &column ? 0 : size_of(row, other);
    return error_up(size);
  }

  const Term& term_;
  const TermValues& values_;
  const Cells& cells_;
  int lane_;
};

}  // namespace

void bound_overflowing_columns(const TermEvaluator::Run& run, const Cells& cells, LaneMask lanes, double ceiling) {
  for (std::size_t index = 0; index < run.term.exponentials.size(); ++index) {
    const int amplitude = run.term.columns[run.term.exponentials[index].column].parameter;
    for (const int lane : lanes_in(lanes)) {
      if (cells.range(lane, amplitude).magnitude() < kUnderflowing) OneCell(run, cells, lane).bound(index, ceiling);
    }
  }
}

}  // namespace hullfit
