#pragma once

#include <optional>
#include <vector>

#include "runtime/data/data_set.h"
#include "runtime/model/description.h"

namespace hullfit {

/// What a quick least-squares fit suggests. Nothing about it is guaranteed.
struct RoughFit {
  std::vector<double> values;
  std::vector<Interval> ranges;  ///< Wide, with round ends.
  double scatter = 1;            ///< Of the rows about the curve, in units of their error bars.
};

/// Fits the model's one equation from many starting points, ignoring the declared ranges. Returns nothing if the
/// equation is undefined at all of them. However well the rows fit, they count as scattered by `least_scatter`.
std::optional<RoughFit> fit_roughly(Description model, const DataSet& data, double least_scatter);

}  // namespace hullfit
