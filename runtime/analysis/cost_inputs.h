#pragma once

#include "runtime/analysis/inputs.h"

namespace hullfit {

/// The file that a fit names after `covariance`, taken relative to the model file.
std::string covariance_path(const Fit& fit);

/// Throws `InputError` unless the fit's table is a covariance matrix of this many rows.
CovarianceTable load_covariance(const Fit& fit, std::size_t rows, const AnalysisOptions& options);

/// Throws `InputError` for a row that has no cost anywhere: a negative count, or one whose bars are all zero.
void check_rows_have_costs(const Description& model, const Fit& fit, const DataSet& data);

/// The rows at which every `+-` bar of some equation has no width, though nothing else in it is uncertain.
std::vector<std::size_t> rows_with_zero_bars(const Description& model, const Fit& fit, const DataSet& data);

}  // namespace hullfit
