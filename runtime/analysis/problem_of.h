#pragma once

#include "runtime/analysis/result.h"

namespace hullfit {

/// What the result's model, inputs and rules ask of the search. It refers to the result.
inline Problem problem_of(const Result& result) {
  Problem problem{result.compiled.get(), result.inputs->constants, result.inputs->data};
  for (const FitResult& fit : result.fits) problem.rules.push_back({fit.rule.quorum, fit.rule.extension_enclosure});
  return problem;
}

}  // namespace hullfit
