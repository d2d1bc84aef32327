#include "compiler/draft/ranges.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/analysis/outliers.h"
#include "runtime/interval/decimal.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr double kLookFactor = 100;         // on a parameter's size, for the first look
constexpr double kLinearLookFactor = 1e30;  // for amplitudes, whose size is all but free
constexpr double kProofFactor = 100;        // on the best value, either way
constexpr double kLargest = 1e150;          // its square is finite
constexpr double kNearOverflow = 1e100;     // proofs are slow there
constexpr double kMostGrowthOfPower = 1e15;

double power_above(double size) {
  return std::pow(10, std::ceil(std::log10(std::clamp(size, 1 / kLargest, kLargest))));
}
double power_below(double size) { return 1 / power_above(1 / size); }
Interval either_sign(double size) { return {-size, size}; }

/// To the second digit of the width.
Interval rounded_outward(const Interval& range) {
  const double step = power_below(range.width()) / 10;
  return {step * std::floor(range.lo / step), step * std::ceil(range.hi / step)};
}

/// Down to three digits.
double rounded_inward(double size) {
  return nearest_double(format_decimal(size, 3, DecimalRounding::Down)).value_or(size);
}

std::string given_range(const std::string& name, const std::string& text) {
  const std::size_t colon = text.find(':');
  const std::string lo = text.substr(0, colon);
  const std::string hi = colon == std::string::npos ? lo : text.substr(colon + 1);
  if (lo.empty() || hi.empty() || text.find_first_of(",[]") != std::string::npos) {
    throw InputError(fmt::format("--range: '{}' is not like {}=0:10", excerpt(text), name));
  }
  return fmt::format("[{}, {}]", lo, hi);
}

Interval range_around(double value, double error, const ParameterRole& role, bool is_singular_at_zero) {
  const double size = std::abs(value);
  // A flat direction has no meaningful error; if the limits are really that wide, the range will grow.
  error = std::min(std::isfinite(error) ? error : size, 10 * std::max(size, role.size));
  if (role.column_span > 0) {
    const double reach = std::max(2 * role.column_span, 10 * error);
    return rounded_outward({value - reach, value + reach});
  }
  if (role.is_linear || size == 0 || (size < 2 * error && size < role.size && !is_singular_at_zero)) {
    const double most = std::max(size, error);
    return either_sign(power_above(kProofFactor * (most > 0 ? most : role.size)));
  }
  // One sign keeps out the pole of a divisor.
  const Interval sizes{power_below(size / kProofFactor), power_above(size * kProofFactor)};
  return value > 0 ? sizes : -sizes;
}

/// The range with its upper end moved out, further each time.
Interval grown_upward(const Interval& range, const ParameterRole& role, int growths) {
  const double factor = std::pow(1e3, 1 << growths);
  if (role.column_span > 0) return rounded_outward({range.lo, range.hi + range.width() * std::sqrt(factor)});
  if (range.hi > 0) return {range.lo, power_above(range.hi * factor)};
  const bool is_far_from_zero = -range.hi > role.size;
  return {range.lo, is_far_from_zero ? -power_below(-range.hi / (factor * factor)) : -range.lo};
}

}  // namespace

RangeChoice::RangeChoice(const Draft& draft, SampledEquation equation) : equation_(std::move(equation)) {
  const std::vector<ParameterRole> roles = equation_.roles();
  for (std::size_t index = 0; index < roles.size(); ++index) {
    Entry& entry = entries_.emplace_back(Entry{.role = roles[index]});
    const ParameterRole& role = entry.role;
    const auto given = draft.request.ranges.find(draft.parameters[index]);
    if (given != draft.request.ranges.end()) entry.given = given_range(given->first, given->second);
    if (role.unaliased != ParameterRole().unaliased) {
      entry.allowed = {role.unaliased.lo > 0 ? rounded_inward(role.unaliased.lo) : 0,
                       rounded_inward(role.unaliased.hi)};
    }
    const double reach = role.column_span > 0
                             ? role.size + role.column_span
                             : power_above(role.size * (role.is_linear ? kLinearLookFactor : kLookFactor));
    entry.range = intersect(either_sign(role.unaliased.hi < kInfinity ? kLargest : reach), entry.allowed);
  }
}

RangeTexts RangeChoice::texts() const {
  RangeTexts texts;
  for (const Entry& entry : entries_) {
    texts.push_back(entry.given.empty() ? fmt::format("[{:.14g}, {:.14g}]", entry.range.lo + 0.0, entry.range.hi + 0.0)
                                        : entry.given);
  }
  return texts;
}

bool RangeChoice::are_all_given() const { return std::ranges::none_of(entries_, &std::string::empty, &Entry::given); }

bool RangeChoice::widen_look(const Cluster& best) {
  bool has_widened = false;
  for (std::size_t index = 0; index < entries_.size(); ++index) {
    Entry& entry = entries_[index];
    const double reach = entry.range.magnitude();
    if (!entry.given.empty() || std::abs(best.parameters[index].best) < 0.99 * reach) continue;
    const Interval wider =
        intersect(either_sign(power_above(reach * std::pow(1e6, 1 << entry.growths++))), entry.allowed);
    has_widened |= std::exchange(entry.range, wider) != wider;
  }
  return has_widened;
}

bool RangeChoice::widen_factors() {
  bool has_widened = false;
  for (Entry& entry : entries_) {
    if (!entry.given.empty() || entry.role.is_linear || !entry.role.scales_exponential) continue;
    // Of one sign, so that the search moves through it by decades.
    entry.range = {power_below(entry.role.size / kLinearLookFactor), power_above(entry.role.size * kLinearLookFactor)};
    has_widened = true;
  }
  return has_widened;
}

/// Draws each end of a range of one sign in by decades, but no nearer to the point than a factor of 2.
Interval RangeChoice::without_overflow(Interval range, std::vector<double> point, std::size_t index) const {
  const double value = point[index];
  if (range.contains(0) || entries_[index].role.column_span > 0) return range;
  for (double* end : {&range.lo, &range.hi}) {
    for (point[index] = *end;
         std::abs(std::log(*end / value)) > std::log(20) && equation_.largest_power_at(point) > kNearOverflow;) {
      point[index] = *end *= *end / value > 1 ? 0.1 : 10;
    }
  }
  return range;
}

/// Draws each new end back by decades. Where the data set no limit, an exponential soon outgrows the digits of the
/// rest.
Interval RangeChoice::grown_within_precision(Interval wider, std::vector<double> point, std::size_t index) const {
  const Entry& entry = entries_[index];
  if (entry.role.column_span > 0) return wider;
  const double most = kMostGrowthOfPower * std::max(equation_.largest_power_at(point), 1.0);
  for (double* end : {&wider.lo, &wider.hi}) {
    for (point[index] = *end; std::abs(*end) > entry.role.size && equation_.largest_power_at(point) > most;)
      point[index] = *end /= 10;
  }
  return hull(wider, entry.range);
}

void RangeChoice::settle_around(const Cluster& best) {
  std::vector<double> point = best_point(best);
  std::vector<double> periods(point.size());
  for (std::size_t index = 0; index < point.size(); ++index) periods[index] = equation_.period_of(index, point);
  // A mirror image could lie outside a range that the user gave.
  const std::vector<double> found = point;
  std::vector<bool> is_conventional = equation_.choose_signs(point, periods);
  for (std::size_t index = 0; index < point.size(); ++index) {
    if (entries_[index].given.empty() || point[index] == found[index]) continue;
    point = found;
    is_conventional.assign(point.size(), false);
  }
  for (std::size_t index = 0; index < point.size(); ++index) {
    Entry& entry = entries_[index];
    entry.growths = 0;
    if (const double period = periods[index]; period > 0) {
      const double phase = entry.role.column_span > 0 ? point[index] : std::remainder(point[index], period);
      entry.range = entry.allowed = rounded_outward({phase - period / 2, phase + period / 2});
      continue;
    }
    if (is_conventional[index]) entry.allowed.lo = std::max(entry.allowed.lo, 0.0);
    const bool is_singular = !entry.role.is_linear && equation_.is_singular_at_zero(index, point);
    entry.range = intersect(range_around(point[index], best.parameters[index].moments.sd, entry.role, is_singular),
                            entry.allowed);
    if (!entry.role.is_linear) entry.range = without_overflow(entry.range, point, index);
  }
}

bool RangeChoice::grow(std::span<const Cluster> clusters) {
  bool has_grown = false;
  for (std::size_t index = 0; index < entries_.size(); ++index) {
    Entry& entry = entries_[index];
    Interval wider = entry.range;
    for (const Cluster& cluster : clusters) {
      // Limits also end on a range if they are merely loose, and more room would only loosen them further.
      const ParameterSummary& parameter = cluster.parameters[index];
      if (!entry.given.empty() || !parameter.reached) continue;
      const double margin = parameter.reached->width() / 10 + 1e-9 * parameter.reached->magnitude();
      if (parameter.touches_upper && parameter.reached->hi + margin >= entry.range.hi) {
        wider = hull(wider, grown_upward(entry.range, entry.role, entry.growths));
      }
      if (parameter.touches_lower && parameter.reached->lo - margin <= entry.range.lo) {
        wider = hull(wider, -grown_upward(-entry.range, entry.role, entry.growths));
      }
    }
    wider = intersect(wider, entry.allowed);
    if (wider != entry.range) wider = grown_within_precision(wider, best_point(clusters.front()), index);
    if (std::exchange(entry.range, wider) == wider) continue;
    ++entry.growths;
    has_grown = true;
  }
  return has_grown;
}

}  // namespace hullfit
