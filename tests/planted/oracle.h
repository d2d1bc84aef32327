#pragma once

#include "tests/planted/planted_model.h"

// What the reference evaluators prove of one point of a planted model, from the formulas as written.

namespace hullfit {

enum class Proof : std::uint8_t { No, Undecided, Yes };

/// For each row of a fit, whether the point hits it.
std::vector<Proof> row_hits(const PlantedModel& model, std::size_t fit, const Point& point);

/// Whether the point meets the requirements and reaches every quorum.
Proof is_solution(const PlantedModel& model, const Point& point);

class CostOracle {
 public:
  explicit CostOracle(const PlantedModel& model);

  /// Encloses the cost, times the square of the rule's scale. A point that is no solution at any level costs infinity,
  /// so the upper bound is finite only where the point is proved to meet the requirements and to have a cost.
  Interval operator()(const Point& point) const;

 private:
  struct Gap {
    NodeId formula;
    std::vector<std::pair<int, NodeId>> slopes;  ///< By each variable that has a bar.
  };
  class Row;

  Interval cost_of_fit(std::size_t fit, const Point& point) const;

  const PlantedModel& model_;
  Graph graph_;
  std::vector<std::vector<Gap>> gaps_;  // for each fit and equation; under the other methods, the cost itself
};

}  // namespace hullfit
