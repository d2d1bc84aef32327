#pragma once

#include "verify/module/leaves.h"

namespace hullfit::audit {

/// The cost of one fit, straight from its definition.
class CostCheck {
 public:
  /// `covariance` is row-major, and empty if the rows are independent.
  CostCheck(const Description& model, const Inputs& inputs, const Fit& fit, double scale,
            std::span<const Interval> covariance);

  /// `partial` unless it is proved to be defined. If it is above `enough`, it may be unbounded above.
  Enclosure cost_at(std::span<const Interval> parameters, double enough) const;

 private:
  NodeId squared_distance(const Equation& equation);
  NodeId deviance(const Equation& equation);
  void factorise(std::span<const Interval> covariance);
  Enclosure row_value(std::size_t row, Leaves& leaves) const;
  Enclosure correlated_cost(Leaves& leaves) const;

  const Description& model_;
  const Inputs& inputs_;
  const Fit& fit_;
  const DataSet& data_;
  Graph graph_;
  std::vector<int> variables_;
  bool is_correlated_;
  bool has_scale_;            // exact data have none
  NodeId formula_ = kNoNode;  // a row's cost before any clip; of correlated rows, the gap
  /// The rows of the covariance's Cholesky factor. They end early if rounding does not show it to be definite.
  std::vector<std::vector<BoostInterval>> factor_;
};

/// What the measured constants add.
Interval cost_of_constants(const Description& model, const Inputs& inputs, std::span<const Interval> parameters);

}  // namespace hullfit::audit
