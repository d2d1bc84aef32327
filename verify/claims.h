#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runtime/model/description.h"

namespace hullfit {

/// What makes a point a solution, by a result's own account.
struct StatedRule {
  struct OfFit {
    std::int64_t quorum = 0;
    double extension = 1;
    double scale = 1;

    bool operator==(const OfFit&) const = default;
  };

  std::vector<OfFit> fits;
  Interval least_cost;  ///< Under a cost, like `delta`.
  double delta = 0;

  bool operator==(const StatedRule&) const = default;
};

/// Its lists follow the model's parameters and derived quantities.
struct StatedCluster {
  bool confirmed = false;
  std::vector<Interval> hull;
  std::vector<Interval> reached;
  std::vector<double> best;  ///< Empty if there is none.
  std::vector<Interval> derived;
  std::vector<Interval> inner_box;  ///< Empty if there is none.
};

/// All that a result says is proved.
struct Claims {
  StatedRule rule;
  std::vector<StatedCluster> clusters;
};

/// Throws `InputError`, with only the cause, if the text is not a result of this model.
Claims read_claims(const std::string& json, const Description& model);

}  // namespace hullfit
