#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/analysis/result.h"

namespace hullfit {

/// The variable that a likelihood is a density of, and the range over which it is normalised.
struct Support {
  std::string variable;
  Interval range;
};

/// Draws from the density of a `method likelihood`, by inverting a table of its integral. For a variable that has only
/// whole numbers, the formula is first tried as a probability of each.
class Density {
 public:
  /// A model does not say which variable is random, or over what range. Unless that is given, this looks for one that
  /// gives a total probability of 1. Throws `InputError` if none does.
  Density(const Result& design, const Fit& fit, NodeId formula, std::span<const double> truth,
          const std::optional<Support>& support);

  int variable() const { return variable_; }
  /// The value below which this share of the row's probability lies.
  double quantile(std::size_t row, double share) const;

 private:
  bool tabulate(const Result& design, const DataSet& data, NodeId formula, std::span<const double> truth);

  std::vector<int> variables_;
  int variable_ = -1;
  bool is_discrete_ = false;
  std::vector<double> edges_;                    // of the cells; for whole numbers, each is the lower edge of one
  std::vector<std::vector<double>> cumulative_;  // to each edge; for each row, or one for all
};

}  // namespace hullfit
