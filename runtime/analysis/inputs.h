#pragma once

#include <span>
#include <string>
#include <vector>

#include "runtime/analysis/options.h"
#include "runtime/statistics/rule.h"

namespace hullfit {

/// The table that a fit names after `covariance`.
struct CovarianceTable {
  std::vector<Interval> matrix;  ///< Row-major and symmetric; empty if the fit has none.
  DataSource source;             ///< A file is kept as the bytes that it held.
  std::string path;              ///< The file that was read; empty for arrays.
  std::string sha256;
};

/// The numbers that a model is solved with, all checked.
struct Inputs {
  std::vector<Interval> constants;
  std::vector<Interval> ranges;  ///< Of the parameters, enclosed.
  std::vector<DataSet> data;     ///< One for each data block.
  /// If asked for: how each table was read.
  std::vector<std::string> data_descriptions;
  /// What each data block was read from, with files and standard input as the bytes that they held.
  std::vector<DataSource> tables;
  std::vector<CovarianceTable> covariances;  ///< One for each fit.

  const DataSet& data_of(const Fit& fit) const { return data[fit.data]; }
};

enum class DescribeData : bool { No, Yes };

/// Applies the options' constants and reads every table. Throws `InputError`.
Inputs load_inputs(const Description& model, const AnalysisOptions& options, DescribeData describe = DescribeData::No);

/// "name" or "row 7": what a report calls the row at this position.
std::string row_name(const DataSet& data, std::size_t row);

/// "rows 3, 4, 9", or their labels; of many, the first and how many more.
std::string list_rows(const DataSet& data, std::span<const std::size_t> rows, std::size_t most = 10);

}  // namespace hullfit
