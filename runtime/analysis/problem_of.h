#pragma once

#include "runtime/analysis/result.h"

namespace hullfit {

/// What the result's model, inputs and rules ask of the search. It refers to the result.
inline Problem problem_of(const Result& result) {
  Problem problem{result.compiled.get(), result.inputs->constants, result.inputs->data};
  for (std::size_t fit = 0; fit < result.fits.size(); ++fit) {
    const ChosenRule& rule = result.fits[fit].rule;
    problem.rules.push_back({rule.quorum, rule.extension_enclosure, result.inputs->covariances[fit].matrix});
  }
  return problem;
}

}  // namespace hullfit
