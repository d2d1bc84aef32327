#pragma once

#include <cstdint>
#include <string>

#include "runtime/analysis/options.h"

namespace hullfit {

struct VerifyOptions {
  std::string result;  ///< The path of its JSON or its bundle.
  std::string model;   ///< Where the model is now, if it has moved.
  /// Where tables are now, and how to run. Whatever affects the answer is taken from the result instead.
  AnalysisOptions analysis;
  bool audit = false;  ///< Also check what it says is proved, by other arithmetic.
};

struct Verification {
  enum class Outcome : std::uint8_t { Verified, PartlyVerified, Refuted };

  Outcome outcome = Outcome::Refuted;
  std::string text;  ///< Whole lines, for people.
};

/// Runs a stored analysis again, and says whether its files and figures are the same (docs/reproducing.md).
/// Throws `InputError` if it is no result that this release can read.
Verification verify(const VerifyOptions& options);

}  // namespace hullfit
