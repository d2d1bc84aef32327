#pragma once

#include "runtime/analysis/result.h"
#include "runtime/report/answer.h"
#include "runtime/report/page.h"
#include "runtime/report/words.h"

// The parts of the report for people.

namespace hullfit {

/// The specks and the open regions, a sentence for each.
void write_other_regions(Page& page, const Result& result);

/// `count` of the `size` rows, the furthest from the model first. All rows, or rows without residuals, stay in order.
std::vector<std::size_t> furthest_rows(std::span<const double> residuals, std::size_t size, std::size_t count);
/// "+1.25", or "undefined".
std::string format_residual(double residual);

/// "standard deviations", or what else the fit's residuals are in.
const char* unit_of_residuals(const Result& result, std::size_t fit, const Residuals& residuals);

void write_cluster(Page& page, const Result& result, std::size_t index);
/// How well a cluster fits, by its hits or its cost, and its outliers.
void write_goodness(Page& page, const Result& result, const ClusterResult& cluster);
/// Each row with its residual, or the furthest if there are many.
void write_rows(Page& page, const Result& result, const ClusterResult& cluster);
/// A cluster's inner box and correlations, and least squares for comparison.
void write_statistics(Page& page, const Result& result, const ClusterResult& cluster);
void write_prediction(Page& page, const Result& result, const Prediction& prediction);
/// The rules, the coverage and the warnings.
void write_conditions(Page& page, const Result& result);
void write_emptiness(Page& page, const Result& result);

}  // namespace hullfit
