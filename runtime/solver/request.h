#pragma once

#include <cfenv>

#include "include/hullfit/hullfit.h"
#include "runtime/analysis/result.h"

// Between the analysis and the plain types of the C and C++ interfaces.

namespace hullfit {

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing, as the interval
/// arithmetic requires. A host program may have chosen otherwise, if only by linking with -ffast-math.
class DefaultArithmetic {
 public:
  DefaultArithmetic() {
    std::fegetenv(&hosts_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
  ~DefaultArithmetic() { std::fesetenv(&hosts_); }

 private:
  std::fenv_t hosts_{};
};

/// Throws `InputError` for a setting that is out of range.
AnalysisOptions analysis_options_of(const api::Request& request);

api::Answer answer_for(const CompiledModel& model, const AnalysisOptions& options);

/// The names of the parameters, then of the derived quantities.
std::vector<std::string> quantity_names(const Description& model);

api::SolutionCluster estimates_of(const Description& model, const ClusterResult& cluster);

}  // namespace hullfit
