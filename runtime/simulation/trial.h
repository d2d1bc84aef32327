#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// One set of drawn data, with all that is needed to solve it on any rank.
struct Trial {
  AnalysisOptions options;
  Inputs inputs;
  std::vector<double> truth;
};

struct TrialOutcome {
  /// Of a parameter or a derived quantity. Without a solution, the width and the error are NaN.
  struct Figures {
    bool is_held = false;       ///< By the limits of some cluster.
    double width = kUndefined;  ///< Of all the clusters' limits together.
    double error = kUndefined;  ///< The first cluster's best value, or under hits its mean, less the truth.
  };

  std::string failure;  ///< Why these data could not be solved; nothing else is then set.
  Status status = Status::Solved;
  bool was_interrupted = false;
  bool is_loose = false;         ///< The limits are wider than the tolerance, for lack of effort.
  std::optional<double> stated;  ///< The confidence, or the least coverage, that the result states.
  bool are_all_held = false;     ///< One cluster's limits hold every parameter.
  /// Under hits: whether the truth hits every quorum, which is what the coverage is a bound on.
  std::optional<bool> hits_quorums;
  std::vector<Figures> quantities;
};

/// The parameters, followed by the derived quantities there.
std::vector<double> quantities_at(const Result& design, const std::vector<double>& parameters);

/// From a packed `Trial` to its packed outcome; a `JobFunction`.
std::string solve_trial(const CompiledModel& model, std::string_view request, const SearchOptions& means);

}  // namespace hullfit
