#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/statistics/probability.h"

namespace hullfit {

/// All that the choice of a rule needs to know of a fit.
struct FitShape {
  std::int64_t rows = 0;
  int equations = 1;
  int deviations = 0;  ///< How many `+-` variables the equations use.
};

/// The least probability that the solution set holds the true parameters, for each kind of noise.
struct Coverage {
  double unknown = 0;
  double normal = 0;

  double under(Noise noise) const { return noise == Noise::Normal ? normal : unknown; }
};

/// A fit's options, resolved into numbers.
struct ChosenRule {
  std::int64_t quorum = 0;  ///< Under `quorum best`, at first the majority.
  double extension = 1;
  Interval extension_enclosure = Interval::point(1);
  std::int64_t outliers = 0;         ///< Bad rows that the coverage allows for.
  std::optional<Coverage> coverage;  ///< None under `quorum best`.
};

inline std::int64_t majority_of(std::int64_t rows) { return rows / 2 + 1; }

/// The largest chance that a good row's box misses the truth.
double miss_chance(const FitShape& shape, double extension, Noise noise);

Coverage coverage_of(const FitShape& shape, std::int64_t quorum, double extension, std::int64_t outliers);

/// Throws `InputError`, naming `place`, if the options cannot be met with these rows.
ChosenRule choose_rule(const FitOptions& options, const FitShape& shape, const Place& place);

/// The coverage of several fits together. Groups are independent of each other; within one, the risks add up.
Coverage joint_coverage(std::span<const std::vector<Coverage>> groups);

/// How many standard deviations each way a model's measured constants are searched. Under counted hits they together
/// spend a tenth of the least risk that a fit's `confidence` allows.
double reach_of_measured_constants(const Description& model);

/// Under counted hits: the least chance that all the measured constants are within that reach of the truth.
Coverage coverage_of_measured_constants(const Description& model);

/// What a rule costs: half the width of its region, in standard deviations, for a constant measured very many times
/// with normal noise.
double typical_half_width(const FitShape& shape, const ChosenRule& rule);

}  // namespace hullfit
