#pragma once

#include <cstdint>

#include "runtime/model/description.h"

// Every figure here is computed to about 18 digits and rounded to 12, so that the last bits, in which the
// elementary functions of two machines may differ, do not reach a result.

namespace hullfit {

using Noise = FitOptions::Noise;

/// The double nearest to `value` written with this many significant decimal digits.
double round_to_digits(double value, int digits);

/// P(Binomial(trials, 1 - miss) >= hits).
double chance_of_at_least(std::int64_t hits, std::int64_t trials, double miss);

/// P(Binomial(trials, 1 - miss) <= hits).
double chance_of_at_most(std::int64_t hits, std::int64_t trials, double miss);

/// The largest chance that one measurement is more than `extension` standard deviations from the truth.
double tail(double extension, Noise noise);

/// The least number of standard deviations, to six digits, whose `tail` is at most this chance.
double extension_for_tail(double chance, Noise noise);

/// The distance, in standard deviations, that the furthest of so many good rows passes with at most this chance under
/// normal noise. Each row has this many independent components.
double distance_beyond_chance(std::int64_t rows, int components, double chance = 0.01);

/// The extension at which `min(rows, floor(rows/2) + 2)` rows hold the truth with probability 1/2, when each row
/// must hold it in this many components. Never below 1.
double extension_factor(std::int64_t rows, Noise noise, int components = 1);

/// The same by the paper's rule for several components: the root of the factor for one.
double paper_extension_factor(std::int64_t rows, Noise noise, int components);

/// P(χ² > value).
double chi_squared_tail(double value, std::int64_t degrees);
/// The value that χ² is below with this chance.
double chi_squared_quantile(double chance, std::int64_t degrees);
/// The same for `degrees` times F, which takes the place of χ² when its scale was estimated with `scale_degrees`.
double scaled_f_quantile(double chance, std::int64_t degrees, std::int64_t scale_degrees);

}  // namespace hullfit
