#include "runtime/search/proof/cost/plane.h"

#include "runtime/interval/arithmetic.h"

namespace hullfit {
namespace {

/// An upper bound on the x in `range` for which x * factor can be at most `limit`.
double largest_allowed(const Enclosure& range, const Enclosure& factor, double limit) {
  if (limit >= 0) return factor.lo > 0 ? round_up(limit / factor.lo) : kInfinity;
  if (range.hi > 0 && factor.lo < 0 && round_down(range.hi * factor.lo) <= limit) return kInfinity;
  return factor.hi > 0 ? round_up(limit / factor.hi) : -kInfinity;
}

}  // namespace

struct Plane::Expansion {
  /// Left uninitialised: most of the array is never used.
  struct Part {
    double anchor;
    double factor_lo;
    double factor_hi;
    double least;
  };

  std::array<Part, kMostVariables> parts;
  double least;
};

void Plane::reset(int curved_count, int variable_count) {
  curved_count_ = curved_count;
  coefficients_.assign(variable_count - curved_count + 1, {});
  slopes_.assign(coefficients_.size() * curved_count, 0);
}

void Plane::add_to_coefficient(int variable, const Interval& term) {
  Interval& sum = coefficients_[row_of(variable)];
  sum = {sum_down(sum.lo + term.lo), sum_up(sum.hi + term.hi)};
}

// No t is larger than 1, so the coefficient can take up the rounding of a slope.
void Plane::add_to_slope(int variable, int curved, double term) {
  double& sum = slopes_[row_of(variable) * curved_count_ + curved];
  const bool is_exact = sum == 0;
  sum += term;
  if (!is_exact) add_to_coefficient(variable, {-abs(sum) * kUlp, abs(sum) * kUlp});
}

// Each t is measured from the end towards which the plane falls. The products with y then have one sign wherever the
// slope has, and nothing is lost to them, however wide y is.
void Plane::expand(BoxView box, Expansion& expansion) const {
  const auto range_of = [&](std::size_t row) { return enclosure(box[curved_count_ + row - 1]); };
  const auto slope_of = [&](std::size_t row, int curved) {
    return enclosure(Interval::point(slopes_[row * curved_count_ + curved]));
  };
  expansion.least = 0;
  const auto add_part = [&](std::size_t variable, double anchor, const Enclosure& factor) {
    const Enclosure offset = subtract(enclosure(box[variable]), {anchor, anchor});
    expansion.parts[variable] = {anchor, factor.lo, factor.hi, multiply(offset, factor).lo};
    expansion.least = sum_down(expansion.least + expansion.parts[variable].least);
  };
  for (int curved = 0; curved < curved_count_; ++curved) {
    Enclosure slope = slope_of(0, curved);
    for (std::size_t row = 1; row < coefficients_.size(); ++row) {
      if (slope_of(row, curved).lo != 0) slope = add(slope, multiply(range_of(row), slope_of(row, curved)));
    }
    add_part(curved, slope.lo > -slope.hi ? box[curved].lo : box[curved].hi, slope);
  }
  for (std::size_t row = 0; row < coefficients_.size(); ++row) {
    Enclosure factor = enclosure(coefficients_[row]);
    for (int curved = 0; curved < curved_count_; ++curved) {
      const double term = slope_of(row, curved).lo * expansion.parts[curved].anchor;
      if (slope_of(row, curved).lo != 0) factor = add(factor, {round_down(term), round_up(term)});
    }
    if (row == 0) {
      expansion.least = sum_down(expansion.least + factor.lo);
    } else {
      add_part(curved_count_ + row - 1, 0, factor);
    }
  }
}

double Plane::least(BoxView box) const {
  Expansion expansion;
  expand(box, expansion);
  return expansion.least;
}

bool Plane::contract(std::span<Interval> box, double ceiling) const {
  Expansion expansion;
  expand(box, expansion);
  if (expansion.least > ceiling) return false;
  const double room = sum_up(ceiling - expansion.least);
  if (!(room < kLargest)) return true;
  for (std::size_t variable = 0; variable < box.size(); ++variable) {
    const auto& [anchor, factor_lo, factor_hi, least] = expansion.parts[variable];
    const Enclosure offset = subtract(enclosure(box[variable]), {anchor, anchor});
    const Enclosure factor{factor_lo, factor_hi};
    const double limit = sum_up(room + least);
    const double most = largest_allowed(offset, factor, limit);
    const double fewest = -largest_allowed(negate(offset), negate(factor), limit);
    box[variable] = intersect(box[variable], {sum_down(anchor + fewest), sum_up(anchor + most)});
    if (box[variable].is_empty()) return false;
  }
  return true;
}

}  // namespace hullfit
