#include "runtime/statistics/rule.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/support/error.h"

namespace hullfit {
namespace {

using Quorum = FitOptions::Quorum;
using Extension = FitOptions::Extension;

/// Under normal noise, the narrowest region at a given confidence comes from about this share of the good rows.
constexpr double kTightPercent = 85;

[[noreturn]] void refuse(const Place& place, const std::string& message) {
  throw InputError(fmt::format("{}: error: {}", place.text(), message));
}

/// The first integer in (lo, hi] for which `holds`, which must be monotonic and true at `hi`.
template <class Predicate>
std::int64_t first_where(std::int64_t lo, std::int64_t hi, const Predicate& holds) {
  while (hi - lo > 1) {
    const std::int64_t middle = lo + (hi - lo) / 2;
    (holds(middle) ? hi : lo) = middle;
  }
  return hi;
}

std::int64_t count_rows(const RowCount& count, std::int64_t rows) {
  // Rounding first keeps 0.7% of 1000 from becoming 7.000000000000001, and so 8.
  const double amount = count.is_percent ? round_to_digits(count.amount * rows / 100, 14) : count.amount;
  return static_cast<std::int64_t>(std::ceil(std::min(amount, 1e18)));
}

std::int64_t stated_quorum(const FitOptions& options, std::int64_t rows, const Place& place) {
  if (options.quorum == Quorum::All) return rows;
  if (options.quorum != Quorum::Count) return majority_of(rows);
  const std::int64_t quorum = std::max<std::int64_t>(1, count_rows(options.quorum_count, rows));
  if (quorum > rows) {
    refuse(place, fmt::format("the quorum is {} rows, but the data have only {}; lower it, or write 'quorum all'",
                              quorum, rows));
  }
  return quorum;
}

/// Sets an extension that was rounded to 12 digits, and encloses the unrounded one.
void set_computed_extension(ChosenRule& rule, double extension) {
  const double slack = extension == 1 ? 0 : 1e-11 * extension;
  rule.extension = extension;
  rule.extension_enclosure = {extension - slack, extension + slack};
}

void set_stated_extension(ChosenRule& rule, const FitOptions& options, const FitShape& shape) {
  if (options.extension == Extension::Number) {
    rule.extension = round_to_digits(options.extension_number.mid(), 15);
    rule.extension_enclosure = options.extension_number;
  } else if (options.extension == Extension::Paper) {
    set_computed_extension(rule, paper_extension_factor(shape.rows, options.noise, shape.equations));
  } else {
    set_computed_extension(rule, extension_factor(shape.rows, options.noise, shape.equations));
  }
}

/// Chooses what the user left open so that the coverage is at least the confidence asked for.
class ConfidenceSolver {
 public:
  ConfidenceSolver(const FitOptions& options, const FitShape& shape, std::int64_t outliers, const Place& place)
      : options_(options), shape_(shape), good_rows_(shape.rows - outliers), place_(place) {}

  std::int64_t preferred_quorum() const {
    if (shape_.deviations == 0) return good_rows_;
    const std::int64_t tight = count_rows({kTightPercent, true}, good_rows_);
    const std::int64_t majority = majority_of(shape_.rows);
    if (majority > good_rows_) return tight;
    return options_.noise == Noise::Normal ? std::max(tight, majority) : majority;
  }

  std::int64_t largest_quorum(double extension) const {
    if (!suffices(1, extension)) {
      refuse(place_, fmt::format("no quorum gives this confidence with error bars extended {:g} times; raise the "
                                 "extension, or leave it out so that it is chosen",
                                 extension));
    }
    return first_where(1, good_rows_ + 1, [&](std::int64_t quorum) { return !suffices(quorum, extension); }) - 1;
  }

  /// In steps of one millionth.
  double smallest_extension(std::int64_t quorum) const {
    constexpr double kSteps = 1e6;
    constexpr std::int64_t kLargest = 1'000'000'000'000'000;
    const auto holds = [&](std::int64_t steps) { return suffices(quorum, steps / kSteps); };
    std::int64_t enough = 1 << 22;
    for (; !holds(enough); enough *= 4) {
      if (enough > kLargest) refuse(place_, "no extension gives this confidence; ask for less than 100%");
    }
    return first_where(0, enough, holds) / kSteps;
  }

 private:
  bool suffices(std::int64_t quorum, double extension) const {
    const double miss = miss_chance(shape_, extension, options_.noise);
    return chance_of_at_least(quorum, good_rows_, miss) >= *options_.confidence;
  }

  const FitOptions& options_;
  const FitShape& shape_;
  std::int64_t good_rows_;
  const Place& place_;
};

void meet_confidence(ChosenRule& rule, const FitOptions& options, const FitShape& shape, const Place& place) {
  if (options.quorum == Quorum::Best) {
    refuse(place, "'quorum best' is chosen from the data and has no coverage, so it cannot go with 'confidence'");
  }
  const ConfidenceSolver solver(options, shape, rule.outliers, place);
  if (options.extension != Extension::Unset) {
    if (options.quorum == Quorum::Unset) rule.quorum = solver.largest_quorum(rule.extension);
    return;
  }
  if (options.quorum == Quorum::Unset) rule.quorum = solver.preferred_quorum();
  if (rule.quorum > shape.rows - rule.outliers) {
    refuse(place, fmt::format("with {} of the {} rows bad, the truth may not reach the quorum of {} at any extension; "
                              "lower the quorum, or allow for fewer outliers",
                              rule.outliers, shape.rows, rule.quorum));
  }
  if (shape.deviations > 0) set_computed_extension(rule, solver.smallest_extension(rule.quorum));
}

double normal_below(double x) { return x < 0 ? tail(-x, Noise::Normal) / 2 : 1 - tail(x, Noise::Normal) / 2; }

}  // namespace

double miss_chance(const FitShape& shape, double extension, Noise noise) {
  return std::min(1.0, shape.deviations * tail(extension, noise));
}

Coverage coverage_of(const FitShape& shape, std::int64_t quorum, double extension, std::int64_t outliers) {
  const auto under = [&](Noise noise) {
    return chance_of_at_least(quorum, shape.rows - outliers, miss_chance(shape, extension, noise));
  };
  return {under(Noise::Unknown), under(Noise::Normal)};
}

ChosenRule choose_rule(const FitOptions& options, const FitShape& shape, const Place& place) {
  if (shape.rows == 0) refuse(place, "this fit has no rows of data");
  ChosenRule rule;
  rule.outliers = count_rows(options.outliers, shape.rows);
  if (rule.outliers >= shape.rows) {
    refuse(place, fmt::format("allowing for {} outliers leaves none of the {} rows; allow for fewer", rule.outliers,
                              shape.rows));
  }
  rule.quorum = stated_quorum(options, shape.rows, place);
  set_stated_extension(rule, options, shape);
  if (options.confidence) meet_confidence(rule, options, shape, place);
  if (options.quorum != Quorum::Best) rule.coverage = coverage_of(shape, rule.quorum, rule.extension, rule.outliers);
  return rule;
}

Coverage joint_coverage(std::span<const std::vector<Coverage>> groups) {
  const auto under = [&](Noise noise) {
    double product = 1;
    for (const std::vector<Coverage>& group : groups) {
      double sum = 0;
      for (const Coverage& fit : group) sum += fit.under(noise);
      product *= std::max(0.0, sum - static_cast<double>(group.size() - 1));
    }
    return round_to_digits(product, 12);
  };
  return {under(Noise::Unknown), under(Noise::Normal)};
}

double reach_of_measured_constants(const Description& model) {
  constexpr double kUnderCost = 10;
  constexpr double kWithoutConfidence = 3;
  constexpr double kShareOfRisk = 0.1;
  if (model.minimises_cost()) return kUnderCost;
  const auto constants = std::max<double>(1, std::ranges::count_if(model.parameters, &Parameter::is_measured));
  double reach = 0;
  for (const Fit& fit : model.fits) {
    if (!fit.options.confidence) continue;
    const double risk = kShareOfRisk * (1 - *fit.options.confidence) / constants;
    reach = std::max(reach, extension_for_tail(risk, fit.options.noise));
  }
  return reach > 0 ? reach : kWithoutConfidence;
}

Coverage coverage_of_measured_constants(const Description& model) {
  const std::int64_t constants = std::ranges::count_if(model.parameters, &Parameter::is_measured);
  return coverage_of({.rows = constants, .deviations = 1}, constants, reach_of_measured_constants(model), 0);
}

double typical_half_width(const FitShape& shape, const ChosenRule& rule) {
  constexpr double kSteps = 100;
  const double needed = static_cast<double>(rule.quorum) / static_cast<double>(shape.rows - rule.outliers);
  const auto too_far = [&](std::int64_t steps) {
    const double offset = steps / kSteps;
    return normal_below(offset + rule.extension) - normal_below(offset - rule.extension) < needed;
  };
  return first_where(0, static_cast<std::int64_t>(std::min(rule.extension + 10, 1e12) * kSteps), too_far) / kSteps;
}

}  // namespace hullfit
