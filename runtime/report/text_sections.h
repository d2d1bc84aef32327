#pragma once

#include "runtime/analysis/result.h"
#include "runtime/report/page.h"
#include "runtime/report/words.h"

// The parts of the report for people.

namespace hullfit {

inline bool leads_with_hull(const Result& result) {
  return result.status == Status::Stopped || has_only_guaranteed_limits(result);
}

/// One line of the answer.
struct ReportedQuantity {
  std::string name;
  std::string unit;
  Quantity quantity;
  std::string fixed_value;  ///< Only of a fixed parameter.
  std::string reached;      ///< The span of proved solutions, only where the limits may be loose.
};

/// The parameters, then the derived quantities.
std::vector<ReportedQuantity> reported_quantities(const Result& result, const ClusterResult& cluster);

/// The clusters that people are shown as solutions: all but the specks at the end.
std::size_t solution_count(const Result& result);
/// Those specks, and the limits that they widen.
void write_specks(Page& page, const Result& result);

/// `count` of the `size` rows, the furthest from the model first. All rows, or rows without residuals, stay in order.
std::vector<std::size_t> furthest_rows(std::span<const double> residuals, std::size_t size, std::size_t count);
/// "+1.25", or "undefined".
std::string format_residual(double residual);

void write_cluster(Page& page, const Result& result, std::size_t index);
/// The rows that a cluster hits and its outliers.
void write_hits(Page& page, const Result& result, const ClusterResult& cluster);
/// Each row with its residual, or the furthest if there are many.
void write_rows(Page& page, const Result& result, const ClusterResult& cluster);
/// A cluster's correlations, and least squares for comparison.
void write_statistics(Page& page, const Result& result, const ClusterResult& cluster);
void write_prediction(Page& page, const Result& result, const Prediction& prediction);
/// The rules, the coverage and the warnings.
void write_conditions(Page& page, const Result& result);
void write_emptiness(Page& page, const Result& result);

}  // namespace hullfit
