#pragma once

#include <span>
#include <vector>

#include "runtime/analysis/result.h"
#include "runtime/model/interpreter.h"

namespace hullfit {

/// A formula at one parameter point, in plain floating point. Uncertain constants are at their centres until set.
class PointFormula {
 public:
  /// The parameters are not copied.
  PointFormula(const Result& result, NodeId formula, std::span<const double> parameters)
      : PointFormula(result, result.model().graph, formula, parameters) {}
  /// `graph` is an extended copy of the model's.
  PointFormula(const Result& result, const Graph& graph, NodeId formula, std::span<const double> parameters);

  void move_to(std::span<const double> parameters) { parameters_ = parameters; }
  void set(int variable, double value) { variables_[variable] = value; }
  /// NaN where the formula is undefined.
  double value();

 private:
  std::span<const Interval> constants_;
  std::span<const double> parameters_;
  std::vector<double> variables_;
  Interpreter<double> interpreter_;
};

}  // namespace hullfit
